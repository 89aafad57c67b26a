import { describe, expect, test } from "vitest";
import { loadAsync } from "../../../runtime/core/embedded/any-format.js";
import { files } from "../../../runtime/node.js";
import { build, chain, failure, load, sandbox, settings } from "../../support/sandbox.js";

const SINKS = `sinks:
  # @template
  - url: ""
    depth: 1 # @min 1
    wait: 1s # @type duration
    tls: { verify: true }
`;
const DEFAULTS = { depth: 1, wait: 1000, tls: { verify: true } };

describe("@template", () => {
  test.each([
    ["base.yaml", 's:\n  # @template\n  - { url: "", n: 1 }\n  - { url: a }'],
    ["base.yaml", 's:\n  - url: a\n  - { url: "", n: 1 } # @template'],
    ["base.yaml", 's:\n  # Each sink.\n  # @template\n  - url: ""\n    n: 1\n  - url: a'],
    ["base.json", '{ "s": [\n// @template\n{ "url": "", "n": 1 },\n{ "url": "a" }] }'],
    ["base.json", '{ "s": [\n// @template\n{\n"url": "",\n"n": 1\n},\n{ "url": "a" }] }'],
    ["base.toml", '[[s]]\nurl = "a"\n\n# @template\n[[s]]\nurl = ""\nn = 1'],
    ["base.toml", 's = [\n# @template\n{ url = "", n = 1 },\n{ url = "a" }]'],
    ["base.hcl", '# @template\ns {\n url = ""\n n = 1\n}\ns {\n url = "a"\n}'],
  ])("is no value, and gives defaults, in %s: %j", async (file, text) => {
    const app = await build({ [file]: text, "prod.yaml": "" });
    const values = { s: [{ url: "a", n: 1 }] };
    expect(app.load().values).toEqual(values);
    const options = { environment: "prod", env: {}, sources: [files({ dir: app.dir })] };
    expect((await loadAsync(app.definition, options)).values).toEqual(values);
    expect(app.warned).toBe("");
  });

  test("serves items from a file, a variable, a placeholder, an override and a transform", async () => {
    const app = await build(chain(SINKS, "sinks: [{ url: a, wait: 2s, tls: {} }]"));
    expect(app.load().get("sinks")).toEqual([{ ...DEFAULTS, url: "a", wait: 2000 }]);
    const wanted = [{ url: "b", ...DEFAULTS }];
    expect(app.load({ APP_SINKS: '[{"url":"b"}]' }).get("sinks")).toEqual(wanted);
    expect(app.load({ APP_SINKS_1_URL: "b" }).lookup("sinks[1]")).toEqual(wanted[0]);
    expect(
      app
        .load()
        .with({ sinks: [{ url: "b" }] })
        .get("sinks"),
    ).toEqual(wanted);
    expect(app.load({}, { transform: () => ({ sinks: [{ url: "b" }] }) }).get("sinks")).toEqual(
      wanted,
    );
    const byPlaceholder = await load(chain(SINKS, "sinks: ${SINKS}"), { SINKS: '[{"url":"b"}]' });
    expect(byPlaceholder.get("sinks")).toEqual(wanted);
  });

  test("its tags and its empty fields bind every item", async () => {
    const app = await build(chain(SINKS));
    expect(app.load().values).toEqual({ sinks: [] });
    const refusal = async (json: string) =>
      (await failure(() => app.load({ APP_SINKS: json }))).message;
    expect(await refusal('[{"depth":2}]')).toContain("sinks[0].url is required");
    expect(await refusal('[{"url":""}]')).toContain("sinks[0].url is required");
    expect(await refusal('[{"url":"a","depth":0}]')).toContain("at least 1");
    const { model } = await build(chain(SINKS, "sinks: [{ depth: 2 }]"));
    expect(model.environments[0]?.needs).toMatchObject([{ name: "APP_SINKS_0_URL" }]);
  });

  test("an empty field takes its type from the items, and may be optional", async () => {
    const base = 's:\n  # @template\n  - port: ""\n    note: "" # @optional\n  - port: 80';
    const app = await build(chain(base));
    expect(app.load({ APP_S_1_PORT: "81" }).get("s")).toEqual([{ port: 80 }, { port: 81 }]);
    expect(app.warned).toBe("");
  });

  test("defaults apply after the merge, so they undo no earlier layer", async () => {
    const base = `# @merge by url\n${SINKS}  - { url: a, depth: 5 }`;
    const config = await load(chain(base, "sinks: [{ url: a, wait: 3 }]"));
    expect(config.get("sinks")).toEqual([{ ...DEFAULTS, url: "a", depth: 5, wait: 3 }]);
  });

  test("in a map it is an entry, and may hold lists with templates", async () => {
    const base = `# @map
queues:
  # @template
  any:
    size: \${SIZE:-10}
    hooks:
      # @template
      - { url: "", tries: 2 }
  mail: { hooks: [{ url: a }] }
  jobs: {}`;
    expect((await load(chain(base), { SIZE: "4" })).get("queues")).toEqual({
      mail: { size: 4, hooks: [{ url: "a", tries: 2 }] },
      jobs: { size: 4, hooks: [] },
    });
  });

  test("a default may be a copy, and a copy of the list keeps the template", async () => {
    const base = `db: { host: a, port: 1 }
jobs:
  # @template
  - { name: "", db: "\${ref:db}" }
  - { name: x, db: { host: b } }
more: \${ref:jobs}`;
    const app = await build(chain(base));
    expect(app.load().get("more")).toEqual([{ name: "x", db: { host: "b", port: 1 } }]);
    expect(app.load({ APP_MORE: '[{"name":"y"}]' }).get("more")).toEqual([
      { name: "y", db: { host: "a", port: 1 } },
    ]);
  });

  test("a later template changes the defaults where its file is read", async () => {
    const app = await build({
      ...chain(SINKS, "sinks:\n  # @template\n  - { depth: 9, wait: 1 }"),
      "dev.yaml": "pp_imports: base.yaml",
    });
    const depthIn = (APP_ENV: string) =>
      app.load({ APP_ENV, APP_SINKS_0_URL: "a" }).lookup("sinks[0].depth");
    expect(depthIn("dev")).toBe(1);
    expect(depthIn("prod")).toBe(9);
  });

  test("one environment's template gives no other its values", async () => {
    const app = await build({
      "dev.yaml": 's:\n  # @template\n  - { url: "", note: dev-note }',
      "prod.yaml": "s: [{ url: b }]",
    });
    expect(app.load().values).toEqual({ s: [{ url: "b" }] });
    const only = await app.importGenerated({ only: "prod" });
    expect(JSON.stringify(only.definition)).not.toContain("dev-note");
  });

  test("a default that breaks its rule fails the build, with no item to show it", async () => {
    const { issues } = await failure(() => build(chain(SINKS.replace("depth: 1", "depth: 0"))));
    expect(issues).toMatchObject([{ code: "rule", file: "base.yaml", line: 4 }]);
  });

  test("a later list that holds only a template warns, if that drops items", async () => {
    const prod = "sinks:\n  # @template\n  - { depth: 9, wait: 1 }";
    expect((await build(chain(`${SINKS}  - url: a`, prod))).warned).toContain("is emptied");
    const appended = await build(chain(`# @merge append\n${SINKS}  - url: a`, prod));
    expect(appended.load().lookup("sinks[0].depth")).toBe(9);
    expect(appended.warned + (await build(chain(SINKS, prod))).warned).toBe("");
  });

  test("the template on disk wins, and serves with embed off", async () => {
    const app = await build({
      ...chain(SINKS.replace("true", "true, ca: my-ca")),
      ...settings({ embed: false }),
    });
    expect(JSON.stringify(app.definition)).not.toContain("my-ca");
    app.write({
      "base.yaml": SINKS.replace("depth: 1", "depth: 7").replace("true", "true, ca: x"),
    });
    const config = app.load({ APP_SINKS_0_URL: "a" }, { sources: [files({ dir: app.dir })] });
    expect(config.lookup("sinks[0]")).toMatchObject({ depth: 7, tls: { ca: "x" } });
  });

  test("a literal secret in it serves local environments only", async () => {
    const base = 's:\n  # @template\n  - url: ""\n    pin: dev-pin # @secret\n  - url: a';
    const app = await build({ ...chain(base), "dev.yaml": "pp_imports: base.yaml" });
    expect(app.load({ APP_ENV: "dev" }).lookup("s[0].pin")).toBe("dev-pin");
    for (const sources of [[], [files({ dir: app.dir })]])
      expect((await failure(() => app.load({}, { sources }))).message).toContain("s[0].pin");
    const only = await app.importGenerated({ only: "prod" });
    expect(JSON.stringify(only.definition)).not.toContain("dev-pin");
    expect((await failure(() => build(chain(base)))).issues[0]?.code).toBe("committed-secret");
  });

  test("--public refuses a default that is private", async () => {
    const list = (field: string) => `key: k\n# @public\ns:\n  # @template\n  - { n: 1, ${field} }`;
    for (const field of ['a: "${key:key}"', "password: hunter2"]) {
      const refused = await failure(() => sandbox(chain(list(field))).generate({ public: true }));
      expect(refused.message).toContain("is public, but");
    }
  });

  test("explain gives a default the template's list, and an item its own line", async () => {
    const config = await load(chain(`a: 1\n${SINKS}  - url: a`));
    expect(config.explain("sinks[0].depth")).toMatchObject({
      value: 1,
      file: "base.yaml",
      line: 2,
    });
    expect(config.explain("sinks[0].url").line).toBe(8);
  });

  test("a field that misses the template's by a typo warns", async () => {
    expect((await build(chain(SINKS, "sinks: [{ url: a, dept: 2 }]"))).warned).toContain(
      "Did you mean depth?",
    );
    expect((await build(chain(SINKS, "sinks: [{ url: a, label: b }]"))).warned).toBe("");
  });
});

describe("what was prose in the first release", () => {
  test.each([
    ["# @template\nsubject: Hi", { subject: "Hi" }],
    ["mail:\n  # @template\n  welcome: { subject: Hi }", { mail: { welcome: { subject: "Hi" } } }],
    ["list:\n  # @template T\n  - a", { list: ["a"] }],
    ["# @template\n\na: 1", { a: 1 }],
    ["a: 1 # @templates are kept apart", { a: 1 }],
    ["a: 1 # @noenv", { a: 1 }],
    ["a: 1 # @noEnv support yet", { a: 1 }],
    ["a: 01/02/2026 # @dateFormat DD/MM/YYYY", { a: "01/02/2026" }],
    ["# @type date\n# @dateFormat is ISO\na: 2026-01-02", { a: new Date("2026-01-02") }],
  ])("%j keeps its values, with a warning that strict lets pass", async (base, values) => {
    const app = await build({ ...chain(base), ...settings({ strict: true }) });
    expect(app.load().values).toEqual(values);
    expect(app.warnings).toMatchObject([{ code: "unclear-tag", severity: "warning" }]);
    await failure(() => app.generate({ pedantic: true }));
  });

  test.each(["a: 1 # See the @template docs.", "a: 1 # @template.example.com"])(
    "%j is quiet",
    async (base) => {
      expect((await build(chain(base))).warned).toBe("");
    },
  );
});
