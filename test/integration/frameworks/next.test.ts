import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { allTextIn, browserPage, eventually, jsonFiles, useProjects } from "./project.js";
import type { Project } from "./project.js";

const { create } = useProjects();

const START = "next start --hostname 127.0.0.1";
const SECRET = { APP_DATABASE_PASSWORD: "given" };

/** The project of create-next-app, and two more pages: one reads no config, one only in the browser. */
const SCAFFOLD = {
  ...jsonFiles({
    "package.json": {
      scripts: { dev: "next dev", build: "next build" },
      dependencies: { next: "*", react: "*", "react-dom": "*" },
    },
    "tsconfig.json": {
      compilerOptions: {
        ...{
          target: "es2017",
          lib: ["dom", "esnext"],
          module: "esnext",
          moduleResolution: "bundler",
        },
        ...{
          strict: true,
          noEmit: true,
          skipLibCheck: true,
          isolatedModules: true,
          jsx: "react-jsx",
        },
        types: ["node"],
        paths: { "@/*": ["./*"] },
      },
      include: ["next-env.d.ts", "**/*.ts", "**/*.tsx", ".next/types/**/*.ts"],
    },
  }),
  "app/layout.tsx": `export default function Layout({ children }: { children: React.ReactNode }) {
    return <html><body>{children}</body></html>;
  }`,
  "app/about/page.tsx": "export default function About() { return <p>About</p>; }",
  "app/later/page.tsx": `"use client";
    import { useEffect, useState } from "react";
    import { load } from "@/config/config.public.gen";
    const config = load();
    export default function Later() {
      const [text, setText] = useState("");
      useEffect(() => setText(config.environment + " " + config.values.api.url), []);
      return <output>{text}</output>;
    }`,
  "app/client/page.tsx": `import { ApiLink } from "../api-link";
    export default function Client() { return <ApiLink />; }`,
};

/** A project in the state that docs/next.md leaves it in, but for the build. */
function nextApp() {
  const app = create(SCAFFOLD);
  app.follow("next", { skip: "npx next build" });
  return app;
}

async function browser() {
  const { page, errors } = await browserPage();
  // React reports a mismatch in an attribute only here.
  page.on(
    "console",
    (message: { text(): string }) => /hydrat/i.test(message.text()) && errors.push(message.text()),
  );
  const shows = (selector: string, text: string) =>
    eventually(async () => expect(await page.locator(selector).allTextContents()).toEqual([text]));
  /** React marks each element that it has hydrated. */
  const hydrated = (selector: string) =>
    page.waitForFunction(
      `Object.keys(document.querySelector("${selector}")).some((key) => key.startsWith("__reactFiber"))`,
    );
  return { page, errors, shows, hydrated };
}

async function expectEnvironments(app: Project, command: string) {
  const { page, errors, shows, hydrated } = await browser();
  const cases = [
    ["stage", "db.stage.internal", "info", "https://api.stage.example.com", {}],
    ["prod", "db.internal", "warn", "https://api.example.com", {}],
    [
      "prod",
      "db.internal",
      "warn",
      "https://eu.example.com",
      { APP_API_URL: "https://eu.example.com" },
    ],
  ] as const;
  for (const [environment, host, logLevel, url, variables] of cases) {
    const server = await app.serve(command, { APP_ENV: environment, ...SECRET, ...variables });
    const response = await page.goto(server.url);
    expect(response.headers()["x-log-level"]).toBe(logLevel);
    await hydrated("a");
    await shows("h1", host);
    await shows("a", url);
    expect(await (await fetch(`${server.url}/client`)).text()).toContain(`>${url}</a>`);
    await page.goto(`${server.url}/later`);
    await shows("output", `${environment} ${url}`);
    expect(errors).toEqual([]);
  }
}

async function expectStop(
  app: Project,
  command: string,
  env: Record<string, string>,
  reason: string,
) {
  const server = await app.start(command, env);
  await eventually(() => expect(server.status, server.output).toBe(1));
  expect(server.output).toContain(reason);
}

test.each(["--turbopack", "--webpack"])(
  "%s: one build with no variable set serves stage and prod",
  async (bundler) => {
    const app = nextApp();
    const routes = app.run(`npx next build ${bundler}`);
    expect(routes).not.toMatch(/<w>|Warning|confold:/);
    expect(routes).toMatch(/○ \/about\n/);
    expect(routes).toMatch(/○ \/later\n/);
    const served = allTextIn(path.join(app.root, ".next/static"));
    expect(served).toContain("confold-public.json");
    expect(served).not.toMatch(
      /api\.(stage\.)?example|localhost:4000|dev-only|db\.internal|logLevel/,
    );
    await expectEnvironments(app, START);
    await expectStop(app, START, { APP_ENV: "prod" }, "APP_DATABASE_PASSWORD");
    await expectStop(app, START, SECRET, "APP_ENV is not set");
    app.run("confold generate --check");
  },
);

test("a client import of the server output fails the build", () => {
  const app = nextApp();
  app.edit("app/api-link.tsx", "config.public.gen", "config.gen");
  const { status, output } = app.attempt("next build");
  expect(output).toContain("config/config.gen.ts, which holds private keys");
  expect(output).toContain("app/api-link.tsx");
  expect(status).toBe(1);
});

test("next dev sees an edit, and recovers from a broken one", async () => {
  const app = nextApp();
  const server = await app.serve("next dev --hostname 127.0.0.1");
  const { page, errors, shows, hydrated } = await browser();
  await page.goto(server.url);
  await hydrated("a");
  await shows("a", "http://localhost:4000");
  app.edit("config/base.yaml", "host: localhost", "host: db.local");
  await shows("h1", "db.local");
  app.edit("config/base.yaml", "localhost:4000", "localhost:4001");
  await shows("main a", "http://localhost:4001");
  expect(errors).toEqual([]);

  app.edit("config/base.yaml", "port: 3000", "port: 300000");
  await eventually(() =>
    page.getByText("server.port must be a port").first().waitFor({ timeout: 1000 }),
  );
  app.write({
    "config/base.yaml": app
      .read("config/base.yaml")
      .replace("300000", "3000")
      .replace("db.local", "db.mended"),
  });
  await shows("main h1", "db.mended");
});

test("a standalone build needs no config folder, and a page gets its values past a login", async () => {
  const app = nextApp();
  app.edit("next.config.ts", "= {}", '= { output: "standalone", basePath: "/shop" }');
  app.write({
    "middleware.ts": `import { NextResponse, type NextRequest } from "next/server";
      export function middleware({ nextUrl }: NextRequest) {
        const isOpen = /^\\/(later|_next\\/static)/.test(nextUrl.pathname);
        return isOpen ? undefined : NextResponse.redirect(new URL("/shop/later", nextUrl));
      }`,
    "instrumentation.ts": `import { loadAsync, setShared } from "@/config/config.gen";
      import * as forPages from "@/config/config.public.gen";
      export async function register() {
        const store = { name: "store", read: async () => ({ database: { password: "stored" } }) };
        setShared(await loadAsync({ sources: [store] }));
        forPages.setShared(forPages.load({ overrides: { "api.url": "https://stored.example.com" } }));
      }`,
  });
  app.run("next build");
  const shipped = path.join(".next/standalone/workspace", path.basename(app.root));
  fs.cpSync(path.join(app.root, ".next/static"), path.join(app.root, shipped, ".next/static"), {
    recursive: true,
  });
  fs.rmSync(path.join(app.root, "config"), { recursive: true });
  const server = await app.serve(`node ${shipped}/server.js`, {
    APP_ENV: "prod",
    HOSTNAME: "127.0.0.1",
  });
  const { page, shows } = await browser();
  await page.goto(`${server.url}/shop/later`);
  await shows("output", "prod https://stored.example.com");
});

test("a read at a module's top level fails the build, or warns if APP_ENV is set", () => {
  const app = nextApp();
  app.write({
    "app/about/page.tsx": `import { get } from "@/config/config.gen";
      const host = get("database.host");
      export default function About() { return <p>{host}</p>; }`,
  });
  const { status, output } = app.attempt("next build");
  expect(output).toContain("not at a module's top level");
  expect(status).toBe(1);
  expect(app.run("next build", { APP_ENV: "stage" })).toContain("may keep the values of stage");
});

test("the Pages Router works, in JavaScript, from another working directory", async () => {
  const app = create({
    ...jsonFiles({ "package.json": { dependencies: { next: "*" } } }),
    "next.config.js": 'module.exports = require("confold/next").withConfold();',
    "src/pages/index.js": `import * as server from "../config.gen.js";
      import { get } from "../config.public.gen.js";
      export const getServerSideProps = () => ({ props: { host: server.get("database.host") } });
      export default function Page({ host }) { return <a>{host + " " + get("api.url")}</a>; }`,
  });
  app.run("confold init");
  app.run(`cd .. && next build ${path.basename(app.root)}`);
  const server = await app.serve(START, { APP_ENV: "stage", ...SECRET });
  const { page, errors, shows, hydrated } = await browser();
  await page.goto(server.url);
  await hydrated("a");
  await shows("a", "db.stage.internal https://api.stage.example.com");
  expect(errors).toEqual([]);
  await expectStop(app, START, { APP_ENV: "prod" }, "APP_DATABASE_PASSWORD");
});

test("the build fails if another wrapper drops the plugin, or next.config read a stale output", () => {
  const app = nextApp();
  app.edit("next.config.ts", "withConfold(nextConfig)", "{ ...withConfold(nextConfig) }");
  expect(app.attempt("next build").output).toContain("Make it the outermost");

  app.run("confold generate");
  app.write({
    "next.config.ts": `import { withConfold } from "confold/next";
      import { load } from "./config/config.public.gen";
      export default withConfold({ assetPrefix: load({ environment: "prod" }).values.api.url });`,
  });
  app.edit("config/prod.yaml", "api.example", "cdn.example");
  const { status, output } = app.attempt("next build");
  expect(output).toContain("next.config imports config.public.gen.ts, which was out of date");
  expect(status).toBe(1);
});

test("a static export holds one environment", () => {
  const app = nextApp();
  fs.rmSync(path.join(app.root, "middleware.ts"));
  app.edit("next.config.ts", "= {}", '= { output: "export" }');
  app.run("next build");
  const site = allTextIn(path.join(app.root, "out"));
  expect(app.read("out/index.html")).toContain("<h1>db.internal</h1>");
  expect(allTextIn(path.join(app.root, "out/_next/static"))).toContain("https://api.example.com");
  expect(site).not.toMatch(/api\.stage|localhost:4000|dev-only/);
});
