import { describe, expect, test } from "vitest";
import { dotenv, flags } from "../../../runtime/node.js";
import { build, chain, failure, sandbox, settings } from "../../support/sandbox.js";

const codesOf = ({ warnings }: { warnings: readonly { code: string }[] }) =>
  warnings.map(({ code }) => code);

describe("quotes that a variable has kept", () => {
  const FILES = chain(`origins: [a]\nname: x\nhost: \${HOST:-h}\ncsp: "'self'"`);

  test.each([
    ["APP_ORIGINS", '"a.test,b.test"'],
    ["APP_ORIGINS", `'["a"]'`],
    ["APP_NAME", '"say \\"hi\\""'],
    ["HOST", "'hunter2'"],
  ])("%s=%s warns, and fails only pedantic", async (name, value) => {
    const app = await build(FILES);
    const { warnings } = app.load({ [name]: value }, { strict: true });
    expect(warnings).toMatchObject([{ code: "quoted-variable", source: `env:${name}` }]);
    expect(JSON.stringify(warnings)).not.toContain(value.slice(2, -2));
    await failure(() => app.load({ [name]: value }, { pedantic: true }));
  });

  test.each([
    ["APP_NAME", '"Shop" <a@b.test>'],
    ["APP_NAME", "'self' 'unsafe-inline'"],
    ["APP_ORIGINS", '["a","b"]'],
    ["APP_CSP", "'none'"],
  ])("%s=%s is quiet", async (name, value) => {
    expect((await build(FILES)).load({ [name]: value }).warnings).toEqual([]);
  });
});

describe("text that loses its spelling as a number", () => {
  const FILES = chain(`n: 1\nrelease: \${VER:-1.2}\nversion: 1.1\nids: [1]
price: 1.5 # @type number\ncount: 1 # @type int\nwait: 1 # @type duration`);

  test.each([
    ["VER", "1.10"],
    ["APP_N", "0042"],
    ["APP_N", "+4912345"],
    ["APP_N", "1234e5"],
    ["APP_VERSION", "2.0"],
    ["APP_IDS", "1,007"],
  ])("%s=%s warns, and fails only pedantic", async (name, value) => {
    const app = await build(FILES);
    expect(codesOf(app.load({ [name]: value }, { strict: true }))).toEqual(["lost-spelling"]);
    await failure(() => app.load({ [name]: value }, { pedantic: true }));
  });

  test("a flag warns too", async () => {
    const config = (await build(FILES)).load({}, { sources: [flags(["--n", "007"])] });
    expect(codesOf(config)).toEqual(["lost-spelling"]);
  });

  test.each([
    ["VER", "1.11"],
    ["APP_N", "0.50"],
    ["APP_N", "30.0"],
    ["APP_N", "1e6"],
    ["APP_N", " -5 "],
    ["APP_PRICE", "19.90"],
    ["APP_COUNT", "08"],
    ["APP_WAIT", "1s"],
  ])("%s=%s is quiet", async (name, value) => {
    expect((await build(FILES)).load({ [name]: value }).warnings).toEqual([]);
  });
});

describe("a variable that fits no key and is no near miss", () => {
  const env = {
    APP_ENV: "prod",
    APP_LEFTOVER: "1",
    APP_PORT: "2",
    APP_PORT_FILE: "f",
    APP_HOST: "h",
  };
  const FILES = chain("port: 1\nname: ${APP_HOST}");

  test("passes a strict load quietly, and fails a pedantic one", async () => {
    const app = await build(FILES);
    expect(app.load(env, { strict: true }).warnings).toEqual([]);
    const { issues } = await failure(() => app.load(env, { pedantic: true }));
    expect(issues).toMatchObject([{ code: "unused-variable", source: "env:APP_LEFTOVER" }]);
  });

  test("check --deploy lists it", async () => {
    const app = sandbox(FILES);
    const { code, stdout } = await app.cli(["check", "--deploy", "--strict", "--json"], env);
    expect(code).toBe(0);
    expect(JSON.parse(stdout).issues).toMatchObject([
      { code: "unused-variable", severity: "warning" },
    ]);
    expect((await app.cli(["check", "--deploy", "--pedantic"], env)).code).toBe(1);
  });
});

test("check --deploy names a variable that is still encrypted, if the app reads it", async () => {
  const app = sandbox(chain("pin: '' # @secret"));
  const sealed = "ENC[AES256_GCM,data:YWJj,iv:YQ==,tag:Yg==,type:str]";
  const issuesWith = async (env: Record<string, string>) =>
    JSON.parse(
      (await app.cli(["check", "--deploy", "--strict", "--json"], { APP_ENV: "prod", ...env }))
        .stdout,
    ).issues;
  expect(await issuesWith({ APP_PIN: sealed })).toMatchObject([
    { code: "still-encrypted", severity: "warning" },
  ]);
  expect(await issuesWith({ APP_PIN: "p", OTHER: sealed })).toEqual([]);
});

describe("envPrefix", () => {
  const warningsFor = async (base: string, envPrefix: string) =>
    (await build({ ...chain(base), ...settings({ envPrefix, strict: true }) })).warnings;

  test.each([
    ["user: shop", "USER"],
    ["path: /api", "PATH"],
    ["hostname: h # @env DB_HOST", "HOSTNAME"],
    ["userName: a", "USERNAME"],
    ["lang: [en]", "LANG"],
    ["temp: 1", "TEMP"],
    ["node: { version: 1 }", "NODE_VERSION"],
  ])("empty, it warns of %j", async (base, name) => {
    const [warning, other] = await warningsFor(base, "");
    expect(warning).toMatchObject({ code: "system-variable", line: 1 });
    expect(warning?.message).toContain(name);
    expect(warning?.hint).toContain("@noEnv");
    expect(other).toBeUndefined();
  });

  test.each([
    ["port: 1\nhost: h\ndb: { user: a }\nhome: { title: t }", ""],
    ["user: shop # @noEnv", ""],
    ["user: shop # @env USER", ""],
    ["user: shop", "APP_"],
    ["user: shop", "APP__"],
  ])("%j is quiet under %j", async (base, prefix) => {
    expect(await warningsFor(base, prefix)).toEqual([]);
  });

  test("with no separator at its end, it warns", async () => {
    const [warning] = await warningsFor("server: { port: 1 }", "MYAPP");
    expect(warning).toMatchObject({ code: "joined-prefix", file: "confold.json" });
    expect(warning?.message).toContain("MYAPPSERVER_PORT");
  });
});

describe("@noEnv", () => {
  const FILES = chain(`user: shop # @noEnv @env DB_USER @alias login
# @noEnv
# @env PG
db:
  host: a
  pin: "" # @required @noEnv
  port: "" # @required
admins: [{ name: a, role: r }]`);
  const REQUIRED = { PG_PORT: "p" };
  const overrides = { "db.pin": "x" };

  test("the key, and those below it, answer only to @env", async () => {
    const app = await build(FILES);
    const env = { ...REQUIRED, APP_USER: "u", APP_LOGIN: "u", APP_DB_HOST: "h", PG_PIN: "no" };
    const config = app.load(env, { overrides, strict: true });
    expect(config.values).toMatchObject({ user: "shop", db: { host: "a", pin: "x" } });
    expect(config.warnings.map(({ message }) => message)).toEqual([
      "APP_USER is ignored: its key has @noEnv.",
      "APP_DB_HOST is ignored: its key has @noEnv.",
    ]);
    const named = app.load({ ...REQUIRED, DB_USER: "u", PG_HOST: "h" }, { overrides });
    expect(named.values).toMatchObject({ user: "u", db: { host: "h" } });
  });

  test("a .env file is held to it too", async () => {
    const app = await build({ ...chain("user: shop # @noEnv"), ...settings({ envPrefix: "" }) });
    app.write({ "vars.txt": "USER=root" });
    const config = app.load({ USER: "root" }, { sources: [dotenv(`${app.dir}/vars.txt`)] });
    expect(config.get("user")).toBe("shop");
    expect(config.warnings).toEqual([]);
  });

  test("no hint, need or page names a variable that it has taken away", async () => {
    const app = await build(FILES);
    const needs = app.model.environments[0]?.needs.map(({ name }) => name);
    expect(needs).toEqual(["(no variable)", "PG_PORT"]);
    const shown = [(await failure(() => app.load())).message];
    for (const command of [
      ["docs", "--out", "-"],
      ["docs", "--format", "env", "--out", "-"],
      ["explain", "user", "--env", "prod"],
    ])
      shown.push((await app.cli(command)).stdout);
    expect(shown[0]).toContain("Set PG_PORT.");
    for (const text of shown.slice(1)) expect(text).toContain("DB_USER");
    expect(shown.join()).not.toMatch(/APP_(USER|DB)|PG_PIN/);
  });
});

describe("@dateFormat", () => {
  const dated = (format: string, value: string, type = "date") =>
    chain(`# @type ${type}\n# @dateFormat ${format}\nday: ${value}`);

  test.each([
    ["DD/MM/YYYY", "03/04/2026", "2026-04-03T00:00:00Z"],
    ["MM/DD/YYYY", "03/04/2026", "2026-03-04T00:00:00Z"],
    ["DD.MM.YYYY HH:mm", "03.04.2026 17:30", "2026-04-03T17:30:00Z"],
    ["DDMMYYYY", "03042026", "2026-04-03T00:00:00Z"],
    ["YYYYMMDDTHHmmss", "20260403T010203", "2026-04-03T01:02:03Z"],
    ["MM/YYYY", "04/2026", "2026-04-01T00:00:00Z"],
    ["DD/MM/YYYY", "2026-04-03", "2026-04-03T00:00:00Z"],
  ])("%s reads %s from a file, a variable and a placeholder", async (format, text, iso) => {
    const app = await build(dated(format, text));
    expect(app.load().get("day")).toEqual(new Date(iso));
    expect(app.warned).toBe("");
    const other = await build(dated(format, "${DAY:-2000-01-01}"));
    for (const env of [{ DAY: text }, { APP_DAY: text }])
      expect(other.load(env).get("day")).toEqual(new Date(iso));
  });

  test.each(["31/02/2026", "03/13/2026", "3/4/26", "03-04-2026"])(
    "%s is refused, with the format",
    async (text) => {
      const refused = await failure(() => build(dated("DD/MM/YYYY", text)));
      expect(refused.message).toContain("must be DD/MM/YYYY");
    },
  );

  test("a format that could be taken for ISO 8601 is not applied", async () => {
    const app = await build(dated("YYYY-DD-MM", "2026-05-06"));
    expect(app.load().get("day")).toEqual(new Date("2026-05-06"));
    expect(app.warned).toContain("cannot be told from");
  });

  test("it serves a list's items, a bound and a copy", async () => {
    const app = await build(
      chain(`# @type date[] @dateFormat DD/MM/YYYY\ndays: [03/04/2026]
# @type date @dateFormat DD/MM/YYYY @min 01/04/2026\nday: 02/04/2026\nother: \${ref:day}`),
    );
    const { values } = app.load({ APP_DAYS: "01/02/2026,02/02/2026", APP_OTHER: "05/04/2026" });
    expect(values).toMatchObject({
      days: [new Date("2026-02-01"), new Date("2026-02-02")],
      other: new Date("2026-04-05"),
    });
    expect((await failure(() => app.load({ APP_DAY: "04/01/2026" }))).message).toContain(
      "at least",
    );
  });
});
