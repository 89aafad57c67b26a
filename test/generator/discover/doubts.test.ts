// Folders that build, but probably do not mean what they say.
import path from "node:path";
import { describe, expect, test } from "vitest";
import { configError, ConfigError } from "../../../runtime/core/issue.js";
import { check } from "../../../src/index.js";
import { build, failure, sandbox, settings, type Files } from "../../support/sandbox.js";

const BASE = { "default.yaml": "a: 1" };
const PROD = { ...BASE, "production.yaml": "a: 2" };

describe.each<[string, Files[], Files[]]>([
  [
    "skipped-parent",
    ["production-eu", "production.eu", "eu_production", "prod-eu", "productionEU"].map((name) => ({
      ...PROD,
      [`${name}.yaml`]: "a: 3",
    })),
    [
      { ...PROD, "pre-production.yaml": "a: 3" },
      { ...PROD, "productions.yaml": "a: 3" },
      { ...BASE, "production-eu.yaml": "a: 3", "production-us.yaml": "a: 4" },
      {
        ...BASE,
        "prod.yaml": "pp_imports: default.yaml",
        "prod-eu.yaml": "pp_imports: default.yaml",
      },
    ],
  ],
  [
    "foreign-file",
    [
      { ...PROD, "service-account.json": '{"client_id":"x"}' },
      { ...PROD, "firebase-dev.json": '{"type":"x","private_key":""}' },
      {
        ...PROD,
        "default.yaml": "a: 1\ntype: web",
        "account.json": '{"type":"x","private_key":""}',
      },
      { ...BASE, "prod.yaml": "pp_imports: default.yaml", "labels.yaml": "title: x" },
    ],
    [
      { ...PROD, "eu.yaml": "a: 3\nzone: x" },
      { ...PROD, "eu.yaml": "A: 3" },
      { ...PROD, "eu.yaml": "" },
      { ...PROD, "staging.yaml": "debug: true" },
      {
        ...BASE,
        "prod.yaml": "pp_imports: [default.yaml, labels.yaml]",
        "labels.yaml": "title: x",
      },
      { "app.yaml": "title: x" },
    ],
  ],
  [
    "sole-environment",
    [
      { ...BASE, "alice.yaml": "a: 2" },
      { "base.yaml": "a: 1", "alice.yaml": "pp_imports: base.yaml" },
    ],
    [
      BASE,
      PROD,
      { ...PROD, "alice.yaml": "a: 2" },
      { "base.yaml": "a: 1", "app.yaml": "pp_imports: base.yaml" },
      {
        ...BASE,
        "alice.yaml": "a: 2",
        ...settings({ environments: { alice: ["default.yaml", "alice.yaml"] } }),
      },
    ],
  ],
  [
    "empty-glob",
    [
      { "prod.yaml": "pp_imports: 'conf.d/*.yaml'\na: 1" },
      { "prod.yaml": "pp_imports: '*.yaml'\na: 1" },
      { "prod.yaml": "pp_imports: 'd/*'\na: 1", "d/README.md": "" },
    ],
    [{ "prod.yaml": "pp_imports: ['d/1.yaml', 'd/*']\na: 1", "d/1.yaml": "" }],
  ],
])("%s", (code, doubtful, innocent) => {
  async function severities(folder: Files, options = {}) {
    const { issues } = await check({ dir: sandbox(folder).dir, ...options });
    return issues.filter((issue) => issue.code === code).map(({ severity }) => severity);
  }

  test.each(doubtful)("warns of %j, and fails only a pedantic build", async (folder) => {
    expect(await severities(folder)).toEqual(["warning"]);
    expect(await severities(folder, { strict: true })).toEqual(["warning"]);
    expect(await severities(folder, { pedantic: true })).toEqual(["error"]);
  });

  test.each(innocent)("is quiet on %j", async (folder) => {
    await expect(build(folder)).resolves.toBeDefined();
    expect(await severities(folder)).toEqual([]);
  });
});

test("the settings in the hint for a skipped parent mend it", async () => {
  const folder = {
    "default.yaml": "a: 1\nb: 1",
    "production.yaml": "a: 2",
    "production-eu.yaml": "b: 3",
  };
  const hint = (await build(folder)).warnings[0]?.hint ?? "";
  const mended = await build({ ...folder, "confold.json": hint.slice(hint.indexOf("{")) });
  expect(mended.warnings).toEqual([]);
  expect(mended.load({ APP_ENV: "production-eu" }).values).toEqual({ a: 2, b: 3 });
});

describe("a sole environment, at load,", () => {
  const folder = { ...BASE, "alice.yaml": "a: 2" };
  const env = { NODE_ENV: "production" };
  const quietly = { onWarning: () => undefined };

  test("warns in production, and fails only a pedantic load", async () => {
    const { load } = await sandbox(folder).importGenerated();
    expect(() => load({ env, pedantic: true })).toThrow("alice is the only environment");
    const config = load({ env, strict: true, ...quietly });
    expect(config.values).toEqual({ a: 2 });
    expect(config.warnings).toMatchObject([{ code: "sole-environment", severity: "warning" }]);
  });

  test.each([
    ["on a laptop", {}, {}, { env: {} }],
    ["when the variable names it", {}, {}, { env: { ...env, APP_ENV: "alice" } }],
    ["when the option names it", {}, {}, { env, environment: "alice" }],
    ["when --only names it", {}, { only: "alice" }, { env }],
    ["when the settings ignore it", { ignore: ["sole-environment"] }, {}, { env }],
  ])("is quiet %s", async (_, setting, flags, options) => {
    const { load } = await sandbox({ ...folder, ...settings(setting) }).importGenerated(flags);
    expect(load({ ...options, ...quietly }).warnings).toEqual([]);
  });
});

describe("a locked file", () => {
  const locked = {
    name: "locked",
    extensions: ["locked"],
    parse(): never {
      throw configError("still-encrypted", "The file is still encrypted.", { file: "prod.locked" });
    },
  };
  const formats = [locked];
  // Only the locked file imports the last two.
  const FOLDER = {
    "base.yaml": "a: 1",
    "dev.yaml": "pp_imports: base.yaml\na: 2",
    "stage.yaml": "pp_imports: prod.locked",
    "prod.locked": "",
    "aws.yaml": "region: x",
    "prod/db.yaml": "db: x",
  };

  test("fails whatever needs it", async () => {
    const app = sandbox(FOLDER);
    expect((await check({ dir: app.dir, formats })).issues).toMatchObject([
      { code: "still-encrypted", severity: "error" },
    ]);
    for (const only of [undefined, "prod", "stage"]) {
      const { issues } = await failure(() => app.generate({ formats, only }));
      expect(issues).toMatchObject([{ code: "still-encrypted", file: "prod.locked" }]);
    }
  });

  test("is a warning for another environment, whose types stay sound", async () => {
    const app = sandbox(FOLDER);
    const { warnings } = await app.generate({ formats, only: "dev", strict: true });
    expect(warnings).toMatchObject([
      { code: "still-encrypted", message: expect.stringContaining("prod, stage") },
    ]);
    expect(app.read("config.gen.ts")).toContain('Environment = "dev" | "prod" | "stage"');
    expect(app.read("config.gen.ts")).toContain("readonly a: number;");
    await expect(app.generate({ formats, only: "dev", pedantic: true })).rejects.toThrow(
      ConfigError,
    );
  });

  test("spares outputs that each hold a readable environment", async () => {
    const app = sandbox({
      ...FOLDER,
      "ci.yaml": "a: 3",
      ...settings({ outputs: [{ out: "ci.gen.mjs", only: "ci" }] }),
    });
    await app.generate({ formats });
    const { load } = await import(path.join(app.dir, "ci.gen.mjs"));
    expect(load({ env: {} }).values).toEqual({ a: 3 });
    app.write(settings({ outputs: [{ out: "ci.gen.mjs", only: "ci" }, { out: "all.gen.mjs" }] }));
    await expect(app.generate({ formats })).rejects.toThrow("still encrypted");
  });
});

test.each([
  [{}, "dev", "prod"],
  [{ layout: "node-config" }, "development", "production"],
])(
  "with %j, print and explain go on beside a file that git-crypt has locked",
  async (layout, dev, prod) => {
    const app = sandbox({
      ...settings(layout),
      ...BASE,
      [`${dev}.yaml`]: "a: 2",
      [`${prod}.yaml`]: Buffer.from("\0GITCRYPT\0\x91\xfe\x07\x80", "latin1"),
    });
    for (const command of [["print"], ["explain", "a"]]) {
      const { code, stdout, stderr } = await app.cli([...command, "--env", dev]);
      expect(code).toBe(0);
      expect(stdout).toMatch(/a: 2|is 2/);
      expect(stderr).toMatch(/^warning .*git-crypt.*\[still-encrypted\]/);
      expect((await app.cli([...command, "--env", prod])).stderr).toMatch(/^error .*git-crypt/);
    }
    expect((await app.cli(["generate", "--only", dev])).code).toBe(0);
    expect((await app.cli(["generate"])).code).toBe(1);
  },
);
