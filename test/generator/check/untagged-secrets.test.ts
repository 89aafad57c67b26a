import { describe, expect, test } from "vitest";
import { saveValue } from "../../../runtime/save/save-value.js";
import { build, chain, failure, sandbox, settings, type Files } from "../../support/sandbox.js";

const inherited = (dev: string, prod = ""): Files => ({
  "dev.yaml": dev,
  "prod.yaml": `pp_imports: dev.yaml\n${prod}`,
});

async function warnedKeys(files: Files) {
  const { warnings } = await build(files);
  return warnings.filter(({ code }) => code === "untagged-secret").map(({ key }) => key);
}

describe("a literal that looks like a secret and reaches prod", () => {
  test.each([
    ["password: hush", "password"],
    ["password: 1234", "password"],
    ["stripeKey: hush", "stripeKey"],
    ["secrets: { mail: hush }", "secrets.mail"],
    ["tokens: [hush]", "tokens[0]"],
    ["hosts: [{ name: a, pass: hush }]", "hosts[0].pass"],
    ["password: ${A:-hush}", "password"],
    ["a: ${DB_PASSWORD:-hush}", "a"],
    ["a: db://me:hush@h", "a"],
    ["a: db://me:hush@${HOST}", "a"],
    ["a: ${URL:-db://me:hush@h}", "a"],
    ["a: Server=h;Password = hush", "a"],
    ["a:\n  # @template\n  - { url: '', token: hush }", "a[0].token"],
  ])("`%s` is warned of, and never shown", async (dev, key) => {
    expect(await warnedKeys(inherited(dev))).toEqual([key]);
    const { code, stdout, stderr } = await sandbox(inherited(dev)).cli(["check", "--strict"]);
    expect(code).toBe(0);
    expect(stderr).toContain("Tag it @secret");
    expect(stdout + stderr).not.toMatch(/hush|1234/);
  });

  test.each([
    "password: hush # @secret",
    "password: ''",
    "password: null",
    "password: ${DB_PASSWORD}",
    "password: ${DB_PASSWORD:-}",
    "password: ${secret:db}",
    "authorization: Bearer ${TOKEN}",
    "a: db://me:${DB_PASSWORD}@h",
    "a: Server=h;Password=''",
    "cors: { credentials: true }",
    "fetch: { credentials: include }",
    "passwordFile: /run/secrets/db",
    "tokenBudget: 4000",
    "token: { expiresIn: 1h }",
    "tokenKind: a # @enum a b",
    "apiKey: a # @public",
    "cacheKey: a",
  ])("`%s` is none", async (dev) => expect(await warnedKeys(inherited(dev))).toEqual([]));

  test("is none once prod overrides it, or if prod is local", async () => {
    expect(await warnedKeys(inherited("password: hush", "password: ${A}"))).toEqual([]);
    const local = settings({ localEnvironments: ["dev", "prod"] });
    expect(await warnedKeys({ ...inherited("password: hush"), ...local })).toEqual([]);
  });

  test("is found in what a layer merges into a copy", async () => {
    const files = inherited("a: { password: '' }\nb: ${ref:a}", "b: { password: hush }");
    expect((await build(files)).warnings).toMatchObject([
      { key: "b.password", file: "prod.yaml", hint: expect.stringContaining("confold encrypt") },
    ]);
  });

  test("is reported once for all environments, at its line", async () => {
    const files = { ...inherited("a: 1\npassword: hush"), "stage.yaml": "pp_imports: dev.yaml" };
    const { warnings } = await build(files);
    expect(warnings).toMatchObject([{ file: "dev.yaml", line: 2 }]);
    expect(warnings[0]?.message).toMatch(/^In (stage, prod|prod, stage): password /);
  });

  test("can be ignored by its key, and fails pedantic", async () => {
    const files = inherited("password: hush\ntoken: hush");
    const ignore = settings({ ignore: [{ code: "untagged-secret", key: "token" }] });
    expect(await warnedKeys({ ...files, ...ignore })).toEqual(["password"]);
    const { issues } = await failure(() => sandbox(files).generate({ pedantic: true }));
    expect(issues[0]?.code).toBe("untagged-secret");
  });
});

describe("what only the wider rules of masking find", () => {
  test.each(["stripeKey: hush", "dsn: hush", "a: https://h/?key=hush", "a: ${MASTER_KEY:-hush}"])(
    "`%s` stays in a public output, with a warning",
    async (line) => {
      const app = sandbox({ "dev.yaml": `# @public\nweb:\n  ${line}` });
      const { warnings } = await app.generate({ public: true, strict: true });
      expect(warnings).toMatchObject([{ code: "public-secret", severity: "warning", line: 3 }]);
      expect(app.read("config.gen.ts")).toContain("hush");
    },
  );

  test("stays in a @secret that prod inherits, with a warning", async () => {
    const app = await build(inherited("a: Server=${HOST};Password = hush # @secret"));
    expect(app.load({ HOST: "h" }).get("a")).toBe("Server=h;Password = hush");
    expect(app.warned).toContain("Write a placeholder in place of the password");
  });

  test("keeps the type that its @enum gives", async () => {
    const app = sandbox({ "dev.yaml": "sessionKey: a # @enum a b" });
    await app.generate();
    expect(app.read("config.gen.ts")).toContain('sessionKey: "a" | "b"');
  });

  test("is still saved as a part of a table", async () => {
    const app = await build(chain("a: { salt: '', url: '' }"));
    const value = { salt: "one", url: "https://h/?key=two" };
    await saveValue(app.definition, "a", value, { dir: app.dir, environment: "prod" });
    expect(app.read("prod.yaml")).toMatch(/one.*key=two/s);
  });
});
