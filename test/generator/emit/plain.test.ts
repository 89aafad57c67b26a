import path from "node:path";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { appWith } from "../../support/app.js";
import { compile } from "../../support/compile.js";
import { failure, sandbox, settings } from "../../support/sandbox.js";

const FILES = {
  "base.yaml": `# Where to call.
api: { url: "http://\${key:host}:\${PORT:-80}", hosts: [{ name: a }] }
host: localhost
level: info # @enum info debug
timeout: 30s # @type duration
since: 2024-01-15 # @type date
odd: [.inf, -0.0, 1e21]
big: 9007199254740993
default: 1
values: 2
Date: 3
a-b: { __proto__: 4, "*/": "\`" }
`,
  "dev.yaml": "pp_imports: [base.yaml]\ndebug: { depth: 2 }",
  "prod.yaml": "pp_imports: [base.yaml]\nhost: shop.test",
};

test("it holds what a load gives, and exports each top-level key whose name allows", async () => {
  const app = sandbox(FILES);
  const loaded = (await app.importGenerated()).load({ environment: "prod", env: {} });
  const plain = await app.importGenerated({ plain: true, only: "prod" });
  expect(plain.values).toEqual(loaded.values);
  expect(Object.keys(plain.values["a-b"])).toEqual(["__proto__", "*/"]);
  expect(Object.keys(plain).sort().join(" ")).toBe(
    "api big debug environment host keys level odd since timeout values",
  );
  expect(plain).toMatchObject({ environment: "prod", host: "shop.test", debug: undefined });
  expect(loaded.get(plain.keys.api)).toEqual(plain.api);
  expect(plain.keys.api.url).toBe("api.url");
});

test("its types are the same for every environment, and need no package", async () => {
  const app = sandbox(FILES);
  const declarations = async (only: string) => {
    await app.generate({ plain: true, only, out: path.join(app.dir, "plain.js") });
    return app.read("plain.d.ts").split("\n").slice(2).join("\n");
  };
  expect(await declarations("dev")).toBe(await declarations("prod"));

  await app.generate({ plain: true, only: "prod" });
  expect(app.read("config.gen.ts")).not.toMatch(/\bimport\b/);
  app.write({
    "app.ts": `import { api, debug, environment, level, values, type ApiConfig } from "./config.gen.js";
      export const table: ApiConfig = api;
      export const isDev: boolean = environment === "dev" && level === "debug";
      export const depth: number | undefined = debug?.depth ?? values.default;
      // @ts-expect-error
      api.url = "x";`,
  });
  expect(compile([path.join(app.dir, "app.ts")])).toEqual([]);
});

test("it refuses each value that a deploy must supply, unless public leaves it out", async () => {
  const app = sandbox({ "prod.yaml": "a: ${A}\nb: '' # @secret\nc: 1 # @public" });
  const { issues } = await failure(() => app.generate({ plain: true, only: "prod" }));
  expect(issues).toMatchObject([
    { key: "b", file: "prod.yaml", message: expect.stringContaining("APP_B") },
    { key: "a", file: "prod.yaml", line: 1 },
  ]);
  const { values } = await app.importGenerated({ plain: true, only: "prod", public: true });
  expect(values).toEqual({ c: 1 });
  expect((await app.cli(["generate", "--plain"])).code).toBe(2);
});

test("a bundle holds only the keys that it imports", async () => {
  const app = sandbox(FILES);
  await app.generate({ plain: true, only: "prod" });
  const contents = 'import { api } from "./config.gen.js"; console.log(api.url);';
  const options = { bundle: true, minify: true, format: "esm", write: false } as const;
  const code =
    buildSync({ ...options, stdin: { contents, resolveDir: app.dir } }).outputFiles[0]?.text ?? "";
  expect(code).toContain("http://shop.test:80");
  expect(code).not.toMatch(/info|2024|9007|Symbol/);
  expect(gzipSync(code).length).toBeLessThan(300);
});

function appWithOutputs() {
  const outputs = [
    { out: "../src/server.ts" },
    { out: "../src/web.ts", public: true, plain: true, only: "dev" },
  ];
  const yaml =
    "# @public\napi: { url: u, unread: 1 }\ntitle: t # @public\nname: n # @public\ndb: { host: h }\nidle: 1";
  return appWith(
    { "dev.yaml": yaml, ...settings({ outputs }) },
    {
      "src/main.ts":
        'import { load } from "./server.js";\nload().copy("db").host;\nload().get("api.url");',
      "src/page.ts": `import { api, title as heading } from "./web.js";
import * as web from "./web.js";
[api.url, heading, web.name].join();`,
    },
  );
}

test("usage follows every output, a plain one's exports and a copy", async () => {
  const { unused, unknown } = await appWithOutputs().json(["usage"]);
  expect(unused.map(({ key }: { key: string }) => key)).toEqual(["api.unread", "idle"]);
  expect(unknown).toEqual([]);
});

test("rename edits the uses of every output, and generates each as it was", async () => {
  const app = appWithOutputs();
  await app.generate();
  for (const names of [
    "api.url api.base",
    "api service",
    "title caption",
    "name brand",
    "db store",
  ])
    expect(await app.json(["rename", ...names.split(" ")])).toMatchObject({ code: 0, issues: [] });
  expect(app.code("src/page.ts"))
    .toBe(`import { service as api, caption as heading } from "./web.js";
import * as web from "./web.js";
[api.base, heading, web.brand].join();`);
  expect(app.code("src/main.ts")).toContain('copy("store").host;\nload().get("service.base")');
  await app.generate({ check: true });
  expect((await app.json(["rename", "caption", "my-caption"])).issues).toMatchObject([
    {
      message: "caption is imported by name, and a plain output cannot export my-caption.",
      line: 1,
    },
  ]);
});
