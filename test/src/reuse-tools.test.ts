// What the commands, the types and the editor make of copies, templates and the newer tags.
import path from "node:path";
import { Ajv } from "ajv";
import { expect, onTestFinished, test } from "vitest";
import { parse } from "yaml";
import { appWith, side } from "../support/app.js";
import { compile, RESOLUTIONS } from "../support/compile.js";
import { chain, sandbox, settings, writeFiles } from "../support/sandbox.js";
import { startEditor } from "./lsp/editor.js";

const BASE = `primary:
  host: a
  wait: 5s # @type duration
  level: info # @enum info warn
replica: \${ref:primary}
url: h://\${url:\${key:primary.host}}
day: 03/04/2026 # @type date @dateFormat DD/MM/YYYY
# @optional
smtp: { host: "\${SMTP_HOST}", port: 25 }
peers:
  - \${PEER} # @optional
sinks:
  # @template
  - { url: "", depth: 7, password: hunter2 }
  - { url: a }
`;
const FILES = chain(BASE, "replica: { host: b }\n");

test.each([false, true])("the types follow, with standalone %s", async (standalone) => {
  const app = sandbox({ ...FILES, ...settings({ standalone }) });
  await app.generate();
  writeFiles(app.dir, {
    "app.ts": `import { keys, load, loadAsync } from "./config.gen.js";
const config = load({ overrides: { primary: { wait: "1m" }, day: "04/04/2026" }, validate: (values) => values.day.getTime() > 0 });
await loadAsync({ overrides: { "replica.wait": "1h30m" } });
config.with({ replica: { wait: "250ms", host: "h" } }).with({ "primary.wait": 5 });
export const wait: number = config.get(keys.replica.wait);
export const level: "info" | "warn" = config.values.replica.level;
export const sinks: readonly { url: string; depth: number }[] = config.values.sinks;
export const peers: readonly string[] = config.values.peers;
export const text: string = config.as(keys.primary.wait, "string");
export const port: string | undefined = config.as(keys.smtp.port, "string");
// @ts-expect-error The table may be absent.
export const sure: string = config.as(keys.smtp.port, "string");
// @ts-expect-error The table may be absent.
config.values.smtp.host;
// @ts-expect-error No duration is spelled so.
config.with({ primary: { wait: "soon" } });
// @ts-expect-error Nor at load.
load({ overrides: { "primary.wait": "soon" } });`,
  });
  expect(compile([path.join(app.dir, "app.ts")])).toEqual([]);
  const config = (await app.importGenerated()).load({ env: { APP_ENV: "prod" } });
  expect(config.with({ primary: { wait: "1m" } }).get("replica.wait")).toBe(60_000);
  expect(config.as("smtp.port", "string")).toBeUndefined();
});

test("explain and the reference say what a key is a copy of, its default and its format", async () => {
  const app = sandbox(FILES);
  const explain = async (key: string) => (await app.cli(["explain", key, "--env", "prod"])).stdout;
  expect(await explain("replica.wait")).toMatch(/Copy of +primary.wait\n[^]*Set by +base.yaml:5/);
  expect(await explain("sinks[0].depth")).toMatch(/Default +7/);
  expect(await explain("day")).toContain("date, written DD/MM/YYYY");
  const { stdout } = await app.cli(["docs", "--out", "-"]);
  for (const part of [
    "Copy of: `primary`",
    "Default: `7`",
    "optional items",
    "to have `smtp`: `SMTP_HOST`",
  ])
    expect(stdout).toContain(part);
  const example = parse(/```yaml\n([^]*?)```/.exec(stdout)?.[1] ?? "");
  expect(example.replica).toEqual({ host: "b", wait: 5000, level: "info" });
  const others = [
    await app.cli(["schema", "--out", "-"]),
    await app.cli(["docs", "--format", "env", "--out", "-"]),
  ];
  expect(others[1]?.stdout).toContain("# Needed only to have smtp.\n# SMTP_HOST=");
  expect(stdout + (await explain("sinks[0].password")) + JSON.stringify(others)).not.toContain(
    "hunter2",
  );
});

test("the schema takes the files and the loaded values, and refuses wrong ones", async () => {
  const app = sandbox(FILES);
  const validator = async (...flags: string[]) =>
    new Ajv({ strict: true }).compile(
      JSON.parse((await app.cli(["schema", "--out", "-", ...flags])).stdout),
    );
  const isValid = await validator();
  for (const text of [BASE, "replica: { wait: 1m }"]) expect(isValid(parse(text)), text).toBe(true);
  for (const text of [
    "replica: { level: x }",
    "replica: { hots: a }",
    "day: 3.4.26",
    "sinks: [{ depth: x }]",
  ])
    expect(isValid(parse(text)), text).toBe(false);
  const { values } = (await app.importGenerated()).load({ env: { APP_ENV: "prod" } });
  expect((await validator("--resolved"))(JSON.parse(JSON.stringify(values)))).toBe(true);
});

const CODE = `import { keys, load } from "../config/config.gen.js";
const config = load();
export const hosts = [config.get(keys.primary.«host→name»), config.values.replica.«host→name», config.get("replica.«host→name»")];
`;

test("rename follows a key into its copies", async () => {
  const app = appWith(FILES, { "src/main.ts": side(CODE, "$1") });
  await app.generate();
  const result = await app.json(["rename", "primary.host", "primary.name"]);
  expect(result.issues).toEqual([]);
  expect(app.code("src/main.ts")).toBe(side(CODE, "$2"));
  expect(app.read("prod.yaml")).toContain("replica: { name: b }");
  expect(app.read("base.yaml")).toContain("${url:${key:primary.name}}");
  expect(JSON.stringify(result.variables)).toContain("APP_REPLICA_NAME");
  expect(compile([app.file("src/main.ts")], RESOLUTIONS.nodenext)).toEqual([]);
});

test("usage places a key of a copy that is not read at the reference", async () => {
  const app = appWith(FILES, { "src/main.ts": side(CODE, "$1") });
  await app.generate();
  const { unused } = await app.json(["usage"]);
  expect(unused).toContainEqual(expect.objectContaining({ key: "replica.wait", line: 5 }));
});

test("rename edits a reference and a template, and refuses a key of a copy", async () => {
  const app = appWith(FILES, { "src/main.ts": side(CODE, "$1") });
  await app.generate();
  const refused = await app.json(["rename", "replica.host", "replica.name"]);
  expect(refused.issues[0].message).toContain("has its name from primary.host");
  expect((await app.json(["rename", "primary", "main"])).issues).toEqual([]);
  expect((await app.json(["rename", "sinks[].depth", "sinks[].level"])).issues).toEqual([]);
  expect(app.read("base.yaml")).toContain("replica: ${ref:main}");
  expect(app.read("base.yaml")).toContain('{ url: "", level: 7,');
});

test("the editor completes, explains and follows a reference", async () => {
  const app = sandbox(FILES);
  const editor = await startEditor(app.root);
  onTestFinished(async () => {
    await editor.stop();
  });
  const prod = (text: string) => ["config/prod.yaml", `pp_imports: [base.yaml]\n${text}`] as const;
  expect(JSON.stringify(await editor.complete(...prod("url: ${ref:pri‸}")))).toContain(
    "primary.host",
  );
  expect(JSON.stringify(await editor.complete(...prod("replica:\n  ‸")))).toContain("wait");
  expect(JSON.stringify(await editor.complete(...prod("url: a # @no‸")))).toContain("@noEnv");
  expect(await editor.hover(...prod("replica: { ho‸st: b }"))).toContain("Copy of: `primary.host`");
  expect((await editor.definition(...prod("url: ${ref:primary.ho‸st}"))).join()).toMatch(
    /base.yaml:2/,
  );
  expect((await editor.definition(...prod("replica: { ho‸st: b }"))).join()).toMatch(/base.yaml:2/);
});

test("set counts items past a template, keeps it, and may change a copy", async () => {
  const app = sandbox(FILES);
  const set = (key: string, value: string, file: string) =>
    app.cli(["set", key, value, "--file", path.join(app.dir, file)]);
  const valuesNow = async () =>
    (await app.importGenerated()).load({ env: { APP_ENV: "prod" } }).values;
  expect((await set("sinks[0].url", "b", "base.yaml")).stderr).toBe("");
  expect((await valuesNow()).sinks).toMatchObject([{ url: "b", depth: 7 }]);
  expect((await set("replica.wait", "1m", "prod.yaml")).stderr).toBe("");
  expect((await valuesNow()).replica).toEqual({ host: "b", wait: 60_000, level: "info" });
  expect((await set("replica.wait", "1m", "base.yaml")).stderr).toContain(
    "comes from a placeholder",
  );
  expect((await set("sinks", '[{"url":"c"}]', "base.yaml")).stderr).toContain("losing a tag");
  expect((await set("sinks", '[{"url":"c"}]', "prod.yaml")).stderr).toBe("");
  expect((await valuesNow()).sinks).toMatchObject([{ url: "c", depth: 7 }]);
});

test("set never makes an item the template by putting it under that one's comment", async () => {
  const app = sandbox({ "prod.toml": '# @template\n[[s]]\nurl = ""\nn = 1\n\n[[s]]\nurl = "a"\n' });
  const { code } = await app.cli(["set", "s", '[{"url":"b"}]', "--env", "prod"]);
  const { values } = (await app.importGenerated()).load({ env: { APP_ENV: "prod" } });
  expect(values).toEqual({ s: [{ url: code ? "a" : "b", n: 1 }] });
});
