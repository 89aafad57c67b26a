import { expect, test } from "vitest";
import { flags } from "../../../runtime/node.js";
import { build, chain, failure, sandbox } from "../../support/sandbox.js";

test.each(["token: '' # @secret @example zq7", "password: '' # @example zq7"])(
  "the example of `%s` is not in the generated file",
  async (line) => {
    const app = sandbox(chain(`${line}\nhost: a # @example db.internal`));
    await app.generate({ only: "prod" });
    expect(app.read("config.gen.ts")).toContain("@example db.internal");
    expect(app.read("config.gen.ts")).not.toContain("zq7");
  },
);

const MASKED_FOR_ITS_NAME = { "dev.yaml": "password: zq7-a # @enum zq7-a zq7-b" };

test.each(["explain password", "generate", "docs --out -", "schema --out -"])(
  "`%s` does not list the choices of a key that is masked for its name",
  async (command) => {
    const { code, stdout } = await sandbox(MASKED_FOR_ITS_NAME).cli(command.split(" "));
    expect(code).toBe(0);
    expect(stdout).toContain("password");
    expect(stdout).not.toContain("zq7");
  },
);

test("explain says that such a key is secret", async () => {
  const { stdout } = await sandbox(MASKED_FOR_ITS_NAME).cli(["explain", "password", "--json"]);
  expect(JSON.parse(stdout)).toMatchObject({ secret: true, type: "string", value: "[secret]" });
});

test("the help for flags and a load's error do not list its choices either", async () => {
  const app = await build(MASKED_FOR_ITS_NAME);
  expect(flags([]).help(app.definition, "dev")).toContain("--password <string>");
  const { message } = await failure(() => app.load({ APP_ENV: "dev", APP_PASSWORD: "other" }));
  expect(message).toContain("must be a value that @enum lists");
});

test("its TypeScript type still has the choices, which programs rely on", async () => {
  const app = sandbox(MASKED_FOR_ITS_NAME);
  await app.generate();
  expect(app.read("config.gen.ts")).toContain('readonly password: "zq7-a" | "zq7-b";');
});

const LISTED_PASSWORDS = {
  "dev.yaml": `url: db://a:zq7-a@h # @enum db://a:zq7-a@h db://a:zq7-b@h
other: db://h # @not db://a:zq7-c@h
old: db://h # @deprecated It was db://a:zq7-d@h.
# @example {"password":"zq7-e"}
db: { password: x }`,
};

test.each([
  "explain url",
  "explain old",
  "generate",
  "docs --out -",
  "docs --format env --out -",
  "schema --out -",
])("`%s` shows no password that a tag holds in a URL or in a table's example", async (command) => {
  const { code, stdout } = await sandbox(LISTED_PASSWORDS).cli(command.split(" "));
  expect(code).toBe(0);
  expect(stdout).toMatch(/url|old/);
  expect(stdout).not.toContain("zq7");
});

test("a key whose choices hold a password keeps them as its TypeScript type", async () => {
  const app = sandbox(LISTED_PASSWORDS);
  await app.generate();
  expect(app.read("config.gen.ts")).toContain('readonly url: "db://a:zq7-a@h" | "db://a:zq7-b@h";');
});

test("the help for flags, a load's error and its warnings show no such password", async () => {
  const app = await build(LISTED_PASSWORDS);
  const help = flags([]).help(app.definition, "dev");
  const { message } = await failure(() => app.load({ APP_ENV: "dev", APP_URL: "other" }));
  const warnings = JSON.stringify(app.load({ APP_ENV: "dev", APP_OLD: "other" }).warnings);
  for (const text of [help, message, warnings]) {
    expect(text).toContain("db://a:[secret]@h");
    expect(text).not.toContain("zq7");
  }
});
