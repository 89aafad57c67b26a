import fs from "node:fs";
import path from "node:path";
import { Ajv } from "ajv";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { toSchema, type SchemaOptions } from "../../../generator/emit/schema/schema.js";
import { DEFAULT_SETTINGS, type Settings } from "../../../generator/discover/settings.js";
import { check } from "../../../src/index.js";
import { build, chain, ROOT, sandbox, settings, type Files } from "../../support/sandbox.js";

const BASE = `
# Port to listen on.
port: 8080 # @format port @example 443
workers: 2 # @type int @gt 0 @max 8 @not 7
ratio: 0.5 # @min 0 @lt 1
debug: false
timeout: 30s # @type duration @min 1s
size: 1MiB # @type bytes
since: 2024-01-01 # @type date
big: 9007199254740993
version: "1" # @type string
level: info # @enum debug info
retries: 1 # @enum 1 2
name: abc # @min 2 @max 4 @pattern ^\\p{Ll}+$
path: /a.b # @startsWith / @endsWith .b
mail: a@b.co # @format email
site: https://a.b # @format https-url
host: a.b # @format hostname
ip: 10.0.0.1 # @format ip
note: null
limit: "" # @type int @required
tags: [a] # @max 2 @format alpha
extra: [a, b] # @merge append @min 2
hosts: [{ name: a, weight: 1 }]
rates: { a: 1 } # @map
free: {}
db: { user: u }
`;

/** Ajv's strict mode refuses unknown keywords and formats, and keywords with no type. */
const compileSchema = (schema: object) => new Ajv({ strict: true }).compile(schema);

async function validator(files: Files, options?: SchemaOptions) {
  const built = await build(files);
  return {
    ...built,
    isValid: compileSchema(JSON.parse(JSON.stringify(toSchema(built.model, options)))),
  };
}

const GOOD = [
  "",
  "port: 0",
  'port: "443"',
  "port: ${PORT}",
  "workers: 8",
  "ratio: 0",
  "debug: yes",
  "timeout: 1h30m",
  "timeout: 1000",
  "size: 10 MB",
  "size: 512",
  "since: 2025-02-03T04:05:06Z",
  "big: 1",
  "version: 1.10",
  "level: debug",
  "level: ${LEVEL:-info}",
  'retries: "2"',
  "name: éßa",
  "path: /x.b",
  "mail: x.y@a.example.com",
  "site: https://x/y?z",
  "host: a-1.b.",
  "ip: ::1",
  "note: text",
  "limit: 3",
  'limit: ""',
  "tags: []",
  "extra: [c]",
  "hosts: [{ name: b }]",
  "rates: { any: 2 }",
  "free: {}",
  "pp_unset: [db.user]",
];
const BAD = [
  "port: 65536",
  "port: 1.5",
  "port: high",
  "prot: 1",
  "Port: 1",
  "workers: 0",
  "workers: 9",
  "workers: 7",
  "workers: 1.5",
  "ratio: 1",
  "debug: maybe",
  "timeout: soon",
  "timeout: 999",
  "size: 1 lot",
  "since: today",
  "big: x",
  "version: [1]",
  "level: loud",
  "retries: 3",
  'retries: "3"',
  "name: a",
  "name: abcde",
  "name: Abc",
  "path: a.b",
  "path: /axb",
  "mail: a@b",
  "site: http://a.b",
  "host: -a",
  "ip: 10.0.0.256",
  "limit: x",
  "tags: [a, b, c]",
  "tags: [a1]",
  "tags: a",
  "hosts: { name: a }",
  "hosts: [{ name: 1 }]",
  "rates: { a: x }",
  "db: 1",
  "db: { usre: u }",
  "pp_unset: 1",
];

test("a layer's schema agrees with check --strict", async () => {
  const { isValid, write, dir } = await validator(chain(BASE));
  const accepted = { schema: [] as string[], check: [] as string[] };
  for (const line of [...GOOD, ...BAD]) {
    const files = chain(BASE, line);
    write(files);
    if (isValid(parse(files["prod.yaml"] as string))) accepted.schema.push(line);
    if (!(await check({ dir, strict: true })).issues.length) accepted.check.push(line);
  }
  expect(accepted).toEqual({ schema: GOOD, check: GOOD });
  expect(isValid(parse(BASE))).toBe(true);
});

test("a resolved schema takes a loaded config, and nothing less", async () => {
  const { isValid, load } = await validator(chain(BASE.replace(/big.*/, "")), { resolved: true });
  const values = JSON.parse(JSON.stringify(load({ APP_LIMIT: "1" }).values));
  expect(isValid(values)).toBe(true);
  for (const change of [
    { port: undefined },
    { db: {} },
    { timeout: "30s" },
    { port: "${PORT}" },
    { extra: ["a"] },
    { pp_imports: [] },
  ])
    expect(isValid({ ...values, ...change }), JSON.stringify(change)).toBe(false);
});

test("the rules and keys of one environment hold only in its schema", async () => {
  const files = { ...chain("a: 5", "a: 6 # @min 6\nb: 1"), "dev.yaml": "pp_imports: [base.yaml]" };
  const [all, prod] = [
    await validator(files, { resolved: true }),
    await validator(files, { resolved: true, environment: "prod" }),
  ];
  expect(
    [{ a: 5, b: 1 }, { a: 6 }, { a: 6, b: 1 }].map((each) => [
      all.isValid(each),
      prod.isValid(each),
    ]),
  ).toEqual([
    [true, false],
    [true, false],
    [true, true],
  ]);
});

test("sections hold the keys", async () => {
  const { isValid } = await validator({
    "app.yaml": "default: { a: 1 }\ndev: { a: 2 }",
    ...settings({ layout: "sections" }),
  });
  expect([{ prod: { a: 3 } }, { prod: { a: [] } }, { a: 3 }].map((each) => isValid(each))).toEqual([
    true,
    false,
    false,
  ]);
});

test("the command writes a file that is no layer and holds docs but no secret", async () => {
  const app = sandbox({
    "dev.yaml":
      "# The port.\nport: 1 # @example 443\ndsn: hunter1 # @secret @not hunter2 @enum hunter1 hunter3 @example hunter4\npassword: hunter5\nurl: pg://u:hunter6@h\ncopy: ${key:dsn}\n",
  });
  expect((await app.cli(["schema", "--check"])).code).toBe(1);
  expect((await app.cli(["schema"])).code).toBe(0);
  expect((await app.cli(["schema", "--resolved", "--env", "dev"])).stdout).toContain(
    "config.dev.resolved.schema.json",
  );
  expect((await app.cli(["schema", "--check"])).code).toBe(0);
  expect((await check({ dir: app.dir })).issues).toEqual([]);
  const text = app.read("config.schema.json");
  expect(JSON.parse(text).properties.port).toMatchObject({
    description: "The port.",
    default: 1,
    examples: ["443"],
  });
  expect(text + app.read("config.dev.resolved.schema.json")).not.toContain("hunter");
  expect(await app.cli(["schema", "--out", path.join(app.dir, "shape.json")])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("would be read as a config file"),
  });
});

test("confold.schema.json agrees with the settings", async () => {
  const schema = JSON.parse(fs.readFileSync(path.join(ROOT, "confold.schema.json"), "utf8"));
  const isValid = compileSchema(schema);
  const app = sandbox({ "dev.yaml": "a: 1" });
  const faults = async (value: object) => {
    app.write(settings(value));
    return (await check({ dir: app.dir })).issues.filter(
      ({ code, message }) => code === "invalid-setting" && !message.endsWith("not an environment."),
    );
  };
  const [unknown] = await faults({ zzz: 1 });
  const names = Object.keys(schema.properties);
  expect(`The settings are ${names.slice(1).join(", ")}.`).toBe(unknown?.hint);
  for (const name of names)
    expect(schema.properties[name].default).toEqual(DEFAULT_SETTINGS[name as keyof Settings]);

  const samples = [
    "",
    "A_1",
    "a b",
    "files",
    "sections",
    true,
    1,
    null,
    [],
    ["a"],
    [""],
    {},
    { a: "b" },
    { a: ["b"] },
    { a: [] },
    [{ code: "a", key: "b" }],
    [{ key: "b" }],
    [{ code: "a", line: "b" }],
  ];
  for (const value of [...names, "zzz"].flatMap((name) =>
    samples.map((sample) => ({ [name]: sample })),
  ))
    expect(isValid(value), JSON.stringify(value)).toBe(!(await faults(value)).length);
});
