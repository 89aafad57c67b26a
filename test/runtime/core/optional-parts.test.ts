import { describe, expect, test } from "vitest";
import { files } from "../../../runtime/node.js";
import { build, chain, failure, load, sandbox } from "../../support/sandbox.js";

const SMTP = `# @optional
smtp:
  host: \${SMTP_HOST}
  user: \${SMTP_USER}
  retries: \${RETRIES:-3}
`;

describe("an optional table", () => {
  test("is absent until one of its values is given, and then needs the others", async () => {
    const app = await build(chain(SMTP));
    expect(app.load().values).toEqual({});
    expect(app.load({ RETRIES: "5", APP_SMTP_RETRIES: "6" }).values).toEqual({});
    expect(app.load({ SMTP_HOST: "h", SMTP_USER: "u" }).values).toEqual({
      smtp: { host: "h", user: "u", retries: 3 },
    });
    for (const env of [{ SMTP_HOST: "h" }, { APP_SMTP_HOST: "h" }])
      expect((await failure(() => app.load(env))).message).toContain("SMTP_USER");
    const overrides = { smtp: { host: "h" } };
    expect((await failure(() => app.load({}, { overrides }))).message).toContain("SMTP_USER");
  });

  test("a file that gives one of them asks for the others, with --only too", async () => {
    const app = sandbox({
      ...chain(SMTP, "smtp: { host: h }"),
      "dev.yaml": "pp_imports: base.yaml",
    });
    const whole = await app.importGenerated();
    expect(whole.load({ env: {} }).values).toEqual({});
    for (const generated of [whole, await app.importGenerated({ only: "prod" })]) {
      const refused = await failure(() => generated.load({ env: { APP_ENV: "prod" } }));
      expect(refused.message).toContain("SMTP_USER");
    }
  });

  test("required keys, secrets and stores count, and a default does not", async () => {
    const app = await build(
      chain(`# @optional
s3:
  port: "" # @type int @required
  region: eu # @required
  pin: "" # @secret
  id: \${secret:id}
  note: \${NOTE} # @optional`),
    );
    expect(app.load({ APP_S3_REGION: "us", NOTE: "n" }).values).toEqual({});
    for (const [env, secrets] of [[{ APP_S3_PORT: "1" }], [{ APP_S3_PIN: "p" }], [{}, { id: "i" }]])
      expect((await failure(() => app.load(env, { secrets }))).issues).toHaveLength(2);
    const config = app.load({ APP_S3_PORT: "1", APP_S3_PIN: "p" }, { secrets: { id: "i" } });
    expect(config.get("s3")).toEqual({ port: 1, region: "eu", pin: "p", id: "i" });
  });

  test("one with nothing to supply is present", async () => {
    const config = await load(chain("# @optional\na: { b: 1, c: '${C:-2}' }"));
    expect(config.values).toEqual({ a: { b: 1, c: 2 } });
  });

  test("a store that fails does not make it absent", async () => {
    const app = await build(chain("# @optional\na: { b: '${secret:b}' }"));
    const secrets = () => {
      throw new Error("down");
    };
    expect((await failure(() => app.load({}, { secrets }))).message).toContain("down");
  });

  test("an inner one goes alone, and brings the outer one", async () => {
    const app = await build(
      chain("# @optional\na:\n  host: ${H}\n  # @optional\n  auth: { user: '${U}' }"),
    );
    expect(app.load({ H: "h" }).values).toEqual({ a: { host: "h" } });
    expect((await failure(() => app.load({ U: "u" }))).message).toContain("variable H");
  });

  test("with() can bring it, and its rules wait until then", async () => {
    const config = await load(chain("# @optional\na:\n  url: ${U} # @format url\n  n: 1"));
    expect(config.with({ a: { url: "h://x" } }).values).toEqual({ a: { url: "h://x", n: 1 } });
    expect((await failure(() => config.with({ a: { url: "x" } }))).message).toContain("URL");
  });

  test("a transform may still fill its empty values", async () => {
    const app = await build(chain("# @optional\na:\n  pin: '' # @secret\n  n: 1"));
    const fill = (values: Record<string, unknown>) =>
      void Object.assign(values["a"] as object, { pin: "p" });
    expect(app.load({}, { transform: fill }).values).toEqual({ a: { pin: "p", n: 1 } });
    expect(app.load({}, { transform: () => undefined }).values).toEqual({});
  });

  test("its copies wait for the transform too", async () => {
    const app = await build(
      chain("# @optional\na:\n  pin: '' # @required\n  n: 1\nb: ${ref:a}\nc: ${ref:a.n}"),
    );
    expect(app.load({}, { transform: () => undefined }).values).toEqual({});
    const fill = (values: Record<string, unknown>) => ({ ...values, a: { pin: "p", n: 2 } });
    expect(app.load({}, { transform: fill }).values).toMatchObject({ b: { pin: "p" }, c: 2 });
  });

  test("a rule that reads it waits for the load", async () => {
    const app = await build(
      chain(
        `${SMTP}port: 80 # @rule self != config.smtp.retries\npeers: # @min 2\n  - a\n  - \${P} # @optional`,
      ),
    );
    const env = { SMTP_HOST: "h", SMTP_USER: "u", P: "p" };
    expect(app.load(env).get("port")).toBe(80);
    expect((await failure(() => app.load({ ...env, RETRIES: "80", P: "" }))).issues).toHaveLength(
      2,
    );
  });

  test("one that other text is built from is needed", async () => {
    const [prod] = (await build(chain(`${SMTP}from: me@\${key:smtp.host}`))).model.environments;
    expect(prod?.needs.map(({ name }) => name)).toEqual(["SMTP_HOST", "SMTP_USER"]);
    expect(prod?.optionalTables).toEqual([]);
  });

  test("files() agrees with the embedded values", async () => {
    const app = await build(chain(SMTP));
    const sources = [files({ dir: app.dir })];
    expect(app.load({}, { sources }).values).toEqual({});
    app.write({ "prod.local.yaml": "smtp: { host: h }" });
    expect((await failure(() => app.load({}, { sources }))).message).toContain("SMTP_USER");
  });

  test("check and the docs list its variables apart from the needs", async () => {
    const app = sandbox(chain(SMTP));
    expect((await app.cli(["check"])).stdout).toMatch(
      /prod needs no variables\nprod has smtp only with:\n +SMTP_HOST +smtp.host\n +SMTP_USER +smtp.user\n/,
    );
    const [prod] = JSON.parse((await app.cli(["check", "--json"])).stdout).environments;
    expect(prod.needs).toEqual([]);
    expect(prod.optionalTables[0].needs).toHaveLength(2);
    const deploy = await app.cli(["check", "--deploy", "--env", "prod"]);
    expect(deploy.stdout).toBe(
      "smtp is absent without SMTP_HOST, SMTP_USER.\nprod is ready to start.\n",
    );
    expect((await app.cli(["check", "--deploy", "--env", "prod"], { SMTP_HOST: "h" })).code).toBe(
      1,
    );
  });
});

describe("an optional item or entry", () => {
  const PEERS = "peers:\n  - ${FIRST} # @optional\n  - a\n  - ${API_TOKEN}\n  - b\n";

  test("is left out while its variable is unset", async () => {
    const app = await build(chain(`${PEERS}# @map\nlimits:\n  x: 1\n  y: \${Y} # @optional`));
    expect(app.load().values).toEqual({ peers: ["a", "b"], limits: { x: 1 } });
    expect(app.load({ FIRST: "f", Y: "2" }).values).toEqual({
      peers: ["f", "a", "b"],
      limits: { x: 1, y: 2 },
    });
    expect(app.model.environments[0]?.needs).toEqual([]);
  });

  test("the items that move up keep their secrecy and their lines", async () => {
    const config = await load(chain(PEERS), { API_TOKEN: "s3cr3t", APP_PEERS_3: "v" });
    expect(config.dump()).toEqual({ peers: ["a", "[secret]", "v"] });
    expect(config.explain("peers[0]").line).toBe(3);
    expect(config.explain("peers[2]").source).toBe("env:APP_PEERS_3");
  });

  test.each(["x-${A}", "${A:?why}"])("%s is not just a variable, and is needed", async (item) => {
    const app = await build(chain(`a:\n  - ${item} # @optional`));
    expect((await failure(() => app.load())).message).toContain("variable A");
  });

  test("an entry that is a table goes by the rule for tables", async () => {
    const app = await build(
      chain("# @map\nm:\n  # @optional\n  x: { a: '${A}', b: '${B}' }\n  y: { a: a, b: b }"),
    );
    expect(app.load().values).toEqual({ m: { y: { a: "a", b: "b" } } });
    expect((await failure(() => app.load({ A: "a" }))).message).toContain("variable B");
  });

  test("the tag above an item that is a table warns, and beside one it works", async () => {
    const above = await build(chain("s:\n  # @optional\n  - name: a\n    url: ${U}"));
    expect(above.warnings).toMatchObject([{ code: "unclear-tag", key: "s[0].name" }]);
    const beside = await build(chain("s:\n  - { name: a, url: '${U}' } # @optional"));
    expect(beside.load().values).toEqual({ s: [] });
    const onKey = await build(chain("s:\n  # @optional\n  - note: ${N}\n    url: ${U}"));
    expect(beside.warned + onKey.warned).toBe("");
  });

  test("a list still may not have a gap", async () => {
    const app = await build(chain("a:\n  - ${A} # @optional"));
    const refused = await failure(() => app.load({ A: "a" }, { overrides: { "a[3]": "x" } }));
    expect(refused.message).toContain("a[1] is required");
  });
});

describe("pp_unset under @merge by", () => {
  const HOSTS = `# @merge by name
hosts: [{ name: debug, port: 1 }, { name: web, port: 2 }, { name: 80, port: 3 }]`;

  test.each([
    [
      "hosts.debug",
      [
        { name: "web", port: 2 },
        { name: 80, port: 3 },
      ],
    ],
    [
      "hosts.80",
      [
        { name: "debug", port: 1 },
        { name: "web", port: 2 },
      ],
    ],
    ["hosts.web.port", [{ name: "debug", port: 1 }, { name: "web" }, { name: 80, port: 3 }]],
  ])("removes %s, embedded, from disk and under --only", async (path, hosts) => {
    const app = await build(chain(HOSTS, `pp_unset: [${path}]`));
    expect(app.load().values).toEqual({ hosts });
    expect(app.load({}, { sources: [files({ dir: app.dir })] }).values).toEqual({ hosts });
    expect((await app.importGenerated({ only: "prod" })).load({ env: {} }).values).toEqual({
      hosts,
    });
  });

  test("an item can be given again, without its inherited fields", async () => {
    const config = await load(chain(HOSTS, "pp_unset: [hosts.debug]\nhosts: [{ name: debug }]"));
    expect((config.get("hosts") as unknown[]).at(-1)).toEqual({ name: "debug" });
    expect(config.explain("hosts[0].port").value).toBe(2);
  });

  test("it may not send an item's variable to another item", async () => {
    const base =
      "# @merge by name\nh:\n  - name: a\n  - name: b\n    pw: x # @env B_PW\n  - name: c";
    expect((await failure(() => build(chain(base, "pp_unset: [h.a]")))).message).toContain(
      "B_PW would set another item",
    );
    const config = await load(chain(base, "pp_unset: [h.c]"), { B_PW: "y" });
    expect(config.get("h")).toEqual([{ name: "a" }, { name: "b", pw: "y" }]);
  });

  test("a name that no item has warns", async () => {
    expect((await build(chain(HOSTS, "pp_unset: [hosts.debgu]"))).warned).toContain(
      "Did you mean debug?",
    );
  });
});
