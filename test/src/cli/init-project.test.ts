// What `init` makes of the project around the config folder. The frameworks themselves run in
// test/integration/frameworks.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import { expect, test } from "vitest";
import { BIN } from "../../support/child.js";
import { sandbox, writeFiles, type Files } from "../../support/sandbox.js";

const TSC = createRequire(import.meta.url).resolve("typescript/bin/tsc");

function project(manifest: object, others: Files = {}, config: Files = {}) {
  const app = sandbox(config);
  writeFiles(app.root, { "package.json": JSON.stringify(manifest), ...others });
  const node = (...args: string[]) => {
    const { status, stdout, stderr } = spawnSync(process.execPath, args, {
      cwd: app.root,
      env: {},
      encoding: "utf8",
    });
    expect(status, stdout + stderr).toBe(0);
    return stdout;
  };
  return {
    ...app,
    node,
    init: async (...flags: string[]) =>
      JSON.parse((await app.cli(["init", "--json", ...flags])).stdout),
    scripts: () => JSON.parse(app.read("../package.json")).scripts,
  };
}

const tsconfig = (options: object) => ({
  "tsconfig.json": JSON.stringify({
    compilerOptions: {
      module: "nodenext",
      types: [],
      skipLibCheck: true,
      outDir: "dist",
      ...options,
    },
    include: ["src"],
  }),
  "src/main.ts": "",
});

test.each([
  ["CommonJS", {}, { "main.js": "" }, "main.js"],
  ["what npm init writes", { type: "commonjs" }, {}, "main.js"],
  ["an ES module", { type: "module" }, { "main.js": "" }, "main.js"],
  ["TypeScript with a rootDir", { type: "module" }, tsconfig({ rootDir: "src" }), "src/main.ts"],
  [
    "a server that has Vite for its tests",
    { type: "module", devDependencies: { vite: "*" } },
    tsconfig({ rootDir: "src" }),
    "src/main.ts",
  ],
  [
    "JavaScript that is type-checked",
    { type: "module" },
    { "main.js": "", "tsconfig.json": '{ "compilerOptions": { "checkJs": true } }' },
    "main.js",
  ],
  ["TypeScript for CommonJS", {}, tsconfig({ rootDir: "src" }), "src/main.ts"],
  [
    "TypeScript that imports .ts",
    { type: "module" },
    tsconfig({ rootDir: "src", rewriteRelativeImportExtensions: true }),
    "src/main.ts",
  ],
])("the printed import runs in %s", (_, manifest, others, main) => {
  const app = project(manifest, others);
  const [line] = /^ {2}(import|const) \{.*config\.gen.*/m.exec(app.node(BIN, "init")) ?? [];
  writeFiles(app.root, {
    [main]: `${line ?? ""}\nconsole.log(${line?.includes("load") ? "load().get" : "get"}(keys.logLevel));`,
  });
  app.node(BIN, "generate");
  if (main.endsWith(".ts")) app.node(TSC);
  expect(app.node(main.endsWith(".ts") ? "dist/main.js" : main)).toBe("debug\n");
});

test.each([
  ["an empty project", {}, {}, undefined],
  ["an outDir", {}, tsconfig({}), { out: "../src/config.gen.ts" }],
  [
    "sources in one folder",
    {},
    { "tsconfig.json": tsconfig({})["tsconfig.json"], "server/main.ts": "" },
    { out: "../server/config.gen.ts" },
  ],
  [
    "a script with --out",
    { scripts: { gen: "confold generate --out lib/gen.ts" } },
    tsconfig({}),
    undefined,
  ],
  [
    "code that imports an ignored output",
    {},
    { ...tsconfig({}), "src/main.ts": 'import "../config/config.gen";' },
    undefined,
  ],
  ["a rootDir that holds the folder", {}, tsconfig({ rootDir: "." }), undefined],
  ["TypeScript with no tsconfig", { type: "commonjs" }, { "app.ts": "", "tool.js": "" }, undefined],
  [
    "Nest's sourceRoot, though it tests with Vite",
    { devDependencies: { vite: "*" } },
    { "nest-cli.json": '{ "sourceRoot": "apps/api" }' },
    { out: "../apps/api/config.gen.ts" },
  ],
])("the settings for %s", async (_, manifest, others, settings) => {
  expect((await project(manifest, others).init()).settings).toEqual(settings);
});

const VITE = { devDependencies: { vite: "*" } };

test.each(["yaml", "toml", "json"])(
  "the %s starter for a page has a public key",
  async (format) => {
    const app = project(VITE);
    await app.init("--format", format);
    await app.generate({ pedantic: true });
    const { load } = await app.importGenerated({ public: true });
    expect(load({ environment: "prod" }).values).toEqual({
      api: { url: "https://api.example.com" },
    });
  },
);

test.each([
  ["a: 1", 1],
  ["a: 1 # @public", 2],
])("an existing folder with %j gets outputs that it can generate", async (text, count) => {
  const app = project(VITE, {}, { "dev.yaml": text });
  await app.init();
  expect((await app.generate()).files).toHaveLength(count);
});

test("a generated file stays where the app imports it, and a public one stays public", async () => {
  const config = { "dev.yaml": "url: a # @public\nprivate: hidden" };
  const full = project(VITE, { "src/main.ts": "" }, config);
  await full.generate();
  expect((await full.init()).created).toEqual([]);

  const app = project(VITE, {}, config);
  await app.generate({ public: true });
  await app.init();
  await app.generate();
  expect(app.read("config.gen.ts")).not.toContain("hidden");
});

test("a second config folder gets an output of its own", () => {
  const app = project({}, tsconfig({ rootDir: "src" }));
  app.node(BIN, "init", "flags");
  expect(JSON.parse(app.read("../flags/confold.json"))).toEqual({ out: "../src/flags.gen.ts" });
});

test("settings that are there stay as they are, and it says what they lack", async () => {
  const app = project({}, tsconfig({ rootDir: "src" }), {
    "confold.json": '{ "envPrefix": "" }',
    "dev.yaml": "a: 1",
  });
  expect((await app.cli(["init"])).stdout).toContain('Add to it: "out":"../src/config.gen.ts"');
  expect(app.read("confold.json")).toBe('{ "envPrefix": "" }');
});

test.each([
  [
    {},
    { dev: "tsx watch a.ts", build: "tsc", test: "jest", lint: "eslint" },
    ["predev", "prebuild", "pretest"],
  ],
  [{}, { test: 'echo "Error: no test specified" && exit 1', build: "confold generate && tsc" }, []],
  [
    VITE,
    { dev: "cross-env A=1 vite", build: "tsc -b && vite build", test: "vitest" },
    ["prebuild"],
  ],
  [
    { dependencies: { next: "*" } },
    { dev: "next dev", build: "next build", test: "vitest" },
    ["pretest"],
  ],
  [{}, { "start:dev": "nest start --watch", "start:prod": "node dist/main" }, ["prestart:dev"]],
])("in %j, the scripts %j get %j", async (manifest, scripts, expected) => {
  const app = project({ ...manifest, scripts });
  expect((await app.init()).scripts.filter((name: string) => name.startsWith("pre"))).toEqual(
    expected,
  );
  expect(await app.init()).toEqual({ ok: true, created: [], scripts: [] });
});

test("a pre script keeps the project's own flags, and one that is taken is named", async () => {
  const gen = "confold generate --public --out web.ts";
  const app = project({ scripts: { gen, dev: "serve", build: "tsc", prebuild: "rimraf dist" } });
  expect((await app.cli(["init"])).stdout).toContain("The script prebuild is taken");
  expect(app.scripts()).toMatchObject({ predev: gen, prebuild: "rimraf dist" });
});

test("Nest's module is in the project's style, and is not written again once it is gone", async () => {
  const app = project(
    { dependencies: { "@nestjs/core": "*" } },
    { ".prettierrc": '{ "singleQuote": true }' },
  );
  await app.init();
  expect(app.read("../src/app-config.module.ts")).toContain("from './config.gen';");
  fs.rmSync(`${app.root}/src/app-config.module.ts`);
  expect((await app.init()).created).toEqual([]);
});

test("a tsconfig that cannot be read is named, and the rest is done", async () => {
  const app = project({}, { "tsconfig.json": '{ "compilerOptions": ' });
  expect(await app.cli(["init"])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("The tsconfig cannot be read"),
  });
  expect(app.scripts()).toHaveProperty("codegen");
});
