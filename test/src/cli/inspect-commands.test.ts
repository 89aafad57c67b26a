import { execFileSync } from "node:child_process";
import path from "node:path";
import MarkdownIt from "markdown-it";
import { parse as parseToml } from "smol-toml";
import { describe, expect, test } from "vitest";
import { parse as parseYaml } from "yaml";
import { check } from "../../../src/index.js";
import { commitAll } from "../../support/repository.js";
import { chain, sandbox } from "../../support/sandbox.js";

const FILES = {
  "base.yaml":
    "db:\n  # Where it listens.\n  port: 1 # @min 1 @env PGPORT\n  pass: '' # @secret\nurl: ${URL:-x}",
  "dev.yaml": "pp_imports: base.yaml\ndb: { port: 2, pass: dev-only }",
  "prod.yaml": "pp_imports: dev.yaml\nurl: ${URL}/${secret:path}",
};

describe("check", () => {
  test("lists what each environment needs", async () => {
    const app = sandbox(FILES);
    expect(await app.cli(["check"])).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(
        /dev needs no variables\nprod needs at deploy:\n +APP_DB_PASS +db.pass \(secret\)\n +URL +url/,
      ),
    });
    const { environments } = JSON.parse((await app.cli(["check", "--json"])).stdout);
    expect(environments[1].needs.map(({ name }) => name)).toEqual([
      "APP_DB_PASS",
      "URL",
      "${secret:path}",
    ]);
  });

  test("shows an error with its line and a hint, and the API resolves with it", async () => {
    const app = sandbox(chain("port: 1 # @min 1", "port: 0"));
    const { code, stderr } = await app.cli(["check"]);
    expect([code, stderr]).toEqual([
      1,
      expect.stringMatching(/prod\.yaml:2:1\n {2}2 \| port: 0\n {4}\| \^\n {2}Change the value/),
    ]);
    expect((await check({ dir: app.dir })).issues).toMatchObject([{ code: "rule", key: "port" }]);
  });

  test("--deploy applies the variables, and leaves secret stores to the app", async () => {
    const app = sandbox(FILES);
    const env = { APP_ENV: "prod", APP_DB_PASS: "x", URL: "y" };
    expect(await app.cli(["check", "--deploy"], env)).toMatchObject({
      code: 0,
      stdout:
        "url is not checked: only the app can open its secret store.\nprod is ready to start.\n",
    });
    const mounted = {
      ...env,
      APP_DB_PASS: "",
      APP_DB_PASS_FILE: path.join(app.root, "package.json"),
    };
    expect((await app.cli(["check", "--deploy"], mounted)).code).toBe(1);
    expect((await app.cli(["check", "--deploy", "--secret-files"], mounted)).code).toBe(0);
    const { code, stdout } = await app.cli(["check", "--deploy", "--json"], {
      ...env,
      URL: "",
      PGPORT: "0",
    });
    expect([code, JSON.parse(stdout).issues.map(({ key }) => key)]).toEqual([
      1,
      ["url", "db.port"],
    ]);
  });

  test("--format github keeps users' text inside its annotation", async () => {
    const app = sandbox({ "a,b:c.yaml": '"x\\n::stop-commands::t": "100%\\n" # @max 1' });
    const { stdout } = await app.cli(["check", "--format", "github"], {
      GITHUB_WORKSPACE: app.root,
    });
    expect(stdout).toMatch(
      /^::error file=config\/a%2Cb%3Ac\.yaml,line=1,col=1,title=confold rule::[^\n]*"100%25\\n"\.%0AChange[^\n]*\n$/,
    );
  });
});

describe("print", () => {
  const values = {
    a: { "b.c": [1, { d: "no" }], e: {} },
    text: 'it\'s "$HOME" `id` \\\nnext line\n',
    on: true,
  };
  const files = {
    "app.json": JSON.stringify(values),
    "confold.json": '{ "ignore": ["mixed-types"] }',
  };

  test.each([
    ["yaml", parseYaml],
    ["toml", parseToml],
    ["json", JSON.parse],
  ] as const)("as %s reads back the same", async (format, parse) => {
    expect(parse((await sandbox(files).cli(["print", "--format", format])).stdout)).toEqual(values);
  });

  test("with --sources names each origin", async () => {
    const { stdout } = await sandbox(FILES).cli(["print", "--env", "prod", "--sources"], {
      PGPORT: "7",
    });
    expect(stdout).toBe(
      'db:\n  port: 7 # env:PGPORT\n  pass: "" # base.yaml:4\nurl: "[secret]" # prod.yaml:2\n',
    );
    expect(parseYaml((await sandbox(files).cli(["print", "--sources"])).stdout)).toEqual(values);
  });

  test("as env goes through a shell, and loads to the same values", async () => {
    const { stdout } = await sandbox(files).cli(["print", "--format", "env", "--sources"]);
    const script = `set -a\n${stdout}\nexec "$0" -p 'JSON.stringify(process.env)'`;
    const env = JSON.parse(
      execFileSync("sh", ["-c", script, process.execPath], { encoding: "utf8", env: {} }),
    );
    const other = sandbox({
      "app.json": '{ "a": { "b.c": [2, { "d": "x" }], "e": {} }, "text": "", "on": false }',
    });
    expect(JSON.parse((await other.cli(["print", "--json"], env)).stdout).values).toEqual(values);
  });

  test("--file takes a fragment, a private file or one elsewhere, with the folder's secrets masked", async () => {
    const app = sandbox({
      "dev.yaml": "a: 1\nb: x # @secret",
      "local.yaml": "b: mine",
      "../other/x.toml": "pp_imports = 'y.json'\nc = 1",
      "../other/y.json": '{"d":2}',
    });
    expect((await app.cli(["print", "--file", "local.yaml"])).stdout).toBe('b: "[secret]"\n');
    expect((await app.cli(["print", "--file", path.join(app.root, "other/x.toml")])).stdout).toBe(
      "d: 2\nc: 1\n",
    );
    expect((await app.cli(["print", "--file", "nope.yaml"])).code).toBe(2);
  });
});

test("explain tells all about a key, and suggests one for a slip", async () => {
  const app = sandbox(FILES);
  expect(
    JSON.parse((await app.cli(["explain", "db.port", "--env", "prod", "--json"])).stdout),
  ).toEqual({
    ok: true,
    key: "db.port",
    environment: "prod",
    type: "number",
    optional: false,
    secret: false,
    docs: "Where it listens.",
    rules: ["at least 1"],
    variables: ["APP_DB_PORT", "PGPORT"],
    value: 2,
    source: "file",
    file: "dev.yaml",
    line: 2,
    overridden: [{ value: 1, source: "file", file: "base.yaml", line: 3 }],
  });
  expect((await app.cli(["explain", "db.port"])).stdout).toMatch(
    /db\.port in dev is 2\n[^]*Set by +dev\.yaml:2\n +Overrides +base\.yaml:3 +1/,
  );
  expect(await app.cli(["explain", "db.prot"])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("Did you mean db.port?"),
  });
});

describe("diff", () => {
  function repository(files: Record<string, string>) {
    const app = sandbox(files);
    commitAll(app.root);
    return app;
  }

  test("compares two environments", async () => {
    const app = sandbox({ "dev.yaml": "a: 1\nb: 1", "prod.yaml": "a: 2\nc: [x]" });
    expect((await app.cli(["diff", "dev", "prod"])).stdout).toBe(
      'dev → prod: 3 changes\n  ~ a: 1 → 2\n  - b: 1\n  + c: ["x"]\n',
    );
    expect([
      (await app.cli(["diff", "dev"])).code,
      (await app.cli(["diff", "dev", "prd"])).code,
    ]).toEqual([2, 1]);
  });

  test.each([
    ["a new value", "a: 3\nb: 2"],
    ["an override taken out", "b: 2"],
    ["a key taken out", "a: 2"],
    ["pp_unset", "pp_unset: c\na: 2\nb: 2"],
  ])("--base warns when %s in dev reaches prod", async (_, edit) => {
    const imports = "pp_imports: ../common.yaml\n";
    const app = repository({
      "../common.yaml": "a: 1\nc: 1",
      "dev.yaml": `${imports}a: 2\nb: 2`,
      "prod.yaml": "pp_imports: dev.yaml",
    });
    app.write({ "dev.yaml": imports + edit });
    expect((await app.cli(["diff", "--base", "HEAD"])).stdout).toContain(
      "WARNING An edit to dev also changes prod (1 key)",
    );
    expect((await app.cli(["diff", "--base", "HEAD", "--format", "markdown"])).stdout).toMatch(
      /^> \[!WARNING\]/,
    );
  });

  test("--base reports new and removed environments, and masks what either side calls a secret", async () => {
    const app = repository({ "dev.yaml": "a: [{ key: old }]", "qa.yaml": "" });
    app.write({
      "dev.yaml": "a:\n- key: new # @secret",
      "prod.yaml": "b: 1",
      "confold.json": '{ "exclude": ["qa.*"] }',
    });
    expect(
      JSON.parse((await app.cli(["diff", "--base", "HEAD", "--json"])).stdout).environments,
    ).toMatchObject([
      {
        name: "dev",
        status: "changed",
        changes: [{ before: [{ key: "[secret]" }], after: [{ key: "[secret]" }] }],
      },
      { name: "prod", status: "added" },
      { name: "qa", status: "removed" },
    ]);
    expect((await app.cli(["diff", "--base=--output=x"])).code).toBe(2);
  });

  test("Markdown keeps users' text as text", async () => {
    const text = "a | `b` \\| <img src=x> [l](u) *c* &amp;";
    const app = sandbox({
      "dev.json": JSON.stringify({ a: text, b: "<b>*x*</b>" }),
      "prod.json": "",
    });
    const markdown = new MarkdownIt({ html: true });
    const html = markdown.render(
      (await app.cli(["diff", "dev", "prod", "--format", "markdown"])).stdout,
    );
    const cells = [...html.matchAll(/<td><code>(.*)<\/code><\/td>/g)].map(([, cell]) => cell);
    expect(cells).toEqual(
      ["a", JSON.stringify(text), "b", '"<b>*x*</b>"'].map((each) =>
        markdown.utils.escapeHtml(each),
      ),
    );
  });
});
