import { expect, test } from "vitest";
import { build, chain, failure, load, settings, type Files } from "../../support/sandbox.js";

async function chainsOf(files: Files) {
  const { model } = await build(files);
  return Object.fromEntries(
    model.environments.map(({ name, layers }) => [
      name,
      layers.map((layer) => layer.name).join(" "),
    ]),
  );
}

test.each<[string, Files, object]>([
  [
    "files that nothing imports, and imported ones with a usual name",
    {
      "base.yaml": "",
      "db.yaml": "",
      "dev.yaml": "pp_imports: [base.yaml, db.yaml]",
      "eu.yaml": "pp_imports: dev.yaml",
    },
    { dev: "base.yaml db.yaml dev.yaml", eu: "base.yaml db.yaml dev.yaml eu.yaml" },
  ],
  [
    "every file on top of default, where nothing imports",
    { "default.json": "", "eu.yml": "", "prod.toml": "" },
    { eu: "default.json eu.yml", prod: "default.json prod.toml" },
  ],
  ["a lone base", { "base.yaml": "" }, { base: "base.yaml" }],
  [
    "the list in the settings",
    {
      "a.yaml": "",
      "env/b.yaml": "",
      "broken.yaml": "[",
      ...settings({ environments: { x: ["a.yaml", "env\\b.yaml"] } }),
    },
    { x: "a.yaml env/b.yaml" },
  ],
  [
    "sections",
    {
      "a.toml": "[prod]\n[default]",
      "b.yaml": "default:\ndev: {}",
      ...settings({ layout: "sections" }),
    },
    {
      prod: "a.toml#default b.yaml#default a.toml#prod",
      dev: "a.toml#default b.yaml#default b.yaml#dev",
    },
  ],
  [
    "not other tools' files, nor excluded ones",
    {
      "prod.yaml": "",
      "tsconfig.json": "",
      ".prettierrc.json": "",
      "x.schema.json": "",
      "old.yaml": "",
      ...settings({ exclude: ["old.*"] }),
    },
    { prod: "prod.yaml" },
  ],
  [
    "a private file only when it is named",
    { "local.yaml": "", "dev.yaml": "pp_imports: local.yaml" },
    { dev: "local.yaml dev.yaml" },
  ],
])("environments are %s", async (_, files, chains) => {
  expect(await chainsOf(files)).toEqual(chains);
});

test.each<[string, Files, string]>([
  [
    "two files of one name",
    { "prod.yaml": "", "prod.json": "" },
    "prod.json and prod.yaml are both the environment prod",
  ],
  [
    "an environment in a subfolder",
    { "app.yml": "", "overrides.yml": "", "env/app.prod.yml": "" },
    '{"environments":{"prod":["app.yml","env/app.prod.yml","overrides.yml"]}}',
  ],
  [
    "a folder for each environment",
    { "base.yml": "", "prod/db.yml": "" },
    '{"environments":{"prod":["base.yml","prod/db.yml"]}}',
  ],
  [
    "a value outside the sections",
    { "a.yml": "port: 1", ...settings({ layout: "sections" }) },
    "Move it into a section",
  ],
])("discovery refuses %s", async (_, files, message) => {
  expect((await failure(() => build(files))).message).toContain(message);
});

test.each<[string, Files, string]>([
  [
    "an environment that skips the base",
    { ...chain(""), "dev.yaml": "" },
    "dev does not inherit from base.yaml",
  ],
  [
    "a layer in code",
    { "default.json": "", "production.js": "", "app.ts": "" },
    "production.js: This file is not read",
  ],
  [
    "settings beside package.json",
    { "prod.json": "", "../confold.json": "{}" },
    "Move them into the config folder",
  ],
  ["a private file", { "prod.json": "", "local.json": "{" }, "local.json: This is a private file"],
  [
    "names that hint at environments",
    { "config.json": "", "config.prod.json": "" },
    '{"environments":{"prod":["config.json","config.prod.json"]}}',
  ],
  [
    "unrelated files",
    { "db.json": "", "web.json": "" },
    '{"environments":{"app":["db.json","web.json"]}}',
  ],
  [
    "tables named like environments",
    { "app.yml": "default: {}\nproduction: {}" },
    '"layout": "sections"',
  ],
])("discovery warns of %s", async (_, files, message) => {
  const { warned, warnings } = await build(files);
  expect(warned).toContain(message);
  expect(warnings).toHaveLength(1);
});

test("a private file does not fail a strict build", async () => {
  const { warnings } = await build({
    "prod.json": "",
    ".env": "A=1",
    ...settings({ strict: true }),
  });
  expect(warnings.map(({ code }) => code)).toEqual(["private-file"]);
});

test("node-config's variable map names variables, also for keys that no file sets", async () => {
  const files = {
    "default.json5": "{ db: { port: 1, pool: null } }",
    "prod.json": "",
    "custom-environment-variables.yml": [
      "db: { port: PGPORT, user: PGUSER, pool: { __name: POOL, __format: number } }",
      "extra: { __name: EXTRA, __format: json }",
    ].join("\n"),
  };
  expect((await load(files)).values).toEqual({ db: { port: 1, pool: null } });
  const env = { PGPORT: "5", PGUSER: "7", POOL: "3", EXTRA: '{"a":[1]}' };
  expect((await load(files, env)).values).toEqual({
    db: { port: 5, user: "7", pool: 3 },
    extra: { a: [1] },
  });
});

test("untyped formats take the type of the key that they override", async () => {
  const files = {
    "base.yaml": "db: { port: 1, ssl: false, hosts: [a], name: x }",
    "db.ini": "[db]\nport = 2\nname = 007\nnew = 5",
    "db.properties": "db.ssl=true\ndb.hosts=b,c",
    "prod.yaml": "pp_imports: [base.yaml, db.ini, db.properties]",
  };
  expect((await load(files)).values).toEqual({
    db: { port: 2, ssl: true, hosts: ["b", "c"], name: "007", new: "5" },
  });
  expect((await failure(() => build({ ...files, "db.ini": "[db]\nport = x" }))).message).toContain(
    "db.ini:2: db.port must be a number",
  );
});

test("a section that starts from `<<: *default` does not repeat it", async () => {
  const text =
    "default: &default\n  list: [x] # @merge append\n  key: x # @secret @optional\ndev: *default\nprod:\n  <<: *default";
  expect((await load({ "app.yaml": text, ...settings({ layout: "sections" }) })).values).toEqual({
    list: ["x"],
  });
});
