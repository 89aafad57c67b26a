import fs from "node:fs";
import { pathToFileURL } from "node:url";
import { inspect } from "node:util";
import { describe, expect, test } from "vitest";
import { loadAsync } from "../../../runtime/core/index.js";
import { files, flags, text } from "../../../runtime/node.js";
import { configDirOn } from "../../../runtime/sources/user-config-dir.js";
import { build, chain, failure, ROOT, sandbox, settings } from "../../support/sandbox.js";
import type { Files } from "../../support/sandbox.js";

const example = Object.fromEntries(
  ["base.toml", "dev.yaml", "stage.yaml", "prod.yaml"].map((name) => [
    name,
    fs.readFileSync(`${ROOT}/example-config/${name}`),
  ]),
);

describe("disk and build agree", () => {
  const folders: Record<string, Files> = {
    "the example": example,
    "a bare key over a table that may be null": {
      "base.yaml": "a: { b: 1 }",
      "dev.yaml": "a: null",
      "prod.yaml": "a:",
    },
    "a bare key over a table with a rule": chain("a: { b: 1 } # @required", "a:"),
    "merged lists, unset keys and units": chain(
      "a: [1] # @merge append\nb: 1\nt: 30s # @type duration\nv: 1.10 # @type string\nu: ${key:t}ms",
      "a: [2]\npp_unset: [b]",
    ),
    "a node-config folder": {
      "default.json": '{"a":1,"b":{"c":2}}',
      "production.json": '{"b":{"c":3}}',
      "test.ini": "a=7",
    },
    sections: {
      ...settings({ layout: "sections" }),
      "a.toml": "[default]\nx = 1\n[prod]\nx = 2\n[dev]\ny = 1",
      "b.toml": "[default]\nx = 3",
    },
    "sections with files that only import": {
      ...settings({ layout: "sections" }),
      "a.yaml": "pp_imports: [z.yaml, y.yaml]",
      "y.yaml": "pp_imports: more/m.yaml\ndefault: { x: 1 }\nprod: { x: 2 }",
      "z.yaml": "prod: { x: 3 }",
      "more/m.yaml": "pp_imports: n.yaml",
      "more/n.yaml": "default: { n: 1 }",
    },
    globs: {
      "dev.yaml": "pp_imports: ['conf.d/*', 'none/*.yaml', z.yaml]",
      "prod.yaml": "pp_imports: [z.yaml, 'conf.d/**/*.{yaml,toml}']",
      "z.yaml": "l: [z] # @merge append",
      "conf.d/1.toml": "l = ['1']",
      "conf.d/[2].yaml": "l: ['2']",
      "conf.d/[sub]/3.yaml": "pp_imports: '*.json'\nl: ['3']",
      "conf.d/[sub]/4.json": '{"l":["4"]}',
    },
    "sections with a glob that matches a file which only imports": {
      ...settings({ layout: "sections" }),
      "a.yaml": "pp_imports: 'd/*.yaml'\nprod:\n  l: [a] # @merge append",
      "d/1.yaml": "pp_imports: ../more/m.yaml",
      "d/2.yaml": "default: { l: ['2'] }",
      "more/m.yaml": "default: { l: [m] }",
    },
    "no interpolation": { ...settings({ interpolate: false }), ...chain("a: ${b") },
  };
  test.each(Object.entries(folders))("on %s", async (_, folder) => {
    const app = await build(folder);
    const empty = sandbox().dir;
    const outcome = (options: object) => {
      try {
        const config = app.load({}, options);
        const origins = config.paths().map(config.explain);
        // Only a file that is read from disk has a path.
        const withoutPaths = JSON.stringify(origins, (key, value) =>
          key === "path" ? undefined : value,
        );
        return [config.values, config.layers, withoutPaths];
      } catch (thrown) {
        return String(thrown).replaceAll(`${app.dir}/`, "").split("\n").sort();
      }
    };
    for (const { name: environment } of app.definition.environments) {
      for (const dir of [app.dir, empty])
        expect(outcome({ environment, sources: [files({ dir })] })).toEqual(
          outcome({ environment }),
        );
    }
  });
});

test("a disk file may use placeholders that the generated file has none of", async () => {
  const app = await build(chain("port: 1"));
  app.write(chain("port: 1", "port: ${PORT}"));
  expect(
    app.load({ PORT: "9" }, { sources: [files({ dir: pathToFileURL(app.dir) })] }).get("port"),
  ).toBe(9);
});

describe("entry", () => {
  const folder = { "default.yaml": "a: 1\nb: 1", "prod.yaml": "b: 2", "dev.yaml": "b: 3" };
  test.each([
    ["with no imports extends the environment", "a: 5", { a: 5, b: 2 }],
    ["that imports an environment gets its base too", "pp_imports: dev.yaml", { a: 1, b: 3 }],
    ["that imports a base gets only that", "pp_imports: default.yaml", { a: 1, b: 1 }],
  ])("%s", async (_, site, values) => {
    const app = await build(folder);
    const { dir } = sandbox({ "site.yaml": site });
    for (const entry of ["site.yaml", `${dir}/site.yaml`])
      expect(app.load({}, { sources: [files({ dir, entry })] }).values).toEqual(values);
  });

  test("is taken from the first folder that has it", async () => {
    const app = await build(folder);
    const dir = [
      `${app.root}/none`,
      ...[{}, { "s.yaml": "a: 7" }, { "s.yaml": "a: 8" }].map((each) => sandbox(each).dir),
    ];
    expect(app.load({}, { sources: [files({ dir, entry: "s.yaml" })] }).get("a")).toBe(7);
  });

  test.each([
    [{ dir: "none" }, "There is no folder"],
    [{ dir: "config", entry: "none.yaml" }, "There is no none.yaml"],
  ])("%o is an error unless optional", async (given, message) => {
    const app = await build(folder);
    const options = { ...given, dir: `${app.root}/${given.dir}` };
    expect(() => app.load({}, { sources: [files(options)] })).toThrow(message);
    expect(app.load({}, { sources: [files({ ...options, optional: true })] }).get("b")).toBe(2);
  });
});

test.each([
  ["dev", ["local.yaml", "local-dev.yaml"]],
  ["test", ["test.local.json"]],
  ["prod", ["local-prod.toml", "prod.local.yaml"]],
])("%s gets its own private files last", async (environment, names) => {
  const app = await build({
    "default.yaml": "a: 1",
    "dev.yaml": "",
    "test.yaml": "",
    "prod.yaml": "",
  });
  app.write({
    "local.yaml": "a: 2",
    "local-dev.yaml": "a: 3",
    "test.local.json": '{"a":4}',
    "local-prod.toml": "a=5",
    "prod.local.yaml": "a: 6",
    "local.yaml~": "[",
  });
  expect(app.load({}, { environment, sources: [files({ dir: app.dir })] }).layers.slice(2)).toEqual(
    names,
  );
});

describe("secrets", () => {
  const folder = {
    "dev.yaml": "db:\n  key: dev-only # @secret @alias db.old",
    "prod.yaml": "pp_imports: dev.yaml",
  };

  test.each([
    "db: { key: dev-only }",
    "db: { KEY: dev-only }",
    "db: { old: dev-only }",
    "db:\n  key: ${K:-dev-only}",
    `db: '{"key":"dev-only"}'`,
  ])("of a local file do not reach prod: %s", async (dev) => {
    const app = await build(folder);
    app.write({ "dev.yaml": dev });
    const sources = [files({ dir: app.dir })];
    expect(app.load({ APP_ENV: "dev" }, { sources }).get("db.key")).toBe("dev-only");
    expect((await failure(() => app.load({}, { sources }))).issues).toMatchObject([
      { key: "db.key" },
    ]);
  });

  test("may stand in any other file", async () => {
    const app = await build(folder);
    app.write({ "prod.yaml": "pp_imports: dev.yaml\ndb: { key: real }" });
    expect(app.load({}, { sources: [files({ dir: app.dir })] }).get("db.key")).toBe("real");
  });

  test("that only a deployed file tags are masked, also in errors", async () => {
    const app = await build(chain("a: x\nn: 1\nl: [x] # @merge append\nt: { b: x, c: x }"));
    const sources = [files({ dir: app.dir })];
    app.write({
      "prod.local.yaml":
        "a: hush # @secret\nl:\n  - hush # @secret\nt:\n  b: hush # the @secret one\n  c: open",
    });
    const config = app.load({}, { sources });
    expect(config.values).toEqual({
      a: "hush",
      n: 1,
      l: ["x", "hush"],
      t: { b: "hush", c: "open" },
    });
    expect(inspect([config, config.explain("t.b")], { depth: 9 })).not.toContain("hush");
    expect(config.explain("t.b")).toMatchObject({ file: "prod.local.yaml", line: 5 });
    expect(config.explain("t.c").value).toBe("open");
    app.write({ "prod.local.yaml": "n: hush # @secret" });
    expect((await failure(() => app.load({}, { sources }))).message).toContain(
      "but is a secret value",
    );
  });
});

test("an asynchronous format needs loadAsync", async () => {
  const app = await build(chain("a: 1"));
  app.write({ "site.kv": "5" });
  const formats = [
    {
      name: "kv",
      extensions: ["kv"],
      parse: (content: string) => Promise.resolve({ a: +content }),
    },
  ];
  const sources = [files({ dir: app.dir, entry: "site.kv", formats })];
  expect(() => app.load({}, { sources })).toThrow("Use loadAsync()");
  expect((await loadAsync(app.definition, { environment: "prod", sources })).get("a")).toBe(5);
});

test("a folder that changes during a read is read again", async () => {
  const app = await build(chain("a: 1\nb: 1"));
  app.write({ "site.kv": "1" });
  const parse = (content: string) => {
    if (content === "1") app.write({ "site.kv": "2", "base.yaml": "a: 2\nb: 2" });
    return { a: +content };
  };
  const source = files({
    dir: app.dir,
    entry: "site.kv",
    formats: [{ name: "kv", extensions: ["kv"], parse }],
  });
  expect(app.load({}, { sources: [source] }).values).toEqual({ a: 2, b: 2 });
});

test("text reads a string or buffer, and expands it only when asked", async () => {
  const app = await build(chain("a: x\nn: 1"));
  const load = (...args: Parameters<typeof text>) =>
    app.load({ V: "v" }, { sources: [text(...args)] });
  expect(load(Buffer.from("n = 2"), { format: "toml" }).explain("n")).toMatchObject({
    value: 2,
    source: "text",
    line: 1,
  });
  expect(load('{"a":"${V}"}').get("a")).toBe("${V}");
  expect(load("a: ${V}", { interpolate: true }).get("a")).toBe("v");
  expect(load(undefined).get("a")).toBe("x");
  expect(() => load("\nn: many", { name: "inline.yaml" })).toThrow(
    "inline.yaml:2: n must be a number",
  );
  expect(() => load("pp_imports: a.yaml")).toThrow("needs a folder");
});

test.each([
  ["linux", {}, "/h/.config/app"],
  ["linux", { XDG_CONFIG_HOME: "/x" }, "/x/app"],
  ["linux", { XDG_CONFIG_HOME: "x" }, "/h/.config/app"],
  ["darwin", {}, "/h/Library/Application Support/app"],
  ["win32", { APPDATA: "C:\\Data" }, "C:\\Data\\app"],
  ["win32", {}, "\\h\\AppData\\Roaming\\app"],
])("the user's folder on %s with %o", (platform, env, folder) => {
  expect(configDirOn({ platform, env, home: "/h" }, "app")).toBe(folder);
});

test("a file with the stem of a chain file warns if it is not read", async () => {
  const app = await build({ "sub/b.yaml": "a: 1", "prod.yaml": "pp_imports: sub/b.yaml" });
  const { dir } = sandbox({
    "prod.yml": "a: 2",
    "sub/b.json": "{}",
    "prod.md": "",
    "prod.env": "",
    "other.yml": "",
  });
  expect(app.load({}, { sources: [files({ dir })] }).warnings).toMatchObject([
    {
      code: "file-not-read",
      file: `${dir}/prod.yml`,
      message: "It is not read, because the chain names prod.yaml.",
    },
    { code: "file-not-read", file: `${dir}/sub/b.json` },
  ]);
  const importing = sandbox({ "prod.yaml": "pp_imports: prod.yml", "prod.yml": "a: 2" });
  expect(app.load({}, { sources: [files({ dir: importing.dir })] }).warnings).toEqual([]);
});

test("the first folder's private file wins, whatever its format", async () => {
  const app = await build({ "dev.yaml": "a: 0\nb: 0" });
  const first = sandbox({ "local.yaml": "a: 1" }).dir;
  const second = sandbox({ "local.json": '{"a":2,"b":2}', "local.yaml": "a: 3" }).dir;
  const sources = [files({ dir: [first, second] })];
  expect(app.load({ APP_ENV: "dev" }, { sources }).values).toEqual({ a: 1, b: 2 });
});

test.each(["port: 7", "default: { port: 6 }\nprod: { port: 7 }"])(
  "in the sections layout, text and a flag's file may be %j",
  async (content) => {
    const app = await build({
      ...settings({ layout: "sections" }),
      "a.yaml": "default: { port: 1 }\nprod: { port: 2 }",
    });
    const other = sandbox({
      "x.yaml": `pp_imports: y.yaml\n${content}`,
      "y.yaml": "prod: { port: 3 }",
    });
    const flag = flags(["--config", `${other.dir}/x.yaml`], { configFlag: "config" });
    for (const source of [text(content), flag])
      expect(app.load({}, { sources: [source] }).get("port")).toBe(7);
  },
);
