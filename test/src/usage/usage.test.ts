import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { chain, settings } from "../../support/sandbox.js";
import { appWith } from "../../support/app.js";

const BASE = `
a: { constant: 1, value: 1, literal: 1, bracket: 1, picked: 1, wrapped: 1, held: 1, never: 1, overridden: 1 }
b: { viewed: 1, loose: 1, found: 1, never: 1 }
whole: { x: 1, deep: { y: 1 } }
rest: { first: 1, other: 1 }
alias: { read: 1, never: 1 }
hosts: [{ name: a }]
url: "\${key:parts.host}"
dead: "\${key:parts.never}"
parts: { host: "\${key:parts.domain}", domain: d, never: n }
script: 1
`;

const MAIN = `import { get, keys, load, type Paths } from "../config/config.gen.js";
import { alias } from "./shared.js";
const config = load({ overrides: { a: { overridden: 2 } } });
config.get(keys.a.constant);
config.values.a.value;
get("a.literal");
config.values["a"]["bracket"];
const { a: { picked } } = config.values;
const read = <K extends keyof Paths>(key: K) => config.get(key);
read("a.wrapped");
const HELD = "a.held";
get(HELD);
config.sub("b").get("viewed");
const { get: fromB } = config.sub(keys.b);
fromB("loose");
config.lookup("B.Found");
JSON.stringify(config.get(keys.whole));
const { first, ...others } = config.values.rest;
JSON.stringify(others);
if (alias) alias.read;
config.values.hosts.map((host) => host.name);
config.values.url;
config.lookup(String(picked));
const unrelated = { a: { never: 1 }, get: (key: string) => key };
unrelated.a.never;
unrelated.get("a.never");
["a.value"].map(config.lookup);
for (const path of ["a.value"] as const) config.has(path);
`;

test("usage follows every way to read a key", async () => {
  const app = appWith(chain(BASE), {
    "src/main.ts": MAIN,
    "src/shared.ts":
      'import { shared } from "../config/config.gen.js";\nexport const alias = shared().values.alias;',
    "scripts/job.js":
      'import * as generated from "../config/config.gen.js";\ngenerated.load().values.script;',
    "src/Page.vue": '<script>import { get } from "../config/config.gen.js"</script>',
  });
  const { code, used, unused, unknown } = await app.json(["usage"]);
  const at = ({ file, line }: { file: string; line: number }) => `${path.basename(file)}:${line}`;
  const reads = used.map(
    ({ key, reads }: { key: string; reads: { file: string; line: number; kind: string }[] }) =>
      [key, ...reads.map((read) => `${at(read)} ${read.kind}`)].join(" "),
  );
  expect(code).toBe(0);
  expect(reads).toEqual([
    "a.constant main.ts:4 key",
    "a.value main.ts:5 key main.ts:28 key",
    "a.literal main.ts:6 key",
    "a.bracket main.ts:7 key",
    "a.picked main.ts:8 key",
    "a.wrapped main.ts:10 key",
    "a.held main.ts:12 key",
    "b.viewed main.ts:13 key",
    "b.loose main.ts:15 key",
    "b.found main.ts:16 key",
    "whole.x main.ts:17 table",
    "whole.deep.y main.ts:17 table",
    "rest.first main.ts:18 key",
    "rest.other main.ts:19 table",
    "alias.read main.ts:20 key",
    "hosts main.ts:21 key",
    "url main.ts:22 key",
    "parts.host base.yaml:8 reference",
    "parts.domain base.yaml:10 reference",
    "script job.js:2 key",
  ]);
  expect(unused.map(({ key }: { key: string }) => key)).toEqual([
    "a.never",
    "a.overridden",
    "b.never",
    "alias.never",
    "dead",
    "parts.never",
  ]);
  expect(unknown.map(at)).toEqual([
    "main.ts:9",
    "main.ts:23",
    "main.ts:27",
    "main.ts:28",
    "Page.vue:1",
  ]);
});

test("it reads standalone JavaScript, and --check fails on an unread key", async () => {
  const app = appWith(
    { ...chain("a: 1\nb: 2\n"), ...settings({ out: "../src/settings.mjs", standalone: true }) },
    { "src/main.mjs": 'import { load } from "./settings.mjs";\nload().get("a");' },
  );
  await app.generate();
  fs.unlinkSync(app.file("node_modules/confold"));
  const { code, stdout } = await app.cli(["usage", "--check"]);
  expect(code).toBe(1);
  expect(stdout).toMatch(
    /Read\n {2}a .*main\.mjs:2\n\nNever read\n {2}b .*base\.yaml:2\n\nThe app reads 1 of 2 keys/,
  );
});

test("it refuses to call every key unread when it cannot see the reads", async () => {
  const app = appWith(chain("a: 1\n"), {
    "src/main.ts": 'import { get } from "./made.js";\nget("a");',
  });
  await app.generate({ out: app.file("src/made.ts") });
  expect((await app.json(["usage"])).issues[0].hint).toContain("--out");
  fs.unlinkSync(app.file("node_modules/confold"));
  expect((await app.json(["usage", "--out", app.file("src/made.ts")])).issues[0].code).toBe(
    "missing-dependency",
  );
});
