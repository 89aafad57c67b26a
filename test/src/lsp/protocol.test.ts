import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import fastGlob from "fast-glob";
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { FORMATS } from "../../../runtime/formats/table.js";
import { check } from "../../../src/index.js";
import { sandbox, writeFiles } from "../../support/sandbox.js";
import { startEditor } from "./editor.js";

const BASE = `[server]
# Port the server listens on.
port = 8080 # @type int @min 1 @env PORT
host = "localhost"
debug = false

[log]
level = "info" # @enum debug info warn

[db]
dsn = "" # @secret
url = "pg://\${key:db.dsn}"

["größe"]
"😀" = 1
limit = 2

[[hosts]]
name = "a"
weight = 1
`;
const YAML = "pp_imports: [base.toml]\n";
const TOML = 'pp_imports = ["base.toml"]\n';
const JSON_START = '{ "pp_imports": ["base.toml"], "größe": { "😀": 3 }, ';
const FILES = {
  "config/base.toml": BASE,
  "config/dev.yaml": `${YAML}db:\n  dsn: hunter2\n`,
  "config/stage.toml": `${TOML}server.port = 81\n`,
  "config/prod.json": '{ "pp_imports": ["stage.toml"], "server": { "port": 443 } }',
  "config/parts/extra.yaml": "log: { level: warn }\n",
  "größe app/settings/confold.json": '{ "envPrefix": "JOB_" }',
  "größe app/settings/app.yaml": "pp_imports: [../../shared.yaml]\nworkers: 2\n",
  "shared.yaml": "workers: 1 # @max 8\n",
  "node_modules/@acme/config/package.json": "{}",
  "node_modules/@acme/config/base.yaml": "shared: 1\n",
  "compose.yaml": "a: 1\n",
  "split/confold.json":
    '{ "environments": { "prod": ["types.yaml", "env/base.yaml", "env/prod.yaml"] } }',
  "split/types.yaml": "wait: 1 # @type duration\n",
  "split/env/base.yaml": "wait: 2\n",
  "split/env/prod.yaml": "wait: 3s\n",
};
const [DEV, STAGE, PROD] = ["config/dev.yaml", "config/stage.toml", "config/prod.json"];

describe("one server for a workspace", () => {
  const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "confold-")));
  let editor: Awaited<ReturnType<typeof startEditor>>;
  beforeAll(async () => {
    writeFiles(root, FILES);
    editor = await startEditor(root);
  });
  afterEach(async () => {
    for (const [file, text] of Object.entries(FILES)) await editor.type(file, text);
    expect(await editor.diagnostics(DEV)).toEqual([]);
    expect(editor.logs).toEqual([]);
  });
  afterAll(async () => {
    expect(await editor.stop()).toBe(0);
    fs.rmSync(root, { recursive: true });
  });

  test("diagnostics are those of check, at UTF-16 positions", async () => {
    const text = `${JSON_START}"server": { "port": 0 } }`;
    await editor.type(PROD, text);
    const copy = sandbox();
    writeFiles(copy.root, { ...FILES, [PROD]: text });
    const { issues } = await check({ dir: copy.dir });
    const character = text.indexOf('"port"');
    expect(await editor.diagnostics(PROD)).toEqual([
      {
        code: "rule",
        severity: 1,
        source: "confold",
        message: `${issues[0]?.message ?? ""}\n${issues[0]?.hint ?? ""}`,
        range: { start: { line: 0, character }, end: { line: 0, character: character + 6 } },
      },
    ]);
  });

  test("an unsaved edit marks the files that it breaks, until it is dropped", async () => {
    await editor.close(PROD);
    await editor.type("config/base.toml", BASE.replace("@min 1", "@min 500"));
    expect((await editor.diagnostics(PROD))?.[0]?.message).toContain(
      "must be at least 500, but is 443",
    );
    await editor.close("config/base.toml");
    expect(await editor.diagnostics(PROD)).toEqual([]);
  });

  test("a change on disk is checked", async () => {
    await editor.close(STAGE);
    const changed = async (text: string) => {
      writeFiles(root, { [STAGE]: text });
      await editor.notify("workspace/didChangeWatchedFiles", {
        changes: [{ uri: editor.uriOf(STAGE), type: 2 }],
      });
      return editor.diagnostics(STAGE);
    };
    expect(await changed("a = \n")).toMatchObject([{ code: "syntax" }]);
    expect(await changed(FILES["config/stage.toml"])).toEqual([]);
  });

  test("each folder has its own model, and other tools' files are left alone", async () => {
    const app = "größe app/settings/app.yaml";
    expect(await editor.hover(app, FILES[app].replace("workers", "wor‸kers"))).toContain(
      "`JOB_WORKERS`",
    );
    await editor.type("shared.yaml", "workers: 1 # @max 1\n");
    expect(await editor.diagnostics(app)).toMatchObject([{ code: "rule" }]);
    expect(await editor.hover("split/env/prod.yaml", "‸wait: 3s")).toContain("| prod | `3000` |");
    expect(await editor.diagnostics("split/env/prod.yaml")).toEqual([]);
    expect(await editor.hover("compose.yaml", "‸a: [")).toBeUndefined();
    expect(await editor.diagnostics("compose.yaml")).toBeUndefined();
  });

  test.each([
    [DEV, "{ pp_imports: base.toml, größe: { 😀: 2 }, server: { po‸rt: 8080 } }"],
    [DEV, `${YAML}server:\r\n  po‸rt: 8080\r\n  host: "half\r\n`],
    [STAGE, `${TOML}"größe" = { "😀" = 2 }\nserver = { host = "é😀", po‸rt = 81 }\n[log`],
    [PROD, `${JSON_START}"server": { "host": "😀", "po‸rt": `],
  ])("hover in %s: %j", async (file, text) => {
    const shown = await editor.hover(file, text);
    for (const fact of [
      "`server.port`",
      "Port the server listens on.",
      "`int`",
      "at least 1",
      "`APP_SERVER_PORT`, `PORT`",
      "| dev | `8080` |",
      "| prod | `443` |",
    ])
      expect(shown).toContain(fact);
  });

  test("hover masks a secret and what is built from it, and explains tags and references", async () => {
    const dev = (more: string) => `${YAML}db:\n  ${more}\n`;
    expect(await editor.hover(DEV, dev("ds‸n: hunter2"))).toContain("| dev | `[secret]` |");
    expect(await editor.hover("config/base.toml", BASE.replace("url", "u‸rl"))).toContain(
      "| dev | `[secret]` |",
    );
    expect(await editor.hover(DEV, `${YAML}d‸b:\n  dsn: hunter2\n`)).not.toContain("hunter2");
    expect(await editor.hover(DEV, dev("dsn: x # é @m‸in 1"))).toContain("The least value");
    expect(await editor.hover(DEV, dev("url: é${key:log.le‸vel}"))).toContain(
      '`"debug" | "info" | "warn"`',
    );
  });

  test.each([
    [DEV, `${YAML}server:\n  host: 😀\n  po‸`, "port", "  port: "],
    [DEV, `${YAML}server:\n  ‸\nlog: {}`, "port", "  port: \nlog: {}"],
    [DEV, `${YAML}ser‸`, "server", "\nserver:"],
    [DEV, `${YAML}server:\n  po‸\n  host: a`, "port", "  port: \n  host: a"],
    [DEV, `${YAML}hosts:\n- name: a\n  w‸\n- name: b`, "weight", "  weight: \n- name: b"],
    [DEV, `${YAML}größe: { 😀: 1, l‸`, "limit", "1, limit: "],
    [DEV, `${YAML}hosts:\n- name: é\n  w‸`, "weight", "  weight: "],
    [DEV, `${YAML}hosts:\n  - ‸`, "name", "- name: "],
    [DEV, `${YAML}log:\n  level: w‸`, "warn", "level: warn"],
    [DEV, `${YAML}server: { host: é😀, debug: ‸ }`, "true", "debug: true }"],
    [DEV, `${YAML}a: 1 # é😀 @req‸`, "@required", "😀 @required"],
    [DEV, `${YAML}# @format ht‸\na: b`, "http-url", "@format http-url\na: b"],
    [DEV, `${YAML}a: é\${key:ser‸}`, "server.host", "é${key:server.host}"],
    [DEV, `${YAML}pp_unset: [lo‸]`, "log.level", "[log.level]"],
    [DEV, "pp_imports:\n  - base.toml\n  - pa‸", "parts/extra.yaml", "- parts/extra.yaml"],
    [STAGE, `${TOML}[server]\nhost = "😀"\nde‸\n`, "debug", "\ndebug = \n"],
    [STAGE, `${TOML}"größe".l‸`, "limit", '"größe".limit = '],
    [STAGE, `${TOML}[gr‸]`, "größe", '["größe"]'],
    [STAGE, `${TOML}[[hosts]]\nname = "é"\n[[hosts]]\nn‸`, "name", "]]\nname = "],
    [STAGE, `${TOML}log.level = "d‸`, "debug", '= "debug"'],
    [STAGE, 'pp_imports = ["b‸"]', "base.toml", '["base.toml"]'],
    [PROD, `${JSON_START}"server": { "‸" } }`, "host", '{ "host":  } }'],
    [PROD, `${JSON_START}"server": { "h‸o": 1 } }`, "host", '{ "host": 1 } }'],
    [PROD, `${JSON_START}"log": { "level": ‸`, "info", ': "info"'],
    [PROD, `${JSON_START}/* é @se‸ */`, "@secret", "é @secret */"],
  ])("completion in %s: %j", async (file, text, label, ending) => {
    const result = (await editor.complete(file, text))[label];
    expect(result?.slice(-ending.length)).toBe(ending);
  });

  test("completion leaves out what is written already", async () => {
    const keys = await editor.complete(DEV, `${YAML}server:\n  port: 1\n  zz‸: 1\n  host: a\n`);
    expect(Object.keys(keys)).toEqual(["debug"]);
    expect(Object.keys(await editor.complete(DEV, "pp_imports: [‸"))).toEqual([
      "base.toml",
      "parts/extra.yaml",
      "prod.json",
      "stage.toml",
    ]);
  });

  test.each([
    [
      PROD,
      '{ "pp_imports": ["stage.toml"], "x": "😀", "server": { "po‸rt": 443 } }',
      "config/stage.toml:2:1",
    ],
    [DEV, `${YAML}größe: { 😀: 1, li‸mit: 3 }`, "config/base.toml:16:1"],
    [DEV, "pp_imports: [base.toml, parts/ex‸tra.yaml]", "config/parts/extra.yaml:1:1"],
    [
      DEV,
      'pp_imports: [base.toml, "@acme/con‸fig/base.yaml"]',
      "node_modules/@acme/config/base.yaml:1:1",
    ],
    [DEV, 'pp_imports: [base.toml, "parts/‸*.yaml"]', "config/parts/extra.yaml:1:1"],
    [DEV, `${YAML}a: \${key:server.ho‸st}`, "config/base.toml:4:1"],
  ])("definition in %s: %j", async (file, text, place) => {
    expect(await editor.definition(file, text)).toEqual([place]);
  });

  test("a glob with no match is underlined", async () => {
    await editor.type(DEV, 'pp_imports: [base.toml, "none/*.yaml"]');
    expect(await editor.diagnostics(DEV)).toMatchObject([
      { code: "empty-glob", range: { start: { line: 0, character: 24 }, end: { character: 37 } } },
    ]);
  });

  test.each([
    [DEV, `${YAML}server: { host: é😀, prot: 1 }`, "prot", "port"],
    [STAGE, `${TOML}"größe".limti = 1`, "limti", "limit"],
    [PROD, `${JSON_START}"server": { "Port": 1 } }`, "Port", "port"],
    [DEV, `${YAML}a: é # @requried`, "@requried", "@required"],
    [DEV, "pp_imports: [bsae.toml]", "bsae", "base"],
    [DEV, `${YAML}pp_unset: [server.hots]`, "hots", "host"],
  ])("quick fix in %s: %j", async (file, text, wrong, right) => {
    expect(await editor.fix(file, text)).toBe(text.replace(wrong, right));
  });
});

test("a tool ships the server under its own name, and a folder may be broken from the start", async () => {
  const app = sandbox();
  writeFiles(app.root, {
    "acme.mjs":
      'import { startServer } from "confold/lsp";\nstartServer({ name: "acme", version: "7" });',
    "etc/one.yaml": 'dsn: "" # @secret\nbroken: [',
    "etc/two.yaml": "dsn: hunter2\n",
  });
  const editor = await startEditor(app.root, ["acme.mjs"], { folders: ["etc"] });
  onTestFinished(async () => expect(await editor.stop()).toBe(0));
  expect(editor.initialized.serverInfo).toEqual({ name: "acme", version: "7" });
  const shown = await editor.hover("etc/two.yaml", "d‸sn: hunter2\n");
  expect(shown).toContain("`string`");
  expect(shown).not.toContain("hunter2");
  expect(await editor.diagnostics("etc/one.yaml")).toMatchObject([
    { code: "syntax", source: "acme" },
  ]);
});

test("the editor is asked to watch the files of every format, the user's own too", async () => {
  const app = sandbox();
  const extensions = [...FORMATS.flatMap((format) => format.extensions), "pairs"];
  const files = [...extensions.map((extension) => `etc/a.${extension}`), "etc/.env.production"];
  writeFiles(app.root, {
    ...Object.fromEntries(files.map((file) => [file, ""])),
    "etc/notes.txt": "",
    "acme.mjs": `import { startServer } from "confold/lsp";
      startServer({ formats: [{ name: "pairs", extensions: [".pairs"], parse: () => ({}) }] });`,
  });
  const editor = await startEditor(app.root, ["acme.mjs"]);
  onTestFinished(async () => expect(await editor.stop()).toBe(0));
  const found = await fastGlob(await editor.watched, {
    cwd: path.join(app.root, "etc"),
    dot: true,
  });
  expect(found.map((name) => `etc/${name}`).sort()).toEqual(files.sort());
});

test("completion spells keys and values as a flat format does", async () => {
  const app = sandbox({
    "base.yaml": "db:\n  port: 1\n  mode: a # @enum a b;c\n",
    "dev.ini": "pp_imports = base.yaml\n",
    "prod.env": "pp_imports=base.yaml\n",
  });
  const editor = await startEditor(app.dir);
  onTestFinished(async () => expect(await editor.stop()).toBe(0));
  const [ini, env] = ["pp_imports = base.yaml\n[db]\n", "pp_imports=base.yaml\n"];
  expect((await editor.complete("dev.ini", `${ini}po‸`))["port"]).toBe(`${ini}port = `);
  expect((await editor.complete("dev.ini", `${ini}po‸ = 2`))["port"]).toBe(`${ini}port = 2`);
  expect((await editor.complete("prod.env", `${env}db__po‸`))["port"]).toBe(`${env}db__port=`);
  expect((await editor.complete("prod.env", `${env}db__mode=‸`))["b;c"]).toBe(
    `${env}db__mode="b;c"`,
  );
});
