import path from "node:path";
import { expect, test } from "vitest";
import { allTextIn, browserPage, eventually, jsonFiles, useProjects } from "./project.js";
import type { Project } from "./project.js";

const { create } = useProjects();

const DEV = "vite --host 127.0.0.1 --strictPort --port $PORT";
const PREVIEW = "vite preview --host 127.0.0.1 --strictPort --port $PORT";

/** The project of create-vite's vanilla-ts template, after docs/vite.md. */
function viteApp() {
  const app = create({
    ...jsonFiles({
      "package.json": {
        type: "module",
        scripts: { dev: "vite", build: "tsc && vite build" },
        devDependencies: { typescript: "*", vite: "*" },
      },
      "tsconfig.json": {
        compilerOptions: {
          ...{
            target: "es2022",
            module: "esnext",
            moduleResolution: "bundler",
            types: ["vite/client"],
          },
          ...{ strict: true, noEmit: true, skipLibCheck: true, verbatimModuleSyntax: true },
        },
        include: ["src", "vite.config.ts"],
      },
    }),
    "index.html":
      '<!doctype html><output></output><script type="module" src="/src/main.ts"></script>',
    "src/main.ts": "",
  });
  app.follow("vite");
  return app;
}

const built = (app: Project) => allTextIn(path.join(app.root, "dist"));

async function open(app: Project, command: string) {
  const { url } = await app.serve(command);
  const { page, errors } = await browserPage();
  await page.goto(url);
  const shows = (selector: string, text: string) =>
    eventually(async () =>
      expect(await page.locator(selector).allTextContents()).toContainEqual(
        expect.stringContaining(text),
      ),
    );
  return { page, errors, shows };
}

test("an edit reaches the open page, and a broken one shows in the overlay until it is mended", async () => {
  const app = viteApp();
  const { page, errors, shows } = await open(app, DEV);
  await shows("output", "http://localhost:4000");
  app.edit("config/base.yaml", "localhost:4000", "localhost:4001");
  await shows("output", "http://localhost:4001");

  app.edit("config/base.yaml", "port: 3000", "port: 300000");
  await shows("vite-error-overlay .message-body", "server.port must be a port");
  await page.reload();
  await shows("vite-error-overlay .message-body", "config/base.yaml:4");
  // This leaves the generated files as they were, so only the plugin can tell the page.
  app.edit("config/base.yaml", "port: 300000", "port: 3000");
  await shows("output", "http://localhost:4001");
  expect(await page.locator("vite-error-overlay").count()).toBe(0);
  expect(errors).toEqual([]);

  app.write({ "src/main.ts": 'import { get } from "./config.gen";\nget("logLevel");' });
  await shows("vite-error-overlay .message-body", "src/main.ts imports src/config.gen.ts");
});

test("a production build shows prod's values, and holds no private key and no other environment's", async () => {
  const app = viteApp();
  const hidden = /localhost:4000|api\.stage|dev-only|db\.internal|logLevel|database/g;
  const sources = app.read("src/config.gen.ts");
  expect(new Set(sources.match(hidden)).size).toBe(6);
  app.write({
    "src/worker.ts": 'import { get } from "./config.public.gen";\npostMessage(get("api.url"));',
  });
  const startWorker = `new Worker(new URL("./worker.ts", import.meta.url), { type: "module" }).onmessage =
    ({ data }) => (document.title = data);`;
  app.write({ "src/main.ts": app.read("src/main.ts") + startWorker });
  app.run("vite build --sourcemap");
  expect(built(app).match(hidden)).toBeNull();
  const { errors, shows } = await open(app, PREVIEW);
  await shows("output", "https://api.example.com");
  await shows("title", "https://api.example.com");
  expect(errors).toEqual([]);
  app.run("confold generate --check");
});

test("the option, then APP_ENV, then the mode selects the environment", () => {
  const app = viteApp();
  const urlsAfter = (command: string) => {
    app.run(command);
    return built(app).match(/https?:\/\/(api\.[\w.]+|localhost:4000)/g);
  };
  expect(urlsAfter("vite build --mode staging")).toEqual(["https://api.stage.example.com"]);
  expect(urlsAfter("APP_ENV=dev vite build")).toEqual(["http://localhost:4000"]);
  expect(app.attempt("vite build --mode qa").output).toContain(
    "No environment is named like the mode qa",
  );
  app.edit("vite.config.ts", "confold()", 'confold({ environment: "stage" })');
  expect(urlsAfter("APP_ENV=dev vite build")).toEqual(["https://api.stage.example.com"]);
});

test("a plain output follows the mode, whichever environment its file holds", async () => {
  const app = viteApp();
  app.edit("config/confold.json", '"public": true', '"public": true, "plain": true, "only": "dev"');
  app.write({
    "src/main.ts":
      'import { api } from "./config.public.gen";\ndocument.querySelector("output")!.textContent = api.url;',
  });
  app.run("vite build");
  expect(built(app)).toContain("https://api.example.com");
  const { shows } = await open(app, `${DEV} --mode stage`);
  await shows("output", "https://api.stage.example.com");
  app.edit("config/stage.yaml", "api.stage", "api.moved");
  await shows("output", "https://api.moved.example.com");
});

test("a client import of any private output fails the build, and names the importer", () => {
  const app = viteApp();
  app.run("confold generate --out src/unlisted.ts");
  app.write({ "src/main.ts": 'import "./leak";' });
  const leaks = [
    'import { get } from "./config.gen";\nconsole.log(get("logLevel"));',
    'void import("./config.gen").then(console.log);',
    'import text from "./config.gen.ts?raw";\nconsole.log(text);',
    'import { get } from "./unlisted";\nconsole.log(get("logLevel"));',
  ];
  for (const code of leaks) {
    app.write({ "src/leak.ts": code });
    const { status, output } = app.attempt("vite build");
    expect(output).toMatch(/src\/leak\.ts imports src\/[\w.]+, which holds private keys/);
    expect(status).toBe(1);
  }
});

test("server code may import every output: under vitest, in SSR, and built for a worker", () => {
  const app = viteApp();
  app.write({
    "src/server.ts": `import { get } from "./config.gen";
      import { get as getPublic } from "./config.public.gen";
      console.log(get("database.host"), getPublic("api.url"));`,
    "ssr.js": `import { createServer } from "vite";
      const server = await createServer({ mode: "stage", server: { middlewareMode: true, ws: false } });
      await server.ssrLoadModule("/src/server.ts");
      await server.close();`,
    "src/page.test.js": `import { expect, test } from "vitest";
      import { get } from "./config.gen";
      test("sees the edit", () => expect(get("logLevel")).toBe("error"));`,
  });
  const secret = { APP_DATABASE_PASSWORD: "given" };
  app.edit("config/dev.yaml", "logLevel: debug", "logLevel: error");
  expect(app.run("vitest run --environment jsdom")).toContain("1 passed");
  expect(app.run("node ssr.js", secret)).toContain(
    "db.stage.internal https://api.stage.example.com",
  );
  app.edit(
    "vite.config.ts",
    "plugins:",
    'ssr: { target: "webworker", noExternal: true }, plugins:',
  );
  app.run("vite build --ssr src/server.ts");
  expect(app.run("node dist/server.js", { ...secret, APP_ENV: "prod" })).toContain(
    "db.internal https://api.example.com",
  );
});
