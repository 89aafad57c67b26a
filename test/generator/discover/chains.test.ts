import { describe, expect, test } from "vitest";
import { build, chain, failure, load, settings } from "../../support/sandbox.js";

describe("imports", () => {
  test("mix formats, and are relative to their file", async () => {
    const config = await load({
      "parts/db.json": '{ "pp_imports": "pool.yaml", "db": { "host": "h" } }',
      "parts/pool.yaml": "db: { pool: 4 }",
      "prod.toml": "pp_imports = ['parts\\db.json']\ndb.user = 'u'",
    });
    expect(config.values).toEqual({ db: { pool: 4, host: "h", user: "u" } });
    expect(config.layers).toEqual(["parts/pool.yaml", "parts/db.json", "prod.toml"]);
  });

  test("merge a file that is reached twice once, at its first place", async () => {
    const config = await load({
      "base.yaml": "x: 0",
      "a.yaml": "pp_imports: [base.yaml]\nx: 1",
      "b.yaml": "pp_imports: [./base.yaml]\ny: 2",
      "prod.yaml": "pp_imports: [a.yaml, b.yaml]",
    });
    expect(config.values).toEqual({ x: 1, y: 2 });
  });

  test("may leave the folder", async () => {
    const config = await load({
      "../common/base.yaml": "a: 1",
      "prod.yaml": "pp_imports: ../common/base.yaml",
    });
    expect(config.explain("a")).toMatchObject({ value: 1, file: "../common/base.yaml", line: 1 });
  });

  test.each([
    [
      "a cycle",
      {
        "a.yaml": "pp_imports: b.yaml",
        "b.yaml": "pp_imports: c.yaml",
        "c.yaml": "pp_imports: a.yaml",
      },
      "c.yaml:1: Imports form a cycle: a.yaml -> b.yaml -> c.yaml -> a.yaml",
    ],
    [
      "a missing file",
      { "base.yaml": "", "prod.yaml": "a: 1\npp_imports: [bsae.yaml]" },
      "prod.yaml:2: bsae.yaml does not exist (prod.yaml -> bsae.yaml). Did you mean base.yaml?",
    ],
    [
      "another letter case",
      { "base.yaml": "", "prod.yaml": "pp_imports: Base.yaml" },
      "Did you mean base.yaml?",
    ],
    [
      "an absolute path",
      { "prod.yaml": "pp_imports: /etc/app.yaml" },
      "cannot be an absolute path",
    ],
    ["a number", { "prod.yaml": "pp_imports: [1]" }, "must be a path or a list of paths"],
    [
      "a directive inside a table",
      { "prod.toml": "[a]\npp_imports = ['b.toml']" },
      "prod.toml:2: pp_imports has no effect inside a table",
    ],
    ["an item in pp_unset", chain("a: [1]", "pp_unset: ['a[0]']"), "pp_unset takes paths of keys"],
    ["a misspelt directive", { "prod.yaml": "pp_import: base.yaml" }, "Did you mean pp_imports?"],
    ["an empty folder", {}, "has no config files"],
  ])("refuse %s", async (_, files, message) => {
    expect((await failure(() => build(files))).message).toContain(message);
  });

  test("report every broken file at once", async () => {
    const { issues } = await failure(() =>
      build({ "dev.yaml": "a: [", "prod.json": "{", "qa.toml": "pp_imports = 'x.toml'" }),
    );
    expect(issues.map(({ file }) => file)).toEqual(["dev.yaml", "prod.json", "qa.toml"]);
  });
});

describe("merging", () => {
  test.each([
    [
      "tables merge deeply",
      "a: { b: { c: 1, d: 1 } }",
      "a: { b: { d: 2 } }",
      { a: { b: { c: 1, d: 2 } } },
    ],
    ["a list replaces", "a: [1, 2]", "a: [3]", { a: [3] }],
    ["null is a value", "a: { b: 1 }", "a: null", { a: null }],
    ["pp_unset removes", "a: { b: 1, c: 2 }", "pp_unset: a.b", { a: { c: 2 } }],
    [
      "pp_unset comes before the file's own values",
      "a: { b: 1 }",
      "pp_unset: a\na: { c: 2 }",
      { a: { c: 2 } },
    ],
    ["text that reads as the number is converted", "a: 80", "a: '8080'", { a: 8080 }],
    ["text that reads as the boolean is converted", "a: true", "a: no", { a: false }],
    ["a large integer makes the key a bigint", "a: 1234567890123456789", "a: 1", { a: 1n }],
    [
      "a series of names is no slip",
      "node1: a\nqueueA: a",
      "node2: b\nqueueB: b",
      { node1: "a", queueA: "a", node2: "b", queueB: "b" },
    ],
    [
      "letter case counts inside a map",
      "# @map\na: { free: 1 }",
      "a: { Free: 2, frees: 3 }",
      { a: { free: 1, Free: 2, frees: 3 } },
    ],
  ])("%s", async (_, base, prod, values) => {
    const app = await build(chain(base, prod));
    expect(app.load().values).toEqual(values);
    expect(app.warned).toBe("");
  });

  test.each([
    ["empty-override", "a: { b: 1 }", "a:\n  # b: 2", { a: { b: 1 } }, "prod.yaml:2"],
    ["letter-case", "maxAge: 1", "maxage: 2", { maxAge: 2 }, "Write maxAge."],
    [
      "near-miss",
      "database: 1",
      "databse: 2",
      { database: 1, databse: 2 },
      "Did you mean database?",
    ],
    ["near-miss", "max_age: 1", "maxAge: 2", { max_age: 1, maxAge: 2 }, "Did you mean max_age?"],
    ["near-miss", "a: { b: 1 }", "a.b: 2", { a: { b: 1 }, "a.b": 2 }, "nest it"],
    [
      "letter-case",
      "a: [{ id: 1, maxAge: 1 }] # @merge by id",
      "a: [{ id: 1, maxage: 2 }]",
      { a: [{ id: 1, maxAge: 2 }] },
      "Write maxAge.",
    ],
    [
      "near-miss",
      "level: 1\ndb: { a: 1 }",
      "db: { level: 2 }",
      { level: 1, db: { a: 1, level: 2 } },
      "one level up",
    ],
    [
      "near-miss",
      "db: { a: 1, wait: 1 }",
      "db: { a: 2 }\nwait: 2",
      { db: { a: 2, wait: 1 }, wait: 2 },
      "inside db",
    ],
    [
      "mixed-types",
      "a: false",
      "a: [x]",
      { a: ["x"] },
      "a list here, but a boolean at base.yaml:1",
    ],
    ["unknown-key", "region: 1", "pp_unset: regoin", { region: 1 }, "Did you mean region?"],
    ["ambiguous-value", "a: 0755", "", { a: 755 }, "starts with 0"],
    ["ambiguous-value", "a: off", "", { a: "off" }, "is read as text"],
    ["ambiguous-value", "a: '1.9'", "a: 1.10", { a: 1.1 }, "loses its spelling"],
  ])("warns of %s: %s, then %s", async (code, base, prod, values, text) => {
    const app = await build(chain(base, prod));
    expect(app.load().values).toEqual(values);
    expect(app.warnings.map((warning) => warning.code)).toContain(code);
    expect(app.warned).toContain(text);
  });

  test("a map keeps each environment's own order", async () => {
    const app = await build({
      "dev.yaml": "# @map\nm: { a: 1, b: 2 }",
      "prod.yaml": "m: { b: 2, a: 1 }",
    });
    expect(app.load().paths("m")).toEqual(["m.b", "m.a"]);
  });
});

describe("settings", () => {
  const slip = chain("db: { host: a }", "db: { hots: b }");

  test("strict turns warnings into errors", async () => {
    expect(
      (await failure(() => build({ ...slip, ...settings({ strict: true }) }))).issues[0]?.code,
    ).toBe("near-miss");
  });

  test.each([
    ["near-miss", 0],
    [{ code: "near-miss", key: "db" }, 0],
    [{ code: "near-miss", file: "prod.yaml" }, 0],
    [{ code: "near-miss", key: "d" }, 1],
    ["mixed-types", 1],
  ])("ignore %j leaves %i warnings", async (ignore, left) => {
    expect((await build({ ...slip, ...settings({ ignore: [ignore] }) })).warnings).toHaveLength(
      left,
    );
  });

  test("envVar and envPrefix rename the variables", async () => {
    const files = { ...chain("a: 1"), ...settings({ envVar: "STAGE", envPrefix: "SHOP_" }) };
    expect(
      (await load(files, { APP_ENV: "x", STAGE: "prod", SHOP_A: "2", APP_A: "3" })).values,
    ).toEqual({ a: 2 });
  });

  test.each([
    [{ envPrefx: "A_" }, "Did you mean envPrefix?"],
    [{ embed: "no" }, "embed must be true or false"],
    [{ environments: { prod: [] } }, "environments must be a table"],
    [{ defaultEnvironment: "prd" }, "Did you mean prod?"],
    [{ environments: { prod: "nope.yaml" } }, "nope.yaml does not exist"],
  ])("%j is refused", async (value, message) => {
    expect(
      (await failure(() => build({ ...chain("a: 1"), ...settings(value) }))).message,
    ).toContain(message);
  });
});
