import { describe, expect, test } from "vitest";
import { TAGS } from "../../../generator/tags/table.js";
import { setValues } from "../../../runtime/formats/edit/checked-set.js";
import { TAG_NAMES } from "../../../runtime/formats/read/tag-in-value.js";
import { directory, secretFiles } from "../../../runtime/node.js";
import { dotenv } from "../../../runtime/sources/dotenv.js";
import { files } from "../../../runtime/sources/files/files.js";
import { text } from "../../../runtime/sources/text.js";
import { build, chain, failure, sandbox, settings } from "../../support/sandbox.js";
import { codesOf, warningsOf } from "./misreading.js";

describe.each([
  ["still-encrypted", "prod.toml", 'a = "ENC(hunter2)"', "hunter2"],
  ["tag-in-value", "prod.ini", "a=hunter2; @secret", "hunter2"],
  ["dotenv-dialect", "prod.env", "a=abc#hunter2", "hunter2"],
  ["lost-spelling", "prod.yaml", "a: +4912345", "4912345"],
  ["missing-space", "prod.yaml", "a: {pw:hunter2}", "hunter2"],
  ["missing-space", "prod.yaml", "a: {user: a, password=hunter2}", "hunter2"],
])("%s", (code, name, content, value) => {
  test("fails a pedantic build but no strict one, and shows no value", async () => {
    const app = sandbox({ [name]: content });
    const strict = await app.cli(["check", "--strict"]);
    expect(strict.code).toBe(0);
    expect(strict.stderr).toContain(`[${code}]`);
    expect(strict.stdout + strict.stderr).not.toContain(value);
    expect((await app.cli(["check", "--pedantic"])).code).toBe(1);
  });

  test("fails a pedantic load but no strict one", async () => {
    const app = await build({ [name]: content });
    for (const source of [files({ dir: app.dir }), text(content, { name })]) {
      const sources = [source];
      expect(app.load({}, { sources, strict: true }).warnings).toMatchObject([{ code, line: 1 }]);
      const { issues } = await failure(() => app.load({}, { sources, pedantic: true }));
      expect(codesOf(issues)).toEqual([code]);
      expect(JSON.stringify(issues)).not.toContain(value);
    }
  });
});

describe("a tag inside a value", () => {
  test("the runtime knows every tag", () => {
    const expected = new Set([...Object.keys(TAGS), "template", "noEnv", "dateFormat"]);
    expect(new Set(TAG_NAMES)).toEqual(expected);
  });

  test.each([
    ["ini", "a=x;@secret", "@secret"],
    ["ini", 'a = "x" // @min 1', "@min"],
    ["ini", "a=;@optional", "@optional"],
    ["env", "A=x# @secret", "@secret"],
    ["env", "A=x ; @type int", "@type"],
    ["yaml", "a: x // @secret", "@secret"],
    ["yaml", "a: x# @noEnv", "@noEnv"],
    ["yaml", "a:\n  - x /* @secret */", "@secret"],
    ["yaml", "a: x // the password, @secret", "@secret"],
    ["yaml", "a: x @secret", "@secret"],
    ["properties", "a=x ! @secret", "@secret"],
    ["properties", "a=x# @required", "@required"],
  ])("warns in %s of %j", async (format, content, subject) => {
    const warnings = await warningsOf(`a.${format}`, content);
    expect(warnings).toMatchObject([{ code: "tag-in-value", subject }]);
  });

  test("a comment after a property keeps its older warning too", async () => {
    const warnings = await warningsOf("a.properties", "a=x # @secret");
    expect(codesOf(warnings)).toEqual(["ambiguous-value", "tag-in-value"]);
  });

  test.each([
    ["ini", "a = x ; @secret"],
    ["ini", 'a = "x; @secret"'],
    ["ini", "a = ann@example.com;@example.org"],
    ["env", "A='x# @secret'"],
    ["yaml", "a: https://chat.test/#@maxine"],
    ["yaml", "a: redis://@env"],
    ["yaml", "a: npm i @types/node; @secret/cli"],
    ["yaml", "a: |\n  // @type string\n"],
    ["properties", "a=x; \\@secret"],
    ["toml", 'a = "x # @secret"'],
  ])("is not seen in %s %j", async (format, content) => {
    expect(await warningsOf(`a.${format}`, content)).toEqual([]);
  });

  test.each(["ini", "env", "properties"])("set writes such text to %s quietly", async (format) => {
    const name = `a.${format}`;
    const written = await setValues(name, "a=1\n", [[["a"], "pa$word; @secret"]]);
    expect(await warningsOf(name, written)).toEqual([]);
  });
});

describe("the dialects of .env", () => {
  async function loadWarnings(lines: string, env: object = {}) {
    const app = await build(chain("a: x\nlist: [x]\nb: ${OTHER:-x}\nc: x # @env NAMED"));
    app.write({ "../.env": lines });
    return app.load(env, { sources: [dotenv(`${app.root}/.env`)], strict: true }).warnings;
  }

  test.each([
    ["APP_A=pg://${HOST}/x", "expand"],
    ['APP_A="$HOST"', "expand"],
    ["APP_A=a$$1", "expand"],
    ["APP_A=abc#def", "comment"],
    ['APP_A="\\\\host\\share"', "dotenv keeps"],
    ['APP_A="a\\"b"', "dotenv keeps"],
    ['APP_A="a\\tb"', "Compose reads"],
    ["APP_A=`a`", "backticks"],
    ["APP_A='C:\\'", "closing quote"],
    ["APP_A=a\t# note", "tab"],
    ["APP_LIST_0=a#b", "comment"],
    ["OTHER=a#b", "comment"],
    ["NAMED=a#b", "comment"],
  ])("dotenv() warns of %j", async (line, cause) => {
    const warnings = await loadWarnings(`\n${line}`);
    expect(warnings).toMatchObject([{ code: "dotenv-dialect", line: 2 }]);
    expect(warnings[0]?.message).toMatch(new RegExp(`^${line.split("=")[0]} .*${cause}`));
  });

  test.each([
    "APP_A='pa${HOME}#\\\\t'",
    'APP_A="a#b\\n" # note',
    "APP_A=C:\\temp costs $5",
    "APP_A= # note",
    "APP_A=a#b\nAPP_A=c",
    "UNRELATED=$HOME#x",
    "APP_NO_SUCH_KEY=a#b",
  ])("dotenv() is quiet on %j", async (lines) => {
    expect(await loadWarnings(lines)).toEqual([]);
  });

  test("dotenv() is quiet on a variable that a real one replaces", async () => {
    expect(await loadWarnings("APP_A=a#b", { APP_A: "x" })).toEqual([]);
  });

  test.each([
    ["A='pa${HOME}ss'", ["dotenv-dialect"]],
    ["A=$HOME", ["dotenv-dialect"]],
    ['A="pa${HOME}ss"', []],
    ['A="pa$${HOME}ss"', []],
    ["B=x\nA='${key:B}'", []],
  ])("a layer with %j gives %j", async (line, codes) => {
    expect(codesOf((await build({ "prod.env": line })).warnings)).toEqual(codes);
  });
});

describe("a number that loses its spelling", () => {
  test.each([
    ["yaml", "a: 1234e5"],
    ["yaml", "a: 12e45"],
    ["yaml", "a: 0xde0B295669a9FD93d5F28D9Ec85E40f4cb697BAe"],
    ["yaml", "a: 0.12345678901234567891"],
    ["yaml", "dbPassword: 1e5"],
    ["yaml", "versions: [3.9, 3.10]"],
    ["toml", "a = +4912345"],
    ["toml", "pin = 12_34"],
    ["json", '{ "version": 1.10 }'],
    ["json5", "{ countryCode: +49 }"],
    ["hcl", "a = 1234e5"],
  ])("warns in %s of %j, at build and without one", async (format, content) => {
    const name = `prod.${format}`;
    const files = { [name]: content, ...settings({ ignore: ["untagged-secret"] }) };
    expect(codesOf((await build(files)).warnings)).toEqual(["lost-spelling"]);
    expect(codesOf(await warningsOf(name, content))).toEqual(["lost-spelling"]);
  });

  test.each([
    "a: [1e6, 2.5e-3, 86400e3, 0xFF, 0o755, 0.50, 1.0, +2, 0.10000000000000001]",
    "tokenBudget: 1e6\nvendorId: 0x1F\nversion: 1.2",
    "phone: '+4912345'",
    "phone: +4912345 # @type string",
    "limit: 1234e5 # @type number",
  ])("is not seen in %j, at build or at load", async (content) => {
    const app = await build(chain(content));
    expect(app.warnings).toEqual([]);
    expect(app.load({}, { sources: [files({ dir: app.dir })] }).warnings).toEqual([]);
  });

  test.each([
    ["zip: 01234", ""],
    ["version: v1", "version: 1.10"],
    ["a: 1234e567", ""],
  ])("%j has its older warning alone", async (base, prod) => {
    const app = await build(chain(base, prod));
    const atLoad = app.load({}, { sources: [files({ dir: app.dir })] }).warnings;
    expect(codesOf(app.warnings)).toContain("ambiguous-value");
    expect(codesOf([...app.warnings, ...atLoad])).not.toContain("lost-spelling");
  });

  test("text that overrides a number warns, and a key of text keeps the spelling", async () => {
    const app = await build({ "base.yaml": "zip: 12345\nphone: x", "prod.ini": "zip = 01234" });
    expect(app.warnings).toMatchObject([{ code: "lost-spelling", key: "zip", file: "prod.ini" }]);
    const config = app.load({}, { sources: [text("zip: 02345\nphone: +4912345")] });
    expect(config.warnings).toMatchObject([{ code: "lost-spelling", key: "zip" }]);
    expect(config.get("phone")).toBe("+4912345");
  });
});

describe("a colon with no space after it", () => {
  test.each([
    ["db: {user: a, password:hunter2}", "db.password"],
    ['db: {pw:"hunter2"}', "db.pw"],
    ["db:\n  password:hunter2", "db"],
    ["db:\n  host:a\n  pw:hunter2", "db"],
    ["db: [password:hunter2]", "db[0]"],
    ["db:\n  - pw: a\n  - pw:hunter2", "db[1]"],
  ])("warns of %j", async (content, key) => {
    const warnings = await warningsOf("a.yaml", content);
    expect(warnings).toMatchObject([{ code: "missing-space", key }]);
    expect(JSON.stringify(warnings)).not.toContain("hunter2");
  });

  test.each([
    'a: {"b":1, "c:d", e:, f:g: 1, http://h}',
    "a: [redis:6379, token:read, secrets:8200, 80:80]",
    "image:\n  nginx:latest",
    "command:\n  build:all then test:unit",
    "a: password:reset",
  ])("is not seen in %j", async (content) => {
    expect(await warningsOf("a.yaml", content)).toEqual([]);
  });

  test("a load that leaves the key out does not quote it", async () => {
    const app = await build(chain("db: { pw: x }"));
    const { warnings } = app.load({}, { sources: [text("db: {pw:hunter2}")] });
    expect(codesOf(warnings).sort()).toEqual(["missing-space", "unknown-key"]);
    expect(JSON.stringify(warnings)).not.toContain("hunter2");
  });

  test("another issue on its line shows no value", async () => {
    const { stderr } = await sandbox(chain("db: {mode: 0755, pw:hunter2}")).cli(["check"]);
    expect(stderr).toContain("[ambiguous-value]");
    expect(stderr).not.toContain("hunter2");
  });
});

test.each([
  "secure: api/v2/payments/checkout/start",
  "pi: 3.14159265358979323846",
  "offset: +10000",
  "sql: DECLARE @min int; @max int",
])("%s is no misread", async (line) => {
  expect(await warningsOf("a.yaml", line)).toEqual([]);
});

test("ciphertext in a mounted file warns", async () => {
  const app = await build({ "prod.yaml": "a: x" });
  const { dir } = sandbox({ a: "ENC(hunter2)" });
  const config = app.load({}, { sources: [directory(dir)] });
  expect(codesOf(config.warnings)).toEqual(["still-encrypted"]);
  const byVariable = app.load({ APP_A_FILE: `${dir}/a` }, { sources: [secretFiles()] });
  expect(codesOf(byVariable.warnings)).toEqual(["still-encrypted"]);
});
