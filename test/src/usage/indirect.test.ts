import path from "node:path";
import { expect, test } from "vitest";
import { chain } from "../../support/sandbox.js";
import { appWith, side } from "../../support/app.js";

const BASE = "db: { host: a, user: u }\nport: 1\nhosts: [{ name: a }]\n";
const HEAD = `import { definition, keys, load, loadAsync, setShared, type LoadedConfig } from "../config/config.gen.js";
import { saveSnapshot, saveValue, watch } from "confold/node";
import { vault } from "confold/sources/vault";
declare const lib: any;
const config = load();
`;

/** Checks the edits, and that just the lines that end in `// warns` get a warning. */
async function expectRename(from: string, to: string, files: Record<string, string>) {
  const entries = Object.entries(files);
  const app = appWith(
    chain(BASE),
    Object.fromEntries(entries.map(([name, text]) => [name, side(text, "$1")])),
  );
  const { code, issues } = await app.json(["rename", from, to]);
  const places = issues.map(
    ({ file, line }: { file: string; line: number }) => `${path.basename(file)}:${line}`,
  );
  const marked = entries.flatMap(([name, text]) =>
    text
      .split("\n")
      .flatMap((line, at) => (line.endsWith("// warns") ? `${path.basename(name)}:${at + 1}` : [])),
  );
  expect([...new Set(places)].sort(), JSON.stringify(issues)).toEqual(marked.sort());
  expect(code).toBe(0);
  for (const [name, text] of entries) expect(app.code(name)).toBe(side(text, "$2"));
}

test("a view or an export that leaves the compiler's sight counts as read, and no other", async () => {
  const read = [
    'lib(config.sub("@"));',
    'lib({ deps: [config.sub("@")] });',
    'const @ = { view: config.sub("@") }; lib(@);',
    'lib(() => config.sub("@"));',
    'lib(Promise.resolve(config.sub("@")));',
    'const @: unknown = config.sub("@");',
    '(config.sub("@") as any).get("k");',
    'function @<T>(value: T): void { lib(value); } @(config.sub("@"));',
    'void Promise.resolve(config.sub("@")).then((view: any) => view.get("k"));',
    "class C@ { table = config.values.@ } lib(new C@());",
    "export default config.values.@;",
    "export const @ = config.values.@;",
    "const @ = config.values.@; export { @ };",
    "export const { @ } = config.values;",
    'export const @ = config.sub("@");',
    'live.subscribe("@.k", () => undefined);',
  ].map((line, at) => line.replaceAll("@", `t${at}`));
  const names = [
    ...read.map((_, at) => `t${at}`),
    "hidden",
    "barrel",
    "built",
    "imported",
    "saved",
  ];
  const reader = (key: string) => `import { get } from "../config/config.gen.js"; get("${key}.k");`;
  const app = appWith(chain(names.map((name) => `${name}: { k: 1 }\n`).join("")), {
    "src/main.ts": `${HEAD}const live = await watch(definition, { onChange: (next) => setShared(next) });
${read.join("\n")}
const typed = (deps: { config: LoadedConfig }): LoadedConfig => deps.config;
setShared(Object.freeze(typed({ config })));
await saveSnapshot(config, "s.json", { exclude: ["saved"] });
await saveValue(definition, "saved.k", 2);
export const imported = config.values.imported;
export const barrel = config.values.barrel;`,
    "src/index.ts": `export { barrel } from "./main.js";
export * from "../config/config.gen.js";
import { imported } from "./main.js";`,
    ".storybook/main.ts": reader("hidden"),
    ".next/page.js": reader("built"),
    ".git/hook.js": reader("built"),
  });
  const { unused } = await app.json(["usage"]);
  expect(unused.map(({ key }: { key: string }) => key)).toEqual([
    "built.k",
    "imported.k",
    "saved.k",
  ]);
});

test("a rename warns wherever the key goes on under another type", async () => {
  await expectRename("db.host", "db.server", {
    "src/main.ts": `${HEAD}lib(config.sub("db")); // warns
lib(config.values); // warns
lib(keys.db); // warns
lib(await watch(definition)); // warns
lib(config.values.hosts);
const typed = (given: LoadedConfig) => given.get("db.«host→server»");
typed(config);
const whole = (values: LoadedConfig["values"]) => values.db.«host→server»;
whole(config.values);`,
    "app.js": `import { load, loadAsync } from "./config/config.gen.js";
function connect(config) {
  return config.get("db.host"); // warns
}
connect(load()); // warns
loadAsync().then(connect); // warns
const start = (options) => void load(options); // warns`,
    "knexfile.js": `import { load } from "./config/config.gen.js";
export default load().values.db; // warns`,
    ".storybook/main.ts": 'import { get } from "../config/config.gen.js"; get("db.«host→server»");',
  });
});

test("overrides are followed to where they are written", async () => {
  await expectRename("db.host", "db.server", {
    "late.js": `import { load } from "./config/config.gen.js";
const late = { db: { user: "u" } };
late.db.«host→server» = "t";
load({ overrides: late });
const empty = {};
Object.assign(empty, { db: { host: "t" } });
load({ overrides: empty }); // warns
load({ overrides: {} });`,
    "src/fixtures.ts": 'export const fixture = { db: { «host→server»: "t", user: "u" } };',
    "src/main.ts": `${HEAD}import { fixture } from "./fixtures.js";
load({ overrides: fixture });
lib(fixture.db.«host→server», fixture.db["«host→server»"]);
const options = { overrides: { db: { «host→server»: "t", user: "u" } } };
load(options);
const overrides = { "db.«host→server»": "t", port: 2 } as const;
load({ overrides });
const make = (host: string) => ({ «host→server: host», user: "u" });
config.with({ db: { ...make("t") } });
const db = { «host→server»: "t", user: "u" };
config.with({ db });
lib(db); // warns
config.with(JSON.parse("{}")); // warns
declare const declared: { db: { host: string; user: string } };
config.with(declared); // warns
const cases = [
  { db: { «host→server»: "1", user: "u" } },
  { db: { host: "2", user: "u" } }, // warns
];
for (const each of cases) config.with(each);
const unrelated = { db: { host: "t" } };
lib(unrelated);`,
  });
});

test("the paths that confold takes are renamed, and other text is pointed out", async () => {
  await expectRename("db", "store", {
    "src/main.ts": `${HEAD}const address = "http://127.0.0.1:1";
vault({ address, path: "db", at: "«db→store»" });
const options = { address, at: "«db→store».host" };
vault(options);
const at = "«db→store»";
vault({ address, at });
const BOTH = "db"; // warns
vault({ address, path: BOTH, at: BOTH });
vault({ address, at: String(lib) }); // warns
const SKIPPED = ["«db→store».user"];
await saveSnapshot(config, "db", { exclude: ["«db→store»", keys.«db→store».host, ...SKIPPED] });
await saveSnapshot(config.sub("«db→store»"), "s.json", { exclude: ["host"] });
const live = await watch(definition, {
  onChange(next, previous, changed) {
    changed.includes("db.host"); // warns
    changed.includes("db"); // warns
  },
});
live.subscribe("«db→store».host", () => undefined);
const { subscribe } = live;
subscribe("«db→store»", (table) => table.host);
const HOST = "«db→store».host";
await saveValue(definition, HOST, "x");
await saveValue(definition, "«db→store».user", "x");
String(lib).startsWith("db."); // warns
const other = (given: { at: string; exclude: string[] }) => given;
other({ at: "db", exclude: ["db", "db.sqlite"] });`,
  });
});

test("an excluded path starts from the view that is saved, and items are followed", async () => {
  await expectRename("db.host", "db.server", {
    "src/main.ts": `${HEAD}await saveSnapshot(config.sub("db"), "s", { exclude: ["«host→server»"] });`,
  });
  await expectRename("hosts[].name", "hosts[].id", {
    "src/main.ts": `${HEAD}const overrides = { hosts: [{ «name→id»: "b" }] };\nload({ overrides });`,
  });
});
