// Saving to a file that the caller names, and in a format of the app's own.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { files, readConfigFile, saveValue, type Format } from "../../../runtime/node.js";
import { build, chain, failure, ROOT, sandbox, settings } from "../../support/sandbox.js";

const FOLDER = {
  ...chain(
    "db:\n  port: 1 # @min 1\ntoken: '' # @secret @optional\nl: [a]",
    "db:\n  port: 5 # @max 9",
  ),
  "dev.yaml": "pp_imports: [base.yaml]",
};

describe("a user's own file", () => {
  test.each(["yaml", "toml", "json", "jsonc", "json5", "ini", "properties", "env"])(
    "is created as .%s, with its folder",
    async (extension) => {
      const app = await build(FOLDER);
      const where = { dir: path.join(app.root, "home/shop"), entry: `shop.${extension}` };
      expect(await saveValue(app.definition, "token", "t", where)).toEqual({
        file: where.entry,
        written: true,
      });
      await saveValue(app.definition, "l", ["x", "y"], where);
      expect(app.load({}, { sources: [files(where)] }).values).toEqual({
        db: { port: 5 },
        token: "t",
        l: ["x", "y"],
      });
      expect(fs.readdirSync(where.dir)).toEqual([where.entry]);
    },
  );

  test.each([
    [{ "shop.toml": "# Mine.\n" }, "shop.toml"],
    [{}, "shop.yaml"],
  ])("with no extension, among %o, is %s", async (content, file) => {
    const app = await build(FOLDER);
    const { dir } = sandbox(content);
    expect((await saveValue(app.definition, "db.port", 2, { dir, entry: "shop" })).file).toBe(file);
    expect(readConfigFile(path.join(dir, file))).toEqual({ db: { port: 2 } });
  });

  test.skipIf(process.platform === "win32")("is private if it starts with a secret", async () => {
    const app = await build(FOLDER);
    await saveValue(app.definition, "token", "t", {
      dir: app.root,
      entry: "shop.yaml",
      environment: "prod",
    });
    expect(fs.statSync(path.join(app.root, "shop.yaml")).mode & 0o777).toBe(0o600);
  });

  test("leaves no folder behind if the value is refused", async () => {
    const app = await build(FOLDER);
    const dir = path.join(app.root, "home");
    const { issues } = await failure(() =>
      saveValue(app.definition, "db.port", 0, { dir, entry: "shop.json" }),
    );
    expect(issues).toMatchObject([{ code: "rule", key: "db.port" }]);
    expect(fs.existsSync(dir)).toBe(false);
  });

  test("is checked in the environment that it selects", async () => {
    const app = await build(FOLDER);
    const { dir } = sandbox({ "shop.yaml": "pp_imports: prod.yaml\n" });
    await expect(saveValue(app.definition, "db.port", 10, { dir, entry: "shop" })).rejects.toThrow(
      "at most 9",
    );
  });

  test("may have the name of a tool's defaults", async () => {
    const app = await build({
      "config.yaml": "a: 1 # @rule self <= config.b\nb: 5\ntoken: '' # @secret @optional",
    });
    const where = { dir: sandbox().dir, entry: "config" };
    await saveValue(app.definition, "a", 2, where);
    await saveValue(app.definition, "token", "t", where);
    await expect(saveValue(app.definition, "a", 6, where)).rejects.toThrow("config.b");
    expect(app.load({ APP_ENV: "config" }, { sources: [files(where)] }).values).toEqual({
      a: 2,
      b: 5,
      token: "t",
    });
    await saveValue(app.definition, "b", 6, where);
    await saveValue(app.definition, "token", "new", where);
    const byCommand = path.join(app.root, "home/config.yaml");
    expect((await app.cli(["set", "a", "6", "--file", byCommand])).stderr).toContain("config.b");
    expect((await app.cli(["set", "a", "3", "--file", byCommand])).code).toBe(0);
    const inFolder = { ...where, dir: app.dir };
    await expect(saveValue(app.definition, "token", "t", inFolder)).rejects.toThrow("is a secret");
  });

  test("needs no chain beside it when none is embedded", async () => {
    const app = await build({ ...FOLDER, ...settings({ embed: false }) });
    const where = { dir: sandbox().dir, entry: "shop" };
    await saveValue(app.definition, "db.port", 2, where);
    expect(app.load({}, { sources: [files({ dir: app.dir }), files(where)] }).get("db.port")).toBe(
      2,
    );
  });

  test("is not created where it would replace an embedded file", async () => {
    const app = await build(FOLDER);
    const { dir } = sandbox();
    await expect(
      saveValue(app.definition, "db.port", 2, { dir, entry: "base.yaml" }),
    ).rejects.toThrow("would replace");
    expect(fs.readdirSync(dir)).toEqual([]);
  });

  test.each([
    [{}, { prod: { a: 3 } }],
    [{ "shop.yaml": "b: 2\n" }, { b: 2, a: 3 }],
  ])("in the sections layout, from %o, becomes %o", async (content, wanted) => {
    const app = await build({
      ...settings({ layout: "sections" }),
      "all.yaml": "default: { b: 0 }\nprod: { a: 1 }",
    });
    const where = { dir: sandbox(content).dir, entry: "shop" };
    await saveValue(app.definition, "a", 3, { ...where, environment: "prod" });
    expect(readConfigFile(path.join(where.dir, "shop.yaml"))).toEqual(wanted);
    expect(app.load({}, { sources: [files(where)] }).get("a")).toBe(3);
  });
});

describe("a shared file", () => {
  const WITH_GLOB = {
    ...chain("a: 1\ntoken: '' # @secret"),
    "prod.yaml": "pp_imports: [base.yaml, 'd/*']\nb: 1 # @rule self <= config.a",
  };

  test("is checked in every environment that reads it", async () => {
    const app = await build({ ...WITH_GLOB, "dev.yaml": "pp_imports: base.yaml" });
    const where = { dir: app.dir, entry: "base.yaml" };
    await expect(saveValue(app.definition, "a", 0, where)).rejects.toThrow("config.a");
    await saveValue(app.definition, "a", 2, where);
    expect(app.read("base.yaml")).toContain("a: 2");
  });

  test("may be a new drop-in, which takes no literal secret", async () => {
    const app = await build(WITH_GLOB);
    const where = { dir: app.dir, entry: "d/new.yaml" };
    await expect(saveValue(app.definition, "token", "t", where)).rejects.toThrow("is a secret");
    await expect(saveValue(app.definition, "a", 0, where)).rejects.toThrow("config.a");
    await saveValue(app.definition, "a", 2, where);
    expect(app.read("d/new.yaml")).toBe("a: 2\n");
  });
});

describe("set --file", () => {
  test("writes a shared file, and says who reads it", async () => {
    const app = sandbox(FOLDER);
    const { stdout } = await app.cli(["set", "db.port", "2", "--file", "base.yaml", "--json"]);
    expect(JSON.parse(stdout)).toMatchObject({
      file: "base.yaml",
      environment: "dev",
      inheritedBy: ["prod"],
    });
    expect(app.read("base.yaml")).toContain("port: 2 # @min 1");
  });

  test.each(["../home/shop/shop.json", "local.yaml"])(
    "creates %s, which needs no generating",
    async (name) => {
      const app = sandbox(FOLDER);
      const file = path.join(app.dir, name);
      expect((await app.cli(["set", "db.port", "0", "--file", file])).stderr).toContain(
        "at least 1",
      );
      const { stdout } = await app.cli(["set", "token", "hunter2", "--file", file]);
      expect(stdout).not.toMatch(/generate|hunter2/);
      expect(readConfigFile(file)).toEqual({ token: "hunter2" });
    },
  );

  test.each([
    [["token", "t", "--file", "prod.yaml"], "is a secret"],
    [["token", "t", "--file", "eu.yaml"], "is a secret"],
    [["db.port", "2", "--file", "notes.txt"], "Only files that end in"],
    [["db.port", "2", "--file", "."], "is a folder"],
    [["db.port", "2", "--file", "dev.yaml", "--env", "prod"], "prod does not read dev.yaml"],
  ])("refuses %j", async (args, message) => {
    const app = sandbox(FOLDER);
    expect((await app.cli(["set", ...args])).stderr).toContain(message);
    expect(fs.readdirSync(app.dir).map(app.read)).toEqual([
      FOLDER["base.yaml"],
      FOLDER["dev.yaml"],
      FOLDER["prod.yaml"],
    ]);
  });
});

describe("a format with stringify", () => {
  const typed: Format = {
    name: "j",
    extensions: ["j"],
    parse: JSON.parse,
    stringify: (data) => Promise.resolve(JSON.stringify(data)),
  };
  const pairs: Format = {
    name: "pairs",
    extensions: ["j"],
    untyped: true,
    parse: (text) => Object.fromEntries(new URLSearchParams(text)),
    stringify: (data) => String(new URLSearchParams(data as Record<string, string>)),
  };

  test.each([
    [typed, '{"a":2,"l":["x,y","z"]}'],
    [pairs, "a=2&l=%5B%22x%2Cy%22%2C%22z%22%5D"],
  ])("writes a new file and an existing one: %#", async (format, text) => {
    const app = await build(chain("a: 1\nl: [a]"));
    const where = { dir: app.root, entry: "shop.j", formats: [format] };
    const save = (key: string, value: unknown) =>
      saveValue(app.definition, key, value, { ...where, environment: "prod" });
    await save("a", 2);
    await save("l", ["x,y", "z"]);
    expect((await save("a", 2)).written).toBe(false);
    expect(app.read("../shop.j")).toBe(text);
    expect(app.load({}, { sources: [files(where)] }).values).toEqual({ a: 2, l: ["x,y", "z"] });
  });

  test.each<[Partial<Format>, string]>([
    [{ stringify: ({ a }) => JSON.stringify({ a }) }, "does not read back the same"],
    [{ stringify: () => Promise.reject(new Error("hunter2")) }, "failed, or gave no text"],
    [{}, "a stringify function"],
  ])("that is faulty or missing changes nothing: %#", async (part, message) => {
    const app = await build(chain("a: 1\nb: 1"));
    const home = sandbox({ "shop.j": '{"b":2}' });
    const formats = [{ name: "j", extensions: ["j"], parse: JSON.parse, ...part }];
    const options = { dir: home.dir, entry: "shop", formats, environment: "prod" };
    const thrown = await failure(() => saveValue(app.definition, "a", 2, options));
    expect(thrown.message).toContain(message);
    expect(thrown.message).not.toContain("hunter2");
    expect(home.read("shop.j")).toBe('{"b":2}');
  });
});

test.each(["staging.yaml", "base.yaml"])("prod's secret is refused for %s", async (entry) => {
  const app = await build(FOLDER);
  const where = { dir: app.dir, entry, environment: "prod" };
  const { issues } = await failure(() => saveValue(app.definition, "token", "t", where));
  expect(issues).toMatchObject([{ code: "committed-secret" }]);
});

test.skipIf(process.platform === "win32")(
  "a user's file is private from its first save",
  async () => {
    const app = await build(FOLDER);
    await saveValue(app.definition, "db.port", 2, { dir: app.root, entry: "shop.yaml" });
    expect(fs.statSync(path.join(app.root, "shop.yaml")).mode & 0o777).toBe(0o600);
  },
);

test.each(["", "sub/", "."])("the entry %j is refused", async (entry) => {
  const app = await build(FOLDER);
  await expect(saveValue(app.definition, "db.port", 2, { dir: app.root, entry })).rejects.toThrow(
    "names no file",
  );
});

test.each([
  ["local.yaml", "prod does not read local.yaml"],
  [".env", "holds variables"],
])("set refuses %s, which would not apply", async (file, reason) => {
  const app = await build(FOLDER);
  const { stderr } = await app.cli(["set", "db.port", "2", "--file", file, "--env", "prod"]);
  expect(stderr).toContain(reason);
  expect(fs.existsSync(path.join(app.dir, file))).toBe(false);
});

test("set refuses a file that no environment would read", async () => {
  const app = await build(FOLDER);
  const { stderr } = await app.cli(["set", "db.port", "2", "--file", "sub/x.yaml", "--env", "dev"]);
  expect(stderr).toContain("No environment would read sub/x.yaml");
});

test("set goes on while another environment's file is locked", async () => {
  const app = await build(FOLDER);
  app.write({ "prod.yaml": "\0GITCRYPT\0abcdefghijkl" });
  const { code, stderr } = await app.cli(["set", "db.port", "2", "--env", "dev"]);
  expect(stderr).toContain("still-encrypted");
  expect(code).toBe(0);
});

test("set --file ./ means the working directory, and not the config folder", async () => {
  const app = await build(FOLDER);
  const set = (file: string) => {
    const argv = [path.join(ROOT, "dist/src/cli/bin.js"), "set", "db.port", "2", "--env", "prod"];
    return spawnSync(process.execPath, [...argv, "--file", file], { cwd: app.root }).status;
  };
  expect(set("./mine.yaml")).toBe(0);
  expect(readConfigFile(path.join(app.root, "mine.yaml"))).toEqual({ db: { port: 2 } });
  expect(set("./prod.yaml")).not.toBe(0);
  expect(readConfigFile(path.join(app.dir, "prod.yaml"))).toMatchObject({ db: { port: 5 } });
});

test("a list as dir is refused", async () => {
  const app = await build(FOLDER);
  const dir = [app.root] as unknown as string;
  await expect(saveValue(app.definition, "db.port", 2, { dir })).rejects.toThrow("a list as dir");
});

test("an entry that is found by name in the config folder is read once", async () => {
  const app = await build({ "base.yaml": "l: [a] # @merge append", "prod.yaml": "l: [b]" });
  const config = app.load({}, { sources: [files({ dir: app.dir, entry: "prod" })] });
  expect(config.get("l")).toEqual(["a", "b"]);
});
