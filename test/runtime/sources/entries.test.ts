// A command-line tool's own config: entries that are found by name, stack, and select.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { loadAsync, type Source } from "../../../runtime/core/index.js";
import { directory, dotenv, files, flags, secretFiles, watch } from "../../../runtime/node.js";
import {
  build,
  chain,
  failure,
  ROOT,
  sandbox,
  settings,
  writeFiles,
  type Files,
} from "../../support/sandbox.js";

const FOLDER = {
  ...chain("a: 0\nb: 0\nl: [base] # @merge append", "l: [prod]"),
  "dev.yaml": "pp_imports: [base.yaml]\nl: [dev]",
};
const UNSELECTED = { APP_ENV: undefined };
const KV = { name: "kv", extensions: [".KV"], parse: (text: string) => ({ a: +text }) };

/** A `files()` with the entry `app`, in a new folder that holds `content`. */
function entryIn(content: Files, options: object = {}) {
  return files({ dir: sandbox(content).dir, entry: "app", ...options });
}

describe("several files()", () => {
  const prod = "pp_imports: [prod.yaml]\n";
  test.each<[string, Files, Files, string[]]>([
    ["of one name", { "app.yaml": "l: [etc]" }, { "app.yaml": "l: [home]" }, ["etc", "home"]],
    [
      "that both import the chain",
      { "app.yaml": `${prod}l: [etc]` },
      { "app.yaml": `${prod}l: [home]` },
      ["etc", "home"],
    ],
    ["of which the first is missing", {}, { "app.toml": "l = ['home']" }, ["home"]],
    ["of which the last is missing", { "app.toml": "l = ['etc']" }, {}, ["etc"]],
    [
      "that each import their own file of one name",
      { "app.yaml": "pp_imports: x.yaml\nl: [etc]", "x.yaml": "l: [x1]" },
      { "app.yaml": "pp_imports: x.yaml\nl: [home]", "x.yaml": "l: [x2]" },
      ["x1", "etc", "x2", "home"],
    ],
    [
      "that each have drop-ins and a private file",
      { "app.yaml": "pp_imports: 'd/*'", "d/1.yaml": "l: [d1]", "local-prod.yaml": "l: [p1]" },
      { "app.yaml": "pp_imports: 'd/*'", "d/1.yaml": "l: [d2]", "local-prod.yaml": "l: [p2]" },
      ["d1", "p1", "d2", "p2"],
    ],
  ])("apply the chain once, and then entries %s", async (_, etc, home, added) => {
    const app = await build(FOLDER);
    const sources = [etc, home].map((content) => entryIn(content, { optional: true }));
    const config = app.load({}, { sources });
    expect(config.get("l")).toEqual(["base", "prod", ...added]);
    expect(config.warnings).toEqual([]);
    expect(config.with({ a: 1 }).get("l")).toEqual(["base", "prod", ...added]);
    expect(app.load({}, { sources }).values).toEqual(config.values);
  });

  test.each([0, 1, 2])("take the chain from one with no entry, at place %i", async (place) => {
    const app = await build({ ...FOLDER, ...settings({ embed: false }) });
    app.write({ "prod.yaml": "pp_imports: base.yaml\nl: [edited]" });
    const entries = ["etc", "home"].map((name) => entryIn({ "app.yaml": `l: [${name}]` }));
    const sources = entries.toSpliced(place, 0, files({ dir: app.dir }));
    expect(app.load({}, { sources }).get("l")).toEqual(["base", "edited", "etc", "home"]);
  });

  test("in one folder apply its private files once, and last", async () => {
    const app = await build(FOLDER);
    const { dir } = sandbox({
      "a.yaml": "l: [a]",
      "a.json": '{"l":["b"]}',
      "local-prod.yaml": "l: [p]",
    });
    const config = app.load(
      {},
      { sources: ["a.yaml", "a.json"].map((entry) => files({ dir, entry })) },
    );
    expect(config.get("l")).toEqual(["base", "prod", "a", "b", "p"]);
    expect(config.warnings).toEqual([]);
  });

  test("put a later entry on top of a chain file of the same name", async () => {
    const app = await build({ "app.yaml": "a: 0\nb: 0" });
    const sources = [files({ dir: app.dir }), entryIn({ "app.yaml": "b: 2" })];
    expect(app.load(UNSELECTED, { sources }).values).toEqual({ a: 0, b: 2 });
  });

  test("put even an entry's default section, or its bare keys, on top", async () => {
    const app = await build({
      ...settings({ layout: "sections" }),
      "all.yaml": "default: { a: 0, b: 0, c: 0 }\nprod: { a: 1, b: 1, c: 1 }",
    });
    const sources = [
      entryIn({ "app.yaml": "default: { a: 2 }\nprod: { b: 2 }" }),
      entryIn({ "app.yaml": "b: 3" }),
    ];
    expect(app.load({}, { sources }).values).toEqual({ a: 2, b: 3, c: 1 });
  });

  test("keep their order when the first has to wait", async () => {
    const app = await build(FOLDER);
    const formats = [{ ...KV, parse: (text: string) => Promise.resolve({ l: [text] }) }];
    const sources = [
      entryIn({ "app.kv": "etc" }, { formats }),
      entryIn({ "app.yaml": "l: [home]" }),
    ];
    const config = await loadAsync(app.definition, { environment: "prod", sources });
    expect(config.get("l")).toEqual(["base", "prod", "etc", "home"]);
  });

  test("report each one's error once", async () => {
    const app = await build(FOLDER);
    app.write({ "base.yaml": "a: [" });
    const sources = [files({ dir: app.dir }), entryIn({ "app.yaml": "b: [" })];
    const { issues } = await failure(() => app.load({}, { sources }));
    expect(issues.map(({ file }) => file)).toEqual(["base.yaml", "app.yaml"]);
  });

  describe("that cannot see each other, as in an old standalone file,", () => {
    const unseen = (source: Source): Source => ({
      name: "files",
      kind: "chain",
      read: (context) => source.read({ ...context, sources: undefined }),
    });

    test("still stack their entries", async () => {
      const app = await build(FOLDER);
      const sources = ["etc", "home"].map((name) =>
        unseen(entryIn({ "app.yaml": `l: [${name}]` })),
      );
      expect(app.load({}, { sources }).get("l")).toEqual(["base", "prod", "etc", "home"]);
    });

    test("still read a later one's chain from disk", async () => {
      const app = await build(FOLDER);
      app.write({ "prod.yaml": "pp_imports: base.yaml\na: 7" });
      const sources = [entryIn({}, { optional: true }), files({ dir: app.dir })].map(unseen);
      expect(app.load({}, { sources }).get("a")).toBe(7);
    });
  });
});

describe("an entry with the name of a tool's defaults", () => {
  const defaults = "t: { a: 0, b: 0 }\nl: [x] # @merge append";

  test.each([
    ["goes on top if it is partial", "t: { a: 1 }\nl: [y]", { t: { a: 1, b: 0 }, l: ["x", "y"] }],
    ["goes on top if it is whole too", defaults, { t: { a: 0, b: 0 }, l: ["x", "x"] }],
  ])("%s", async (_, content, values) => {
    const app = await build({ "app.yaml": defaults });
    const first = entryIn({ "app.yaml": content });
    for (const sources of [[first], [first, entryIn({ "app.yaml": "" })]])
      expect(app.load(UNSELECTED, { sources }).values).toEqual(values);
  });
});

describe("an entry with no extension", () => {
  test.each<[string, Files]>([
    [
      "in any format",
      { "app.ini": "a=1", "app.local.yaml": "a: 2", "app.yaml~": "", "app.md": "" },
    ],
    ["in a format of the app's own", { "app.kv": "1" }],
    ["by its very name first", { app: "a: 1", "app.yaml": "a: 2" }],
    ["beside a folder of its name", { "app/x": "", "app.yaml": "a: 1" }],
    ["beside a script of its name", { app: "#!/bin/sh\n", "app.yaml": "a: 1" }],
    ["beside a program of its name", { app: "\x7fELF\0\0\0\0", "app.yaml": "a: 1" }],
  ])("is found %s", async (_, content) => {
    const app = await build(FOLDER);
    expect(app.load({}, { sources: [entryIn(content, { formats: [KV] })] }).get("a")).toBe(1);
  });

  test.each(["app.toml", "app"])("comes from the first folder that has one: %s", async (name) => {
    const app = await build(FOLDER);
    const dir = [{ "app/x": "" }, { [name]: "a = 1" }, { "app.yaml": "a: 2" }].map(
      (each) => sandbox(each).dir,
    );
    const config = app.load({}, { sources: [files({ dir, entry: "app" })] });
    expect(config.get("a")).toBe(1);
    expect(config.warnings).toEqual([]);
  });

  test("is an error if one folder has two, even if optional", async () => {
    const app = await build(FOLDER);
    const sources = [entryIn({ "app.yaml": "", "app.json": "{}" }, { optional: true })];
    expect(() => app.load({}, { sources })).toThrow("could be app.json or app.yaml");
  });

  test("is an error if there is none", async () => {
    const app = await build(FOLDER);
    expect(() => app.load({}, { sources: [entryIn({})] })).toThrow("There is no app in");
  });

  test("is seen by a watch when it and its folder appear", async () => {
    const app = await build(FOLDER);
    const dir = path.join(app.root, "home/shop");
    const sources = [
      entryIn({ "app.yaml": "l: [etc]" }),
      files({ dir, entry: "app", optional: true }),
    ];
    const live = await watch(app.definition, { environment: "prod", sources });
    onTestFinished(live.close);
    writeFiles(dir, { "app.toml": "l = ['home']" });
    await vi.waitFor(
      () => expect(live.current.get("l")).toEqual(["base", "prod", "etc", "home"]),
      20_000,
    );
  });
});

describe("an entry selects the environment", () => {
  const STAGED = {
    ...FOLDER,
    "stage.yaml": "pp_imports: base.yaml",
    "prod.yaml": "pp_imports: stage.yaml",
  };
  test.each<[string, Files, object, string]>([
    ["whose file it imports", { "app.yaml": "pp_imports: prod.yaml" }, {}, "prod"],
    [
      "through another file",
      { "app.yaml": "pp_imports: x.yaml", "x.yaml": "pp_imports: stage.yaml" },
      {},
      "stage",
    ],
    [
      "under NODE_ENV=production",
      { "app.yaml": "pp_imports: stage.yaml" },
      { NODE_ENV: "production" },
      "stage",
    ],
    [
      "unless the variable names one",
      { "app.yaml": "pp_imports: prod.yaml" },
      { APP_ENV: "dev" },
      "dev",
    ],
    ["unless it imports only a base", { "app.yaml": "pp_imports: base.yaml" }, {}, "dev"],
    ["unless it is missing", {}, {}, "dev"],
  ])("%s", async (_, content, env, wanted) => {
    const app = await build(STAGED);
    const sources = [files({ dir: app.dir }), entryIn(content, { optional: true })];
    expect(app.load({ ...UNSELECTED, ...env }, { sources }).environment).toBe(wanted);
  });

  test("but not by a file that all environments start from", async () => {
    const environments = { dev: "base.yaml", prod: ["base.yaml", "prod.yaml"] };
    const app = await build({ ...chain("a: 0"), ...settings({ environments }) });
    const sources = [entryIn({ "app.yaml": "pp_imports: base.yaml" })];
    expect(() => app.load({ ...UNSELECTED, NODE_ENV: "production" }, { sources })).toThrow(
      "APP_ENV is not set",
    );
  });

  test("and two that disagree are an error, which the variable settles", async () => {
    const app = await build(FOLDER);
    const sources = ["prod", "dev"].map((name) =>
      entryIn({ "app.yaml": `pp_imports: ${name}.yaml` }),
    );
    expect(() => app.load(UNSELECTED, { sources })).toThrow(
      /app\.yaml selects prod, but .*app\.yaml selects dev/,
    );
    expect(app.load({}, { sources }).environment).toBe("prod");
  });

  test("or reports why it cannot be read", async () => {
    const app = await build(chain("a: 0"));
    const { issues } = await failure(() =>
      app.load(UNSELECTED, { sources: [entryIn({ "app.yaml": "a: [" })] }),
    );
    expect(issues).toMatchObject([{ code: "syntax", file: "app.yaml", source: "files" }]);
  });

  test.skipIf(process.platform === "win32")("and is read once if it is a pipe", async () => {
    const app = sandbox(FOLDER);
    await app.generate({ out: path.join(app.root, "config.gen.mjs") });
    writeFiles(app.root, {
      "main.mjs": `import { files } from "confold/node";
        import { load } from "./config.gen.mjs";
        const config = load({ env: {}, sources: [files({ dir: "/dev", entry: "stdin" })] });
        console.log(config.environment, config.get("a"));`,
    });
    const line = `printf 'pp_imports: prod.yaml\\na: 5' | "$0" main.mjs`;
    const { stdout } = spawnSync("sh", ["-c", line, process.execPath], { cwd: app.root });
    expect(String(stdout)).toBe("prod 5\n");
  });
});

describe("the path on disk", () => {
  test("is told by explain, for each source that reads a file", async () => {
    const app = await build(chain("a: 0\nb: 0\nc: 0\nd: 0\ne: 0\nf: 0"));
    const { dir } = sandbox({
      "app.yaml": "a: 1",
      "keys/b": "1",
      c: "1",
      ".env": "APP_D=1",
      "flag.yaml": "e: 1",
    });
    const sources = [
      files({ dir: path.relative(".", dir), entry: "app" }),
      directory(`${dir}/keys`),
      secretFiles(),
      dotenv(`${dir}/.env`),
      flags(["--config", `${dir}/flag.yaml`], { configFlag: "config" }),
    ];
    const config = app.load({ APP_C_FILE: `${dir}/c` }, { sources });
    const read = ["app.yaml", "keys/b", "c", ".env", "flag.yaml"].map((name) =>
      path.join(dir, name),
    );
    expect(config.paths().map((key) => config.explain(key).path)).toEqual([...read, undefined]);
    expect(config.explain("a").file).toBe("app.yaml");
  });

  test.each(["a: many", "a: [", "a: -1", "pp_imports: none.yaml", "pp_imports: 1", "a: ${"])(
    "is named by the error for %s",
    async (content) => {
      const app = await build(chain("a: 0 # @min 0"));
      const { dir } = sandbox({ "app.yaml": content });
      const { issues, message } = await failure(() =>
        app.load({}, { sources: [files({ dir, entry: "app" })] }),
      );
      expect(issues[0]).toMatchObject({ file: "app.yaml", path: path.join(dir, "app.yaml") });
      expect(message).toContain(`${path.join(dir, "app.yaml")}:1: `);
    },
  );

  test("follows a variable's name in an error", async () => {
    const app = await build(chain("a: 0"));
    app.write({ ".env": "APP_A=many" });
    const file = path.join(app.dir, ".env");
    expect(() => app.load({}, { sources: [dotenv(file)] })).toThrow(
      `env:APP_A (${file}): a must be`,
    );
  });
});

test.each([
  ["default.json", {}, 2],
  ["app.json", {}, 2],
  ["default.json", { NODE_ENV: "production" }, 1],
  ["live.json", {}, 1],
])("local.json beside a lone %s, with %o, gives %i", async (name, env, value) => {
  const app = await build({ [name]: '{"a":1}', "local.json": '{"a":2}' });
  expect(app.load({ ...UNSELECTED, ...env }, { sources: [files({ dir: app.dir })] }).get("a")).toBe(
    value,
  );
  expect(app.warned).toContain(
    name === "live.json" ? "name it local-live." : "applies it at load, unless",
  );
});

test("a standalone file of the first release stacks two entries", async () => {
  const app = sandbox();
  const copy = path.join(app.root, "standalone.gen.ts");
  fs.copyFileSync(path.join(ROOT, "test/fixtures/first-release/standalone.gen.ts"), copy);
  const { load } = await import(copy);
  const sources = [
    entryIn({ "app.yaml": "tags: [etc]" }),
    entryIn({ "app.toml": "tags = ['home']" }),
  ];
  const env = { APP_ENV: "prod", APP_PASSWORD: "given" };
  expect(load({ env, sources }).get("tags")).toEqual(["a", "b", "etc", "home"]);
});

test.each([
  [{}, "app", 1],
  [{ NODE_ENV: "test" }, undefined, 1],
  [{ NODE_ENV: "uat" }, undefined, 1],
  [{ NODE_ENV: "development" }, undefined, 2],
])(
  "a lone folder with local.yaml, under %o and the entry %s, gives %i",
  async (env, entry, value) => {
    const app = await build({ "default.yaml": "a: 1" });
    const sources = [entryIn({ "local.yaml": "a: 2" }, { entry, optional: true })];
    expect(app.load({ ...UNSELECTED, ...env }, { sources }).get("a")).toBe(value);
  },
);

test("an entry selects no local environment in a deployed process", async () => {
  const app = await build(FOLDER);
  const sources = [entryIn({ "app.yaml": "pp_imports: dev.yaml" })];
  expect(() => app.load({ ...UNSELECTED, NODE_ENV: "production" }, { sources })).toThrow(
    "NODE_ENV is production",
  );
});

test("the entry's exact name wins in any folder, even with a #! line", async () => {
  const app = await build(FOLDER);
  const dir = [
    sandbox({ "app.json": '{"a":1}' }).dir,
    sandbox({ app: "#!/usr/bin/env app\na: 2" }).dir,
  ];
  expect(app.load({}, { sources: [files({ dir, entry: "app" })] }).get("a")).toBe(2);
});

test("each entry's drop-ins go on top of a chain that has the same glob", async () => {
  const app = await build({ "prod.yaml": "pp_imports: 'd/*'\nl: [prod] # @merge append" });
  const source = (name: string) =>
    entryIn({ "app.yaml": "pp_imports: 'd/*'", "d/1.yaml": `l: [${name}]` });
  expect(app.load({}, { sources: [source("etc")] }).get("l")).toEqual(["prod", "etc"]);
  const sources = [source("etc"), source("home")];
  expect(app.load({}, { sources }).get("l")).toEqual(["prod", "etc", "home"]);
});

test("an optional files() that finds nothing changes nothing", async () => {
  const app = await build(FOLDER);
  const present = entryIn({ "app.yaml": "pp_imports: base.yaml\nl: [app]" });
  const absent = entryIn({}, { optional: true });
  for (const sources of [[present], [absent, present], [present, absent]])
    expect(app.load({}, { sources }).get("l")).toEqual(["base", "app"]);
});

test.each([
  ["config", ["built", "user"]],
  ["config.yaml", ["user"]],
])("the entry %s, with the name of the defaults, gives %o", async (entry, wanted) => {
  const app = await build({ "config.yaml": "l: [built] # @merge append" });
  const sources = [entryIn({ "config.yaml": "l: [user]" }, { entry })];
  expect(app.load(UNSELECTED, { sources }).get("l")).toEqual(wanted);
});
