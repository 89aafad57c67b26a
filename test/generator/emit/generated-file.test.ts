import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { generate } from "../../../src/index.js";
import { script, start } from "../../support/child.js";
import { chain, failure, ROOT, sandbox, settings, writeFiles } from "../../support/sandbox.js";

describe("the generated module", () => {
  test("has constants for values and tables", async () => {
    const { keys, load, environments } = await sandbox(
      chain("a: { b: 1, 'c.d': [2] }"),
    ).importGenerated();
    expect(environments).toEqual(["prod"]);
    expect(keys).toEqual({ a: { b: "a.b", "c.d": 'a["c.d"]' } });
    const config = load({ environment: "prod" });
    expect(config.get(keys.a["c.d"])).toEqual([2]);
    expect(config.get(keys.a)).toBe(config.values.a);
    expect(config.sub(keys.a).get("b")).toBe(1);
  });

  test("shares one config, loaded at first use", async () => {
    const app = sandbox({ "app.yaml": "port: 1" });
    await app.generate({ out: path.join(app.root, "config.gen.mjs") });
    const body = `
      process.env.APP_PORT = "2";
      const seen = { first: gen.get("port"), isShared: gen.shared() === gen.shared() };
      gen.setShared(gen.load({ overrides: { port: 3 } }));
      seen.replaced = gen.get("port");
      gen.setShared(undefined);
      seen.forgotten = gen.get("port");
      console.log(JSON.stringify(seen));`;
    const { stdout } = await start(script(app.root, body), app.root).done;
    expect(JSON.parse(stdout)).toEqual({ first: 2, isShared: true, replaced: 3, forgotten: 2 });
  });

  test("keeps what JSON cannot hold", async () => {
    const toml =
      'a = [inf, -inf, nan, -0.0]\nb = -9223372036854775808\nc = "\\u0000i1"\nd = 2024-01-15T10:00:00Z # @type date';
    const { load } = await sandbox({ "app.toml": toml }).importGenerated();
    expect(load({ env: {} }).values).toEqual({
      a: [Infinity, -Infinity, NaN, -0],
      b: -9223372036854775808n,
      c: "\0i1",
      d: new Date("2024-01-15T10:00:00Z"),
    });
  });

  test("imports only the features that its folder uses", async () => {
    const app = sandbox(chain("a: 1"));
    const features = /confold\/cel|placeholders|listMerging|createAliases|rule[A-Z]\w+/g;
    await app.generate();
    expect(app.read("config.gen.ts").match(features)).toBeNull();
    app.write(chain("a: 1 # @min 1 @alias z @rule self > 0\nb: ${key:a}\nc: [1] # @merge append"));
    const { load } = await app.importGenerated();
    expect(
      load({
        environment: "prod",
        env: {},
        overrides: { z: 2, c: [2] },
        onWarning: () => undefined,
      }).values,
    ).toEqual({ a: 2, b: "2", c: [1, 2] });
  });
});

describe("writing", () => {
  test("gives the same text anywhere, and does not write it twice", async () => {
    const [first, second] = [
      sandbox(chain("# Docs.\na: 1\n")),
      sandbox(chain("# Docs.\r\na: 1\r\n")),
    ];
    expect(await first.generate()).toEqual({
      file: path.join(first.dir, "config.gen.ts"),
      files: [path.join(first.dir, "config.gen.ts")],
      written: true,
      environments: ["prod"],
      warnings: [],
    });
    await second.generate();
    expect(second.read("config.gen.ts")).toBe(first.read("config.gen.ts"));
    expect((await first.generate()).written).toBe(false);
  });

  test("follows the out setting and the user's prettier settings", async () => {
    const app = sandbox({ ...chain("a: 1"), ...settings({ out: "../src/settings.js" }) });
    writeFiles(app.root, { ".prettierrc": "{ semi: false, singleQuote: true }" });
    await app.generate();
    expect(fs.readdirSync(path.join(app.root, "src"))).toEqual(["settings.d.ts", "settings.js"]);
    expect(app.read("../src/settings.js")).toContain("from 'confold/runtime'\n");
  });

  test("warns while an earlier output hides the new one, or Node would take it for CommonJS", async () => {
    const app = sandbox(chain("a: 1"));
    const warnings = async () =>
      (await app.generate({ out: path.join(app.dir, "config.gen.js") })).warnings.map(
        ({ code }) => code,
      );
    await app.generate();
    expect(await warnings()).toEqual(["stale-output"]);
    fs.rmSync(path.join(app.dir, "config.gen.ts"));
    writeFiles(app.root, { "package.json": '{ "type": "commonjs" }' });
    expect(await warnings()).toEqual(["invalid-setting"]);
  });

  test("keeps the last good output after an error", async () => {
    const app = sandbox(chain("a: 1"));
    await app.generate();
    const good = app.read("config.gen.ts");
    app.write({ "base.yaml": "a: [" });
    await failure(() => app.generate());
    expect(app.read("config.gen.ts")).toBe(good);
  });

  test("never overwrites another's file, and then writes neither of a pair", async () => {
    const app = sandbox({ ...chain("a: 1"), "out.js": "export const mine = 1;" });
    const { issues } = await failure(() => app.generate({ out: path.join(app.dir, "out.js") }));
    expect(issues).toMatchObject([{ code: "foreign-output", file: "out.js" }]);
    expect(fs.readdirSync(app.dir)).toEqual(["base.yaml", "out.js", "prod.yaml"]);
  });

  test.each([
    ["out.json", "invalid-setting"],
    ["base.yaml/out.ts", "write-failed"],
  ])("refuses the output %s", async (out, code) => {
    const app = sandbox(chain("a: 1"));
    expect(
      (await failure(() => app.generate({ out: path.join(app.dir, out) }))).issues[0]?.code,
    ).toBe(code);
  });

  test("the example's committed file is up to date", async () => {
    expect(
      (await generate({ dir: path.join(ROOT, "example-config"), check: true })).environments,
    ).toEqual(["dev", "prod", "stage"]);
  });
});
