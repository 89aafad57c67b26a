import { describe, expect, test } from "vitest";
import { files, text } from "../../../runtime/node.js";
import { build, chain, failure, load, sandbox, settings } from "../../support/sandbox.js";

const DATABASES = `primary:
  host: a
  port: 5432
  timeout: 5s # @type duration
  tls: { mode: "off" }
replica: \${ref:primary}
`;

describe("${ref:…}", () => {
  test("gives the final value in its own type", async () => {
    const app = await build(
      chain(`smtp: { tls: true, to: [a], since: 2024-01-02 }
day: 2024-01-02 # @type date
id: "80" # @type number | string
tls: \${ref:smtp.tls}
to: \${ref:smtp.to}
first: \${ref:smtp.to[0]}
start: \${ref:day}
same: \${ref:id}`),
    );
    expect(app.load({ APP_SMTP_TLS: "no", APP_SMTP_TO: "b,c" }).values).toMatchObject({
      tls: false,
      to: ["b", "c"],
      first: "b",
      start: new Date("2024-01-02"),
      same: "80",
    });
    expect(app.warned).toBe("");
  });

  test("a later file, a variable and an override each change the copy alone", async () => {
    const app = await build(chain(DATABASES, "replica: { host: b, timeout: 1m }"));
    const env = { APP_PRIMARY_PORT: "1", APP_REPLICA_TLS_MODE: "on" };
    const config = app.load(env);
    expect(config.values).toEqual({
      primary: { host: "a", port: 1, timeout: 5000, tls: { mode: "off" } },
      replica: { host: "b", port: 1, timeout: 60_000, tls: { mode: "on" } },
    });
    expect(config.with({ "replica.port": 2 }).get("replica.port")).toBe(2);
    expect(config.with({ "primary.port": 3 }).get("replica.port")).toBe(3);
    expect(app.warned).toBe("");
    const refused = await failure(() => app.load({ APP_REPLICA_PORT: "x" }));
    expect(refused.message).toContain("replica.port must be a number");
  });

  test("it replaces what it inherits, and a later scalar replaces it", async () => {
    const base = "a: { x: 1 }\nb: { x: 2, y: 3 }\nc: ${ref:a.x}";
    expect((await load(chain(base, "b: ${ref:a}\nc: 7"))).values).toEqual({
      a: { x: 1 },
      b: { x: 1 },
      c: 7,
    });
  });

  test("a copy may gain keys and lose them", async () => {
    const app = await build(chain(DATABASES, "pp_unset: [replica.tls]\nreplica: { lag: 2 }"));
    expect(app.load().get("replica")).toEqual({ host: "a", port: 5432, timeout: 5000, lag: 2 });
    expect(app.warned).toBe("");
  });

  test("a typo in an override of the copy warns", async () => {
    expect((await build(chain(DATABASES, "replica: { hots: b }"))).warned).toContain(
      "Did you mean host?",
    );
  });

  test("copies of maps and merged lists take changes too", async () => {
    const base = `limits: { free: { max: 1 } } # @map
hosts: [{ name: web, port: 1 }, { name: debug, port: 2 }] # @merge by name
limits2: \${ref:limits}
hosts2: \${ref:hosts}`;
    const prod =
      "pp_unset: [hosts2.debug]\nlimits2: { paid: { max: 9 } }\nhosts2: [{ name: web, port: 8 }]";
    const app = await build(chain(base, prod));
    const config = app.load({ APP_LIMITS2_FREE_MAX: "4" });
    expect(config.get("limits2")).toEqual({ free: { max: 4 }, paid: { max: 9 } });
    expect(config.get("hosts2")).toEqual([{ name: "web", port: 8 }]);
    expect(config.get("hosts")).toHaveLength(2);
    expect(app.warned).toBe("");
  });

  test("a reference may read a copy, in either order, and stand in a list", async () => {
    const base = `a: \${ref:c.x}\nurl: "h://\${key:c.y}"\nc: \${ref:b}\nb: \${ref:d}
d: { x: 1, y: "\${Y:-y}", back: "\${ref:c.x}" }
list: [{ name: n, db: "\${ref:d}" }] # @merge by name`;
    const config = await load(chain(base, "b: { x: 2 }\nlist: [{ name: n, db: { y: z } }]"));
    expect(config.values).toMatchObject({
      a: 2,
      url: "h://y",
      c: { x: 2, y: "y", back: 2 },
      list: [{ db: { x: 1, y: "z", back: 2 } }],
    });
  });

  test("a copy of a secret is masked, and a deploy supplies it once", async () => {
    const base =
      "db:\n  host: a\n  pin: '' # @secret\ncopy: ${ref:db}\nargs: [-p, '${ref:db.pin}']";
    const app = await build(chain(base));
    expect(app.model.environments[0]?.needs.map(({ name }) => name)).toEqual(["APP_DB_PIN"]);
    expect((await failure(() => app.load())).issues).toHaveLength(1);
    const config = app.load({ APP_DB_PIN: "s3cr3t" });
    expect(config.get("copy.pin")).toBe("s3cr3t");
    expect(config.dump()).toMatchObject({ copy: { pin: "[secret]" }, args: ["-p", "[secret]"] });
  });

  test("a value that is secret by its source stays so in a copy, wherever it moves", async () => {
    const base = "a: [x, '${API_TOKEN}'] # @merge prepend\nb: ${ref:a}";
    const config = await load(chain(base, "b: [first]"), { API_TOKEN: "s3cr3t" });
    expect(config.get("b")).toEqual(["first", "x", "s3cr3t"]);
    expect(JSON.stringify(config)).not.toContain("s3cr3t");
  });

  test("an @enum that narrows the type holds for the copy", async () => {
    const app = await build(chain("level: info # @enum info warn\nother: ${ref:level}"));
    expect((await failure(() => app.load({ APP_OTHER: "x" }))).message).toContain("one of");
  });

  test("the copy of an absent table is absent, until it is supplied", async () => {
    const base =
      "# @optional\nsmtp: { host: '${H}', port: 1 }\nbackup: ${ref:smtp}\nport: ${ref:smtp.port}";
    const app = await build(chain(base, "backup: { port: 2 }"));
    expect(app.load().values).toEqual({});
    expect(app.load({ H: "h" }).values).toMatchObject({ backup: { host: "h", port: 2 }, port: 1 });
    expect(app.load({ APP_BACKUP_HOST: "b" }).values).toEqual({ backup: { host: "b", port: 2 } });
    const plain = await build(chain(base));
    expect(plain.load({ APP_BACKUP_HOST: "b" }).values).toEqual({ backup: { host: "b", port: 1 } });
  });

  test("explain names the reference, or the layer that changed the copy", async () => {
    const config = await load(chain(DATABASES, "replica: { host: b }"));
    expect(config.explain("replica.port")).toMatchObject({ file: "base.yaml", line: 6 });
    expect(config.explain("replica.tls.mode")).toMatchObject({ file: "base.yaml", line: 6 });
    expect(config.explain("replica.host")).toMatchObject({ file: "prod.yaml", line: 2 });
  });

  test("under deferMissing, only the missing part of a copy throws", async () => {
    const app = await build(chain("a: { x: 1, y: '${Y}' }\nb: ${ref:a}"));
    const config = app.load({}, { deferMissing: true });
    expect(config.get("b.x")).toBe(1);
    expect((await failure(() => config.get("b.y"))).message).toContain("variable Y");
  });

  test.each([
    ["a: 1\nb: x${ref:a}", "does not stand alone"],
    ["a: 1\nb: ${B:-${ref:a}}", "does not stand alone"],
    ["port: 1\nb: ${ref:prot}", "Did you mean port?"],
    ["a: ${ref:b}\nb: ${ref:a}", "loop: a -> b -> a"],
    ["a: { b: '${ref:a}' }", "loop: a -> a.b -> a"],
    ["a: ['${ref:a}']", "loop"],
  ])("%j is refused", async (base, message) => {
    const refused = await failure(() => build(chain(base)));
    expect(refused.message).toContain(message);
    expect(refused.issues[0]).toMatchObject({ code: "invalid-placeholder", file: "base.yaml" });
  });

  const doubling = (first: string, next: (reference: string) => string) =>
    [first, ...Array.from({ length: 40 }, (_, n) => next(`"\${ref:k${n}}"`))]
      .map((value, n) => `k${n}: ${value}`)
      .join("\n");

  test.each([
    ["tables", doubling("{ x: 1 }", (ref) => `{ a: ${ref}, b: ${ref} }`)],
    ["lists", doubling("[1]", (ref) => `[${ref}, ${ref}]`)],
    ["maps", doubling("{ x: 1 }", (ref) => `{ a: ${ref}, b: ${ref} } # @map`)],
    ["depth", Array.from({ length: 5000 }, (_, n) => `k${n}: \${ref:k${n + 1}}`).join("\n")],
  ])("a chain of %s that would explode is refused at the limit", async (_, base) => {
    const { issues } = await failure(() => build(chain(base)));
    expect(issues[0]).toMatchObject({ code: "limit", file: "base.yaml" });
  });

  test("a deployed file may use it, though the build saw none", async () => {
    const app = await build(chain("primary: { host: a, port: 1 }\nreplica: { host: b, port: 2 }"));
    app.write({ "prod.yaml": "pp_imports: [base.yaml]\nreplica: ${ref:primary}" });
    const config = app.load({ APP_REPLICA_HOST: "c" }, { sources: [files({ dir: app.dir })] });
    expect(config.get("replica")).toEqual({ host: "c", port: 1 });
  });

  test("a deployed file's references cannot loop or explode either", async () => {
    const app = await build(chain("free: {}"));
    const loadWith = (yaml: string) =>
      failure(() => app.load({}, { sources: [text(yaml, { format: "yaml", interpolate: true })] }));
    expect((await loadWith("free: { a: { b: '${ref:free.a}' } }")).message).toContain("holds it");
    const mutual = "free: { a: { x: '${ref:free.b}' }, b: { y: '${ref:free.a}' } }";
    expect((await loadWith(mutual)).issues[0]?.code).toMatch(/limit|invalid-placeholder/);
  });

  test("with interpolate off it is text", async () => {
    const config = await load({
      ...chain("a: 1\nb: ${ref:a}"),
      ...settings({ interpolate: false }),
    });
    expect(config.get("b")).toBe("${ref:a}");
  });

  test("--only keeps what later layers do to a copy, and drops what they override", async () => {
    const app = sandbox({
      "base.yaml": `${DATABASES}tags: [a] # @merge append\nmore: \${ref:tags}`,
      "stage.yaml": "pp_imports: base.yaml\nreplica: { host: stage-host, port: 7 }\nmore: [b]",
      "prod.yaml":
        "pp_imports: stage.yaml\npp_unset: [replica.tls]\nreplica: { host: p }\nmore: [c]",
    });
    const whole = (await app.importGenerated()).load({ environment: "prod", env: {} });
    const only = await app.importGenerated({ only: "prod" });
    expect(only.load({ env: {} }).values).toEqual(whole.values);
    expect(whole.values).toMatchObject({ replica: { host: "p", port: 7 }, more: ["a", "b", "c"] });
    expect(JSON.stringify(only.definition)).not.toContain("stage-host");
    const plain = await app.importGenerated({ only: "prod", plain: true });
    expect(plain.values).toEqual(whole.values);
  });

  test("--public refuses a copy of a private key", async () => {
    const app = sandbox(chain("db: { host: a }\nshown: ${ref:db} # @public"));
    expect((await failure(() => app.generate({ public: true }))).message).toContain("refers to db");
  });
});

describe("${url:…}", () => {
  const URL_FILES = chain(
    "pw: '' # @secret\nurl: postgres://u:${url:${key:pw}}@h/${url:${DB:-a b}}",
  );

  test.each(["a/b#c", "p@ss:w?rd%41", "it's (ok)!*", "pä$${x} 😀"])(
    "the password %j reads back from the URL, and is masked",
    async (password) => {
      const config = await load(URL_FILES, { APP_PW: password });
      const url = new URL(config.get("url") as string);
      expect(decodeURIComponent(url.password)).toBe(password);
      expect(url.pathname).toBe("/a%20b");
      expect(config.dump()["url"]).toBe("[secret]");
    },
  );

  test("what it holds is needed at deploy, and fetched from a store", async () => {
    const app = await build(chain("url: h://${url:${USER_NAME}}:${url:${secret:pw}}@h"));
    const needs = app.model.environments[0]?.needs.map(({ name }) => name);
    expect(needs).toEqual(["USER_NAME", "${secret:pw}"]);
    const config = app.load({ USER_NAME: "a@b" }, { secrets: { pw: "c/d" } });
    expect(config.get("url")).toBe("h://a%40b:c%2Fd@h");
  });

  test("a password in the text that it encodes stays masked", async () => {
    const config = await load(chain("dsn: ${DSN}\nlink: h://a/?q=${url:${key:dsn}}"), {
      DSN: "pg://me:hunter2@db/x",
    });
    expect(config.get("link")).toContain("hunter2");
    expect(JSON.stringify(config)).not.toContain("hunter2");
  });

  test("a table cannot be encoded", async () => {
    const refused = await failure(() => build(chain("a: { b: 1 }\nc: ${url:${key:a}}")));
    expect(refused.message).toContain("inside text");
  });

  test.each(["h://u:${url:hunter2}@h", "${url:hunter2}", "h://u:${url:${PW:-hunter2}}@h"])(
    "the literal in the secret %s serves local environments only",
    async (value) => {
      const app = sandbox({
        ...chain(`url: ${value} # @secret`),
        "dev.yaml": "pp_imports: base.yaml",
      });
      expect(
        JSON.stringify((await app.importGenerated({ only: "prod" })).definition),
      ).not.toContain("hunter2");
    },
  );

  test("a variable named url or ref is still a variable", async () => {
    const config = await load(chain("a: ${url:-x}\nb: ${ref:-y}"));
    expect(config.values).toEqual({ a: "x", b: "y" });
  });
});

describe("${key:…} that stands alone", () => {
  test("warns where it turns another type into text", async () => {
    const app = await build({ ...chain("a: false\nb: ${key:a}"), ...settings({ strict: true }) });
    expect(app.load().get("b")).toBe("false");
    expect(app.warnings).toMatchObject([{ code: "text-reference", key: "b", line: 2 }]);
    expect(app.warned).toContain("${ref:a}");
  });

  test.each([
    "a: x\nb: ${key:a}",
    "a: 1\nb: v${key:a}",
    "a: 1\nb: ${key:a} # @type string",
    "a: 1\nb: ${key:a} # @type int",
  ])("is quiet for %j", async (base) => {
    expect((await build(chain(base))).warned).toBe("");
  });
});
