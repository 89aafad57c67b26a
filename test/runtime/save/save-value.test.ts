import fs from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { checkedModel } from "../../../generator/model/analyze.js";
import { files, saveValue, watch } from "../../../runtime/node.js";
import { build, chain, failure, settings, type Files } from "../../support/sandbox.js";

const BASE =
  "port: 1 # @max 99\nwait: 1s # @type duration\nname: x\nkey: '' # @secret @optional @min 4\nl: [1] # @merge append\nt: { a: 1 }\nm: { a: 1 } # @map";

async function open(folder: Files = { ...chain(BASE), "dev.yaml": "pp_imports: base.yaml\n" }) {
  const app = await build(folder);
  const save = (key: string, value: unknown, options = {}) =>
    saveValue(app.definition, key, value, { dir: app.dir, environment: "prod", ...options });
  const reload = (env = {}) => app.load(env, { sources: [files({ dir: app.dir })] });
  return { ...app, save, reload };
}

test("writes the key's type, keeps units, and keeps text as text", async () => {
  const { save, read, reload } = await open();
  expect(await save("port", "8")).toEqual({ file: "prod.yaml", written: true });
  expect(await save("port", 8)).toEqual({ file: "prod.yaml", written: false });
  await save("wait", "2m");
  await save("name", "${HOME} $${x}");
  expect(read("prod.yaml")).toBe(
    'pp_imports: [base.yaml]\nport: 8\nwait: 2m\nname: "$${HOME} $$${x}"\n',
  );
  expect(reload().get("name")).toBe("${HOME} $${x}");
  await save("key", "${KEY}", { interpolate: true });
  expect(reload({ KEY: "long" }).get("key")).toBe("long");
});

test.each<[string, unknown, string, object?]>([
  ["port", 100, "rule"],
  ["port", "many", "invalid-type"],
  ["port", undefined, "invalid-type"],
  ["prot", 1, "unknown-key"],
  ["t", { b: 1 }, "unknown-key"],
  ["l[0]", 2, "usage"],
  ["key", "hush-hush", "committed-secret"],
  ["key", "${K:-hush-hush}", "committed-secret", { interpolate: true }],
  ["name", "${key:none}", "invalid-placeholder", { interpolate: true }],
])("refuses %s = %j, and changes nothing", async (key, value, code, options) => {
  const { save, read, dir, write } = await open();
  write({ "prod.local.yaml": "port: 2" });
  const [before, names] = [read("prod.yaml"), fs.readdirSync(dir)];
  const refusal = await failure(() => save(key, value, options));
  expect(refusal.issues).toMatchObject([{ code }]);
  expect(refusal.message).not.toContain("hush");
  expect([read("prod.yaml"), fs.readdirSync(dir)]).toEqual([before, names]);
});

test("a local file may hold a secret, which errors do not show", async () => {
  const { save, read } = await open();
  await save("key", "hush", { environment: "dev" });
  expect(read("dev.yaml")).toContain("key: hush");
  expect((await failure(() => save("key", "zq", { environment: "dev" }))).message).not.toContain(
    "zq",
  );
});

test("checks the environments that import the file", async () => {
  const { save } = await open({
    "dev.yaml": "a: 1\nb: 1",
    "prod.yaml": "pp_imports: dev.yaml\nb: 5 # @rule self > config.a",
  });
  await expect(save("a", 7, { environment: "dev" })).rejects.toThrow("prod.yaml:2");
});

test("a rule that needs a deploy's secret waits, and the key's other rules do not", async () => {
  const { save } = await open(
    chain("key: '' # @secret\nn: 1 # @max 9 @rule self < size(config.key)"),
  );
  expect((await save("n", 2)).written).toBe(true);
  expect((await failure(() => save("n", 10))).issues).toHaveLength(1);
});

test("mends one of two faults", async () => {
  const { save, write, read } = await open();
  write(chain(BASE, "port: 100\nwait: soon"));
  await save("port", 9);
  expect(read("prod.yaml")).toContain("port: 9");
});

test("writes to the environment's section", async () => {
  const { save, read } = await open({
    ...settings({ layout: "sections" }),
    "a.toml": "[default]\nx = 1\n[prod]\n[dev]\n",
  });
  await save("x", 2);
  expect(read("a.toml")).toBe("[default]\nx = 1\n[prod]\nx = 2\n[dev]\n");
});

test("keeps a link and the file's permissions, and does not create a missing file", async () => {
  const { save, dir, root } = await open();
  fs.renameSync(`${dir}/prod.yaml`, `${root}/real.yaml`);
  await expect(save("port", 2)).rejects.toThrow("prod.yaml: The file does not exist");
  fs.symlinkSync("../real.yaml", `${dir}/prod.yaml`);
  fs.chmodSync(`${root}/real.yaml`, 0o640);
  await save("port", 2);
  expect(fs.readFileSync(`${root}/real.yaml`, "utf8")).toContain("port: 2");
  expect(fs.statSync(`${root}/real.yaml`).mode & 0o777).toBe(0o640);
});

test("overlapping saves all arrive", async () => {
  const { save, reload } = await open();
  await Promise.all(["b", "c", "d", "e"].map((name) => save(`m.${name}`, 2)));
  expect(reload().get("m")).toEqual({ a: 1, b: 2, c: 2, d: 2, e: 2 });
});

test.each<[string, unknown]>([
  ["t", {}],
  ["t", { a: undefined }],
  ["m", ""],
  ["n", { m: {} }],
])("%s = %j leaves the file's keys", async (key, value) => {
  const { save } = await open(
    chain(`${BASE}\nn:\n  m: {} # @map`, "t: { a: 2 }\nm: { b: 2 }\nn: { m: { c: 1 } }"),
  );
  expect((await save(key, value)).written).toBe(false);
});

const DB =
  "db:\n  host: a\n  password: ''\n  pool: 1\n  urls: [a]\n  users: [{ name: a, pass: '' }]\n";

test.each<[string, Files, string, unknown, string]>([
  [
    "an encrypted value",
    chain(DB, "db: { host: '${secret:age:x}' }"),
    "db",
    { host: "hush", pool: 2 },
    "db.host comes from a placeholder",
  ],
  [
    "an inherited variable",
    chain("db: { host: '${H}', pool: 1 }"),
    "db",
    { host: "hush" },
    "db.host comes from a placeholder",
  ],
  [
    "a private file's placeholder",
    { ...chain(DB), "prod.local.yaml": "db: { host: '${secret:h}' }" },
    "db",
    { host: "hush" },
    "db.host comes from a placeholder",
  ],
  [
    "an item's placeholder",
    chain(DB, "db: { urls: [a, '${U}'] }"),
    "db.urls",
    ["hush", "a"],
    "db.urls[1] comes from a placeholder",
  ],
  ["a table's placeholder", chain(DB, "db: ${DB}"), "db.pool", 2, "db comes from a placeholder"],
  ["a telling name", chain(DB), "db", { password: "hush" }, "db.password is a secret"],
  ["a password in a URL", chain(DB), "db", { host: "x://u:hush@h" }, "db.host is a secret"],
  [
    "an item's secret",
    chain(DB),
    "db.users",
    [{ name: "a", pass: "hush" }],
    "db.users[0].pass is a secret",
  ],
  ["the mask", chain(DB), "db.password", "[secret]", "db.password holds [secret]"],
  [
    "the mask in a URL",
    chain(DB),
    "db",
    { urls: ["x://u:[secret]@h"] },
    "db.urls[0] holds [secret]",
  ],
])("a save is refused for %s", async (_, folder, key, value, message) => {
  const { save, read } = await open(folder);
  const refusal = await failure(() => save(key, value));
  expect(refusal.message).toContain(message);
  expect(refusal.message).not.toContain("hush");
  expect(read("prod.yaml")).toBe(folder["prod.yaml"]);
});

test("a loaded table can be saved again, and its secrets stay where they are", async () => {
  const { save, read, reload } = await open(
    chain("db: { password: hush, pool: 1 }", "users: [{ name: a, pass: own }]"),
  );
  await save("db", { ...(reload().get("db") as object), pool: 2 });
  await save("users", [{ name: "b", pass: "" }, ...(reload().get("users") as object[])]);
  expect(read("prod.yaml")).not.toContain("hush");
  expect(reload().values).toEqual({
    db: { password: "hush", pool: 2 },
    users: [
      { name: "b", pass: "" },
      { name: "a", pass: "own" },
    ],
  });
});

test("a key that is named, or a placeholder, may replace a placeholder", async () => {
  const { save, reload } = await open(
    chain(DB, "db: { host: '${H}', password: '${P}', urls: ['${U}'] }"),
  );
  await save("db.password", "new");
  await save("db", { host: "${H2}", urls: ["${U}", "b"] }, { interpolate: true });
  expect(reload({ H2: "h", U: "u" }).get("db")).toMatchObject({
    host: "h",
    password: "new",
    urls: ["u", "b"],
  });
});

test.each<[string, string, unknown, string]>([
  ["db: { old: 5 }", "db.pool", 6, "db: { old: 6 }"],
  ["db: { old: 5 }", "db", { pool: 6, host: "c" }, "db: { old: 6, host: c }"],
  ["db: { Host: b }", "db.host", "c", "db: { Host: c }"],
  ["DB: { host: b }", "db.pool", 6, "DB: { host: b, pool: 6 }"],
  ["store: { A: 2 }", "cache.a", 3, "store: { A: 3 }"],
  ["m: { A: 2 }", "m.a", 3, "m: { A: 2, a: 3 }"],
])("%s keeps its spelling when %s is saved", async (before, key, value, after) => {
  const base =
    "db:\n  host: a\n  pool: 1 # @alias db.old\ncache: { a: 1 } # @alias store\nm: { z: 1 } # @map";
  const { save, read, dir } = await open(chain(base, before));
  await save(key, value);
  expect(read("prod.yaml")).toBe(`pp_imports: [base.yaml]\n${after}`);
  await expect(checkedModel({ dir })).resolves.toHaveProperty("model");
});

test("saves land in the order of their calls, also after one that is refused", async () => {
  const { save, read } = await open();
  const names = ["h", "g", "f", "e", "d", "c", "b"];
  await Promise.allSettled([save("port", 100), ...names.map((name) => save(`m.${name}`, 2))]);
  expect(read("prod.yaml").match(/\w(?=: 2)/g)).toEqual(names);
});

test("a watched source gives a saved value at once, and its watcher gets it too", async () => {
  const { save, definition, dir, load } = await open();
  const sources = [files({ dir })];
  const live = await watch(definition, { environment: "prod", env: {}, sources });
  onTestFinished(() => live.close());
  await save("port", 7);
  expect(load({}, { sources }).get("port")).toBe(7);
  await expect.poll(() => live.current.get("port"), { timeout: 20_000 }).toBe(7);
});
