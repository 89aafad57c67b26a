import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { buildSync } from "esbuild";
import ts from "typescript";
import { describe, expect, test, vi } from "vitest";
import { check } from "../../../src/index.js";
import { BIN, start } from "../../support/child.js";
import { compile, RESOLUTIONS } from "../../support/compile.js";
import { failure, ROOT, sandbox, settings, writeFiles } from "../../support/sandbox.js";

const SHOP = {
  "base.yaml": "api:\n  url: http://localhost # @public\n  pool: 5\npassword: '' # @secret\n",
  "dev.yaml": "pp_imports: [base.yaml]\npassword: dev-pw\n",
  "prod.yaml": "pp_imports: [base.yaml]\napi: { url: 'https://shop.test' }\n",
};
const OUTPUTS = [
  { out: "server.mjs", serverOnly: true },
  { out: "web.mjs", public: true, plain: true, only: "dev" },
];
const shop = (more: object = { outputs: OUTPUTS }) => sandbox({ ...SHOP, ...settings(more) });
const codesOf = ({ warnings }: { warnings: { code: string }[] }) =>
  warnings.map(({ code }) => code);

describe("outputs", () => {
  test("one run writes each, and --check names each stale one", async () => {
    const app = shop();
    const files = OUTPUTS.map(({ out }) => path.join(app.dir, out));
    expect(await app.generate()).toEqual({
      file: files[0],
      files,
      written: true,
      environments: ["dev", "prod"],
      warnings: [],
    });
    expect(app.read("server.mjs")).toContain("dev-pw");
    expect(app.read("web.mjs")).not.toMatch(/dev-pw|pool|shop\.test/);
    await app.generate({ check: true });

    app.write({ "base.yaml": SHOP["base.yaml"].replace("localhost", "elsewhere") });
    const { issues } = await failure(() => app.generate({ check: true }));
    expect(issues.map(({ file }) => file)).toEqual(["server.mjs", "web.mjs"]);
  });

  test("a run says which it wrote, and writes one again that is gone", async () => {
    const app = shop();
    await app.cli(["generate"]);
    fs.rmSync(path.join(app.dir, "web.mjs"));
    const { stdout } = await app.cli(["generate"]);
    expect(stdout).toMatch(
      /server\.mjs is up to date \(3 keys, 2 environments\)\nWrote .*web\.mjs \(1 key, 1 environment\)/,
    );
  });

  test("--only applies to each, and --out describes one file", async () => {
    const app = shop();
    await app.generate({ only: "prod" });
    expect(app.read("server.mjs")).not.toContain("dev-pw");
    expect(app.read("web.mjs")).toContain("shop.test");
    expect(codesOf(await app.generate())).toEqual([]);

    const out = path.join(app.root, "one.ts");
    expect((await app.generate({ out, public: true })).files).toEqual([out]);
    expect(app.read("../one.ts")).toMatch(/shop\.test/);
    expect((await app.cli(["generate", "--public"])).code).toBe(2);
  });

  test("none is written if one cannot be", async () => {
    const app = shop({ outputs: [{ out: "a.ts" }, { out: "b.ts", plain: true, only: "prod" }] });
    await failure(() => app.generate());
    expect(fs.existsSync(path.join(app.dir, "a.ts"))).toBe(false);
  });

  test("--watch serves each", async () => {
    const app = shop();
    const { output } = start([process.execPath, BIN, "generate", "--watch"], app.root);
    await vi.waitFor(() => expect(output.stderr).toContain("Watching"), 30_000);
    app.write({ "base.yaml": SHOP["base.yaml"].replace("localhost", "elsewhere") });
    for (const { out } of OUTPUTS)
      await vi.waitFor(() => expect(app.read(out)).toContain("elsewhere"), 30_000);
  });

  test.each([
    [{ outputs: [] }, "outputs must be a list"],
    [{ outputs: [{ out: "a.ts", pubic: true }] }, "Did you mean public?"],
    [{ outputs: [{ out: "a.ts", only: true }] }, "only must be an environment's name"],
    [{ outputs: [{ public: true }] }, "names no file"],
    [{ outputs: [{ out: "a.ts" }], out: "b.ts" }, "do not go together"],
    [{ outputs: [{ out: "a.ts" }, { out: "./a.ts" }] }, "Two outputs write a.ts"],
    [{ outputs: [{ out: "a.ts", plain: true }] }, "none is named"],
  ])("refuses %j", async (given, message) => {
    expect((await failure(() => shop(given).generate())).message).toContain(message);
  });

  test("an output's standalone wins over the setting", async () => {
    const app = shop({
      standalone: true,
      outputs: [{ out: "a.ts" }, { out: "b.ts", standalone: false }],
    });
    await app.generate();
    expect(app.read("a.ts")).not.toContain('from "confold/runtime"');
    expect(app.read("b.ts")).toContain('from "confold/runtime"');
  });
});

test.each(["mjs", "cjs"])(
  "a serverOnly .%s fails a browser's bundle, and no server's",
  async (kind) => {
    const app = shop({ outputs: [{ out: `server.${kind}`, serverOnly: true }] });
    await app.generate();
    const contents = `import { get } from "./server.${kind}"; console.log(get("api.pool"));`;
    const bundle = (options: object) =>
      buildSync({
        stdin: { contents, resolveDir: app.dir },
        bundle: true,
        write: false,
        logLevel: "silent",
        ...options,
      });
    expect(() => bundle({ platform: "browser" })).toThrow("a client build must not import");
    expect(bundle({ platform: "node" }).errors).toEqual([]);
    expect(bundle({ platform: "browser", conditions: ["workerd"] }).errors).toEqual([]);
    const args = ["--input-type=module", "-e", contents];
    expect(execFileSync(process.execPath, args, { cwd: app.dir, env: {}, encoding: "utf8" })).toBe(
      "5\n",
    );
  },
);

test.each([false, true])(
  "a .cjs output has declarations, with standalone %s",
  async (standalone) => {
    const app = shop({ out: "config.gen.cjs", standalone });
    await app.generate();
    app.write({
      "app.cts": `import generated = require("./config.gen.cjs");
      export = generated.load().get(generated.keys.api.pool) satisfies number;`,
    });
    const options = { module: ts.ModuleKind.Node16, erasableSyntaxOnly: false };
    expect(compile([path.join(app.dir, "app.cts")], options)).toEqual([]);
  },
);

test.each([false, true])(
  "an app's declarations can name what it infers, with standalone %s",
  async (standalone) => {
    const app = shop({ standalone });
    await app.generate();
    app.write({
      "app.ts": `import { keys, load } from "./config.gen.js";
      const config = load();
      export const inferred = [config.sub("api"), config.with({}), config.explain("api")] as const;
      export const more = [config.warnings, config.copy("api"), keys.api] as const;`,
    });
    expect(
      compile([path.join(app.dir, "app.ts")], { ...RESOLUTIONS.nodenext, noEmit: false }),
    ).toEqual([]);
  },
);

describe("replacing an output", () => {
  test("warns if a public one gets fuller, which only pedantic refuses", async () => {
    const app = shop({});
    await app.generate({ public: true, only: "prod" });
    expect(codesOf(await app.generate({ public: true, strict: true }))).toEqual(["widened-output"]);
    await failure(() => app.generate({ pedantic: true }));
    expect(app.read("config.gen.ts")).not.toContain("dev-pw");
    expect((await app.generate({ strict: true })).warnings).toMatchObject([
      { code: "widened-output", hint: expect.stringContaining("run confold generate --public.") },
    ]);
    expect(codesOf(await app.generate())).toEqual([]);
    expect(codesOf(await app.generate({ public: true }))).toEqual([]);
  });

  test("warns if it loses serverOnly", async () => {
    const app = shop();
    await app.generate();
    const out = path.join(app.dir, "server.mjs");
    expect(codesOf(await app.generate({ out }))).toEqual(["widened-output"]);
    expect((await check({ dir: app.dir })).issues).toMatchObject([{ code: "outdated-output" }]);
  });

  test("every hint names the flags that the file had", async () => {
    const app = shop({});
    await app.generate({ public: true, only: "prod" });
    const command = "confold generate --only prod --public";
    expect(
      (await app.cli(["set", "api.url", "https://new.test", "--env", "prod"])).stdout,
    ).toContain(command);
    expect((await app.cli(["generate", "--check"])).stderr).toContain(command);
    expect((await app.cli(["check"])).stderr).toContain(command);
  });
});

describe("an output that is out of date", () => {
  const outdated = async (dir: string) => (await check({ dir })).issues.map(({ file }) => file);

  test("gets a warning from check, print and explain, which only pedantic fails on", async () => {
    const app = shop();
    expect(await outdated(app.dir)).toEqual([]);
    await app.generate();
    expect(await outdated(app.dir)).toEqual([]);
    app.write({ "prod.yaml": "pp_imports: [base.yaml]\napi: { pool: 6 }" });
    expect(await outdated(app.dir)).toEqual(["server.mjs"]);
    for (const argv of [
      ["check", "--strict"],
      ["print", "--json"],
      ["explain", "api.pool"],
    ]) {
      const { code, stderr } = await app.cli(argv);
      expect(code).toBe(0);
      expect(stderr).toMatch(/outdated-output[^]*server\.mjs/);
    }
    expect((await app.cli(["check", "--pedantic"])).code).toBe(1);
  });

  test.each([
    [
      "a space in a value",
      { "dev.yaml": "pp_imports: [base.yaml]\napi: { url: 'http://local host' }" },
      2,
    ],
    ["a setting", settings({ outputs: OUTPUTS, envPrefix: "SHOP_" }), 1],
    ["a new environment", { "qa.yaml": "pp_imports: [base.yaml]" }, 1],
    ["no public key left", { "base.yaml": SHOP["base.yaml"].replace("# @public", "") }, 1],
  ])("is noticed after %s", async (_, change, count) => {
    const app = shop();
    await app.generate();
    app.write(change);
    expect(await outdated(app.dir)).toHaveLength(count);
  });

  test("is noticed when text becomes a number in a plain one", async () => {
    const app = sandbox({ "dev.yaml": 'port: "80"' });
    await app.generate({ plain: true, only: "dev" });
    app.write({ "dev.yaml": "port: 80" });
    expect(await outdated(app.dir)).toEqual(["config.gen.ts"]);
  });

  test("is noticed when a conflict is left among its types", async () => {
    const app = shop({});
    await app.generate();
    const conflict = "<<<<<<< HEAD\n=======\n>>>>>>> other\n$&";
    app.write({
      "config.gen.ts": app.read("config.gen.ts").replace("export interface Keys", conflict),
    });
    expect(await outdated(app.dir)).toEqual(["config.gen.ts"]);
  });

  test("is not taken for one under other prettier settings or line ends", async () => {
    const odd = `"it's": [1e21, -0.5, 'say "hi"', "a\\\\b // c", "/* d"]\nb: { "x-y": 1, z: 2 }`;
    const outputs = [
      { out: "a.ts", standalone: true },
      { out: "b.cjs", plain: true, only: "dev" },
    ];
    const app = sandbox({
      "dev.yaml": odd,
      ...settings({ outputs, ignore: ["mixed-types", "ambiguous-value"] }),
    });
    const prettier = {
      singleQuote: true,
      semi: false,
      quoteProps: "consistent",
      endOfLine: "crlf",
      useTabs: true,
    };
    writeFiles(app.root, { ".prettierrc": JSON.stringify(prettier) });
    await app.generate();
    fs.rmSync(path.join(app.root, ".prettierrc"));
    expect(await outdated(app.dir)).toEqual([]);
    const { load } = await import(path.join(app.dir, "a.ts"));
    expect(load({ env: {} }).values.b).toEqual({ "x-y": 1, z: 2 });
  });

  test("may be one of format 1", async () => {
    const app = sandbox();
    const fixture = path.join(ROOT, "test/fixtures/format-1/generated");
    fs.cpSync(path.join(fixture, "config"), app.dir, { recursive: true });
    fs.copyFileSync(path.join(fixture, "config.gen.ts"), path.join(app.dir, "config.gen.ts"));
    expect((await check({ dir: app.dir })).issues).toContainEqual(
      expect.objectContaining({
        severity: "warning",
        message: expect.stringContaining("earlier release"),
      }),
    );
  });
});

test("pedantic fails on every warning that is not ignored, as a setting or a flag", async () => {
  const files = { "dev.yaml": "a: 1", "local.yaml": "a: 2" };
  expect((await sandbox(files).cli(["generate", "--strict"])).code).toBe(0);
  expect((await sandbox(files).cli(["generate", "--pedantic"])).code).toBe(1);
  expect((await sandbox({ ...files, ...settings({ pedantic: true }) }).cli(["check"])).code).toBe(
    1,
  );
  const ignoring = settings({ pedantic: true, ignore: ["private-file"] });
  expect((await sandbox({ ...files, ...ignoring }).cli(["check"])).code).toBe(0);
});
