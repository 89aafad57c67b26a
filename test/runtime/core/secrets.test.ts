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
  ])("%s shows as %s", (text, shown) => expect(maskText(text)).toBe(shown));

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
