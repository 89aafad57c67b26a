import { inspect } from "node:util";
import { describe, expect, test } from "vitest";
import { looksLikeSecretName, maskText } from "../../../runtime/core/data/secret-text.js";
import { build, chain, failure, load, settings } from "../../support/sandbox.js";

describe("masking", () => {
  test.each([
    "password",
    "dbPass",
    "PGPASSWORD",
    "client_secret",
    "secretKeyBase",
    "tokens",
    "credentials",
    "apiKey",
    "APIKEY",
    "auth-key",
    "private_key",
    "pwd",
    "dbpass",
    "secretkey",
    "jwtKey",
    "Authorization",
    "stripeKey",
    "STRIPE_KEY",
    "masterKey",
    "openAIKey",
    "sessionKeys",
    "salt",
    "hashSalt",
    "sentryDsn",
  ])("%s is a telling name", (name) => expect(looksLikeSecretName(name)).toBe(true));

  test.each([
    "bypass",
    "passenger",
    "tokenizer",
    "tokenTtl",
    "maxTokens",
    "tokenUrl",
    "passwordMinLength",
    "key",
    "publicKey",
    "PWD",
    "cacheKey",
    "primaryKey",
    "sortKey",
    "stripePublishableKey",
    "NEXT_PUBLIC_STRIPE_KEY",
    "masterKeyId",
    "saltRounds",
    "basalt",
  ])("%s is not", (name) => {
    expect(looksLikeSecretName(name)).toBe(false);
  });

  test.each([
    ["db://${key:a.user}@${key:a.host}:1/x", "db://${key:a.user}@${key:a.host}:1/x"],
    ["db://${USER:-me}:literal@h", "db://${USER:-me}:[secret]@h"],
    ["https://h:443/@scope/a", "https://h:443/@scope/a"],
    [
      "Password=a;Server=x;Pwd=b;AccountKey=c==",
      "Password=[secret];Server=x;Pwd=[secret];AccountKey=[secret]",
    ],
    ["me:a@tcp(h:3306)/db", "me:[secret]@tcp(h:3306)/db"],
    ["Server=h;Password=one&two three;User=u", "Server=h;Password=[secret];User=u"],
    ["Server=h; Password = 'a;''b'; User=u", "Server=h; Password = [secret]; User=u"],
    ["Pwd={a;}}b};Uid=u", "Pwd=[secret];Uid=u"],
    ["host=h password=a;b&c dbname=d", "host=h password=[secret] dbname=d"],
    ["password=a;b host=h", "password=[secret] host=h"],
    [
      "jdbc:sqlserver://h:1433;user=a@b;password=c@d",
      "jdbc:sqlserver://h:1433;user=a@b;password=[secret]",
    ],
    ["jdbc:oracle:thin:me/a@//h:1521/x", "jdbc:oracle:thin:me/[secret]@//h:1521/x"],
    ["https://a@h/x", "https://[secret]@h/x"],
    ["https://a:@h/x", "https://[secret]:@h/x"],
    [
      "https://h/?sortKey=a&key=b&X-Amz-Signature=c",
      "https://h/?sortKey=a&key=[secret]&X-Amz-Signature=[secret]",
    ],
    [
      "You may also write it as Password=a&b;Server=h",
      "You may also write it as Password=[secret];Server=h",
    ],
    ["Add token=a to log in", "Add token=[secret] to log in"],
  ])("%s shows as %s", (text, shown) => expect(maskText(text)).toBe(shown));

  test.each([
    "ssh://deploy@h/a.git",
    "https://git@h/a.git",
    "git@h:a/b.git",
    "postgres://app@h/shop",
    "https://${USER}@h",
    "http://[::1]:80/a@b",
    "http://localhost:3000 or mail me@h",
    "jdbc:oracle:thin:@//h:1521/x",
    "Password=;Server=h",
    "Pairs are key=value, and 1 token = 4 letters",
    "SELECT a FROM b WHERE password = $1;",
  ])("%s shows as it is", (text) => expect(maskText(text)).toBe(text));

  test("hides a password of any length", () => {
    expect(maskText(`db://me:${"a".repeat(5000)}@h`)).toBe("db://me:[secret]@h");
  });

  test("shows a boolean that only a name would hide", async () => {
    const base = [
      "cors: { credentials: true }",
      "byVariable: { credentials: true }",
      "byPlaceholder: ${USE_TOKEN:-true} # @type boolean",
      "copy: ${ref:cors}",
      "tagged: null # @type boolean @secret",
      "stored: false",
    ];
    const app = await build(chain(base.join("\n")));
    const sources = [{ name: "vault", secret: true, read: () => ({ stored: true }) }];
    const env = { APP_BY_VARIABLE_CREDENTIALS: "0", APP_TAGGED: "true" };
    expect(app.load(env, { sources }).dump()).toEqual({
      cors: { credentials: true },
      byVariable: { credentials: false },
      byPlaceholder: true,
      copy: { credentials: true },
      tagged: "[secret]",
      stored: "[secret]",
    });
    const explained = await app.cli(["explain", "cors.credentials", "--env", "prod", "--json"]);
    expect(JSON.parse(explained.stdout)).toMatchObject({ value: true, secret: false });
  });

  test("still hides other text that is given to such a boolean", async () => {
    const app = await build(chain("a: true # @env DB_PASSWORD"));
    const { message } = await failure(() => app.load({ DB_PASSWORD: "hush" }));
    expect(message).toContain("but is a secret value");
  });

  test("covers what a hook logs, and leaves it the real values", async () => {
    const app = await build(chain("db: { password: '' }\nlist: [{ token: '' }]\nurl: x"));
    const logged: string[] = [];
    const log = (value: unknown) => void logged.push(inspect(value, { breakLength: Infinity }));
    const transform = (values: Record<string, unknown>) => {
      values["url"] = `<${(values["db"] as { password: string }).password}>`;
      log(values);
      log(values["list"]);
    };
    const env = { APP_DB_PASSWORD: "hush", APP_LIST_0_TOKEN: "quiet" };
    const config = app.load(env, { transform, validate: log });
    config.as("db", log);
    const whole =
      "{ db: { password: '[secret]' }, list: [ { token: '[secret]' } ], url: '[secret]' }";
    expect(logged).toEqual([whole, "[ { token: '[secret]' } ]", whole, "{ password: '[secret]' }"]);
    expect(config.get("url")).toBe("<hush>");
  });

  test("hides what a secret source of variables gave to a placeholder, and never shows an object", async () => {
    const app = await build(chain("a: ${A}"));
    const sources = [
      { name: "vars", kind: "variables" as const, secret: true, read: () => ({ A: "x" }) },
    ];
    expect(app.load({}, { sources }).dump()).toEqual({ a: "[secret]" });
    expect(
      (await failure(() => app.load({ A: "x" }, { overrides: { a: new URL("db://me:pw@h") } })))
        .message,
    ).toContain("but is a URL.");
  });

  test("follows a secret item that a later layer moves", async () => {
    const sources = [
      { name: "store", secret: true, read: () => [{ path: ["hosts", 0, "id"], values: "hidden" }] },
    ];
    const config = await load(
      chain("hosts: [{ id: a }] # @merge prepend"),
      { APP_HOSTS: '[{"id":"b"}]' },
      { sources },
    );
    expect([config.lookup("hosts[1].id"), JSON.stringify(config).includes("hidden")]).toEqual([
      "hidden",
      false,
    ]);
  });

  test("hides by tag, name, origin, reference and URL, and get gives the real value", async () => {
    const base = [
      "a: '' # Never print this @secret",
      "auth: { token: t, user: u }",
      "b: ${DB_PASSWORD}",
      "c: x # @env API_TOKEN",
      "d: x",
      "e: <${key:a}>",
      "f: x",
      "url: postgres://me:p@ss/w@h/db?password=q&ssl=1",
    ];
    const sources = [{ name: "vault", secret: true, read: () => ({ d: "4" }) }];
    const transform = (values: Record<string, unknown>) => ({
      ...values,
      f: `[${values["d"] as string}]`,
    });
    const config = await load(
      chain(base.join("\n")),
      { APP_A: "1", DB_PASSWORD: "2", API_TOKEN: "3" },
      { sources, transform },
    );
    const masked = "[secret]";
    const dump = {
      a: masked,
      auth: { token: masked, user: "u" },
      b: masked,
      c: masked,
      d: masked,
      e: masked,
      f: masked,
      url: "postgres://me:[secret]@h/db?password=[secret]&ssl=1",
    };
    expect(config.dump()).toEqual(dump);
    expect(JSON.parse(JSON.stringify(config))).toEqual(dump);
    expect(inspect(config.values)).toBe(inspect(dump));
    expect(inspect(config.get("auth"))).toBe("{ token: '[secret]', user: 'u' }");
    expect([config.get("e"), JSON.stringify(config.get("auth"))]).toEqual([
      "<1>",
      '{"token":"t","user":"u"}',
    ]);
  });
});

describe("a literal secret", () => {
  const inherited = (dev: string, base = "") => ({
    "base.yaml": base,
    "dev.yaml": `pp_imports: base.yaml\n${dev}`,
    "prod.yaml": "pp_imports: dev.yaml",
  });

  test.each([
    ["a: x # @secret", "APP_A", "fresh"],
    ["a: ${A:-x} # @secret", "A", "fresh"],
    ["a: db://me:pw@${HOST:-h} # @secret", "APP_A", "fresh"],
    ["a: # @secret\n- ${A:-x}", "A", "fresh"],
    ["a: { one: '' } # @secret @map", "APP_A_ONE", "fresh"],
    ["a:\n- name: without\n- key: x # @secret", "APP_A_1_KEY", "fresh"],
    ["a: 1234 # @secret", "APP_A", "5678"],
    ["a: { b: x } # @secret", "APP_A_B", "fresh"],
    ["a:\n- x # @secret", "APP_A", "fresh"],
    ["a:\n- name: n\n  key: x # @secret", "APP_A_0_KEY", "fresh"],
    ["# @map\na:\n  one: x # @secret", "APP_A", "one=fresh"],
  ])("`%s` serves dev, and prod must set %s", async (dev, name, value) => {
    const app = await build(inherited(dev));
    expect(app.load({ APP_ENV: "dev" }).has("a")).toBe(true);
    expect((await failure(app.load)).issues).toMatchObject([
      { hint: expect.stringContaining(`Set ${name}.`) },
    ]);
    expect(JSON.stringify(app.load({ [name]: value }).values)).toContain(value.replace("one=", ""));
  });

  test("does not hide the placeholder below it from prod", async () => {
    const config = await load(inherited("a: x", "a: ${A} # @secret"), { A: "y" });
    expect([config.get("a"), config.explain("a")]).toMatchObject([
      "y",
      { file: "base.yaml", overridden: [] },
    ]);
  });

  test("stays one through a YAML alias or merge key", async () => {
    const app = await build(
      inherited("a: &a x # @secret\nb: *a\nc: &c\n  d: x # @secret\ne:\n  <<: *c\n  d: y"),
    );
    expect(app.model.environments[1]?.needs.map(({ key }) => key)).toEqual([
      "a",
      "b",
      "c.d",
      "e.d",
    ]);
  });

  test("is just absent from prod if it is optional", async () => {
    expect((await load(inherited("a: x # @secret @optional"))).values).toEqual({});
  });

  test.each(["a: x", "a: ${A:-x}"])(
    "`%s` is an error in a file that no local environment uses",
    async (prod) => {
      const files = chain("a: '' # @secret", prod);
      expect((await failure(() => build(files))).issues).toMatchObject([
        { code: "committed-secret", file: "prod.yaml", line: 2 },
      ]);
      expect(
        (await load({ ...files, ...settings({ localEnvironments: ["prod"] }) })).get("a"),
      ).toBe("x");
    },
  );

  test("that is empty has its rules wait, and is required only outside local environments", async () => {
    const app = await build(inherited("", "a: '' # @secret @min 3"));
    expect(app.load({ APP_ENV: "dev" }).get("a")).toBe("");
    expect((await failure(app.load)).issues[0]?.code).toBe("required");
    expect((await failure(() => app.load({ APP_A: "ab" }))).message).toContain(
      "at least 3 characters, but is a secret value",
    );
  });
});
