import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { compile, RESOLUTIONS } from "../../support/compile.js";
import { chain, settings } from "../../support/sandbox.js";
import { appWith, side } from "../../support/app.js";

const CONFIG = {
  "base.toml":
    '[server]\nport = 8080 # @env PORT\nhost = "h"\n\n[server.tls]\non = false\n\n[admin]\nport = 1\npassword = ""\n',
  "dev.yaml": "pp_imports: [base.toml]\nserver:\n  port: 3000\n",
  "prod.json": '{ "pp_imports": ["base.toml"], "server": { "tls": { "on": true } } }',
};
const HEAD = 'import { get, keys, load } from "../config/config.gen.js";\nconst config = load();\n';

function snapshot(root: string) {
  const files = fs
    .readdirSync(root, { withFileTypes: true })
    .filter(({ name }) => name !== "node_modules");
  return files.map((each): unknown => {
    const file = path.join(root, each.name);
    return [each.name, each.isDirectory() ? snapshot(file) : fs.readFileSync(file, "utf8")];
  });
}

async function renamed(marked: string, argv: string[]) {
  const app = appWith(CONFIG, { "src/main.ts": side(marked, "$1") });
  const before = await app.importGenerated();
  fs.rmSync(app.file("config-0.gen.mjs"));
  const result = await app.json(["rename", ...argv]);
  expect(
    result.issues.filter(({ severity }: { severity: string }) => severity === "error"),
  ).toEqual([]);
  expect(app.code("src/main.ts")).toBe(side(marked, "$2"));
  expect(
    compile([app.file("src/main.ts")], { ...RESOLUTIONS.nodenext, noUnusedLocals: false }),
  ).toEqual([]);
  return { result, before, after: await app.importGenerated() };
}

test("a key is renamed wherever the app names it, and nowhere else", async () => {
  const { result, before, after } = await renamed(
    `import type { Config, Paths, ServerConfig } from "../config/config.gen.js";
${HEAD}config.get(keys.server.«port→listen») + get('server.«port→listen»') + config.values.server["«port→listen»"];
const { «port→listen: port» = 1, host } = config.values.server;
const { server: { «port→listen»: other } } = config.values;
config.sub("server").get("«port→listen»");
const NAME = "server.«port→listen»";
config.lookup(NAME);
config.with({ server: { «port→listen: port» } }).with({ "server.«port→listen»": 2 });
const show = (server: ServerConfig) => server.«port→listen»;
show(config.values.server);
type Port = Config["server"]["«port→listen»"] | Paths["server.«port→listen»"] | Omit<ServerConfig, "«port→listen»">;
const unrelated = { server: { port: 1 }, get: (key: string) => key };
unrelated.server.port + config.values.admin.port + unrelated.get("server.port"); // server.port
config.lookup(host);
JSON.stringify(config.values.server);
import { definition } from "../config/config.gen.js";
declare function saveValue(definition: object, key: string, value: number): void;
saveValue(definition, "server.«port→listen»", 80);
`,
    ["server.port", "server.listen"],
  );
  for (const environment of ["dev", "prod"]) {
    const { port, ...rest } = before.load({ environment, env: {} }).values.server;
    expect(after.load({ environment, env: {} }).values.server).toEqual({ listen: port, ...rest });
  }
  expect(result.variables).toEqual([
    { from: "APP_SERVER_PORT", to: "APP_SERVER_LISTEN", kept: false },
  ]);
  expect(
    result.issues.map(
      ({ message, line }: { message: string; line: number }) => `${line} ${message}`,
    ),
  ).toEqual([
    "17 server is passed on whole.",
    "15 This text spells server.port, and is left as it is.",
    "16 The path is known only at run time.",
  ]);
});

test("a table takes its interfaces along, and --keep-alias keeps its variables working", async () => {
  const { result, after } = await renamed(
    `import type { «ServerTls→HttpTls»Config } from "../config/config.gen.js";
${HEAD}const tls: «ServerTls→HttpTls»Config = config.values.«server→http».tls;
config.sub("«server→http»").get("tls.on") && get("«server→http».tls.on") && get(keys.«server→http»).host;
const { «server→http: server» } = config.values;
`,
    ["server", "http", "--keep-alias"],
  );
  expect(result.variables).toContainEqual({
    from: "APP_SERVER_TLS_ON",
    to: "APP_HTTP_TLS_ON",
    kept: true,
  });
  const env = { APP_ENV: "dev", APP_SERVER_TLS_ON: "yes", PORT: "5" };
  expect(after.load({ env, onWarning: () => undefined }).values.http).toEqual({
    port: 5,
    host: "h",
    tls: { on: true },
  });
});

test("a key moves to another table", async () => {
  const { after } = await renamed(
    `${HEAD}config.values.«server.tls.on→admin["use-tls"]» && get("«server.tls.on→admin.use-tls»");
get(keys«.server\n  .tls.on→\n  .admin["use-tls"]»);
`,
    ["server.tls.on", "admin.use-tls"],
  );
  expect(after.load({ environment: "prod", env: {} }).values.admin["use-tls"]).toBe(true);
});

test("--dry-run shows a diff with no secret, and changes nothing", async () => {
  const app = appWith(CONFIG, {
    "src/main.ts": `${HEAD}config.with({ admin: { password: "hunter2" } });\n`,
  });
  const before = snapshot(app.root);
  const { code, stdout, stderr } = await app.cli([
    "rename",
    "admin.password",
    "admin.pw",
    "--dry-run",
  ]);
  expect(code).toBe(0);
  expect(stdout).toContain('@@ -10,1 +10,1 @@\n-password = ""\n+pw = ""\n');
  expect(stdout).toContain("+config.with({ admin: { pw: [secret] } });");
  expect(stdout).toContain("APP_ADMIN_PASSWORD → APP_ADMIN_PW");
  expect(stdout).not.toContain("hunter2");
  expect(stderr).toContain("admin.pw will not be");
  expect(snapshot(app.root)).toEqual(before);
});

test.each([
  [
    "server.listen",
    "const open = (options: { port?: number; host: string }) => options;\nopen(config.values.server);",
    "main.ts:4:6",
  ],
  ["admin.listen", "const { port } = config.values.server;", "main.ts:3:9"],
  ["server.listen", "let port;\n({ port } = config.values.server);", "main.ts:4"],
])("a rename to %s that would break the app changes nothing", async (to, code, place) => {
  const app = appWith(CONFIG, { "src/main.ts": HEAD + code });
  const before = snapshot(app.root);
  const result = await app.cli(["rename", "server.port", to]);
  expect(result).toMatchObject({ code: 1, stderr: expect.stringContaining(place) });
  expect(snapshot(app.root)).toEqual(before);
});

test("if the code cannot be generated, every file is put back", async () => {
  const app = appWith(
    { ...CONFIG, "config.gen.ts": "// Mine.\n" },
    { "src/main.ts": `${HEAD}get("server.port");` },
  );
  const before = snapshot(app.root);
  expect((await app.json(["rename", "server.port", "server.listen"])).issues[0].code).toBe(
    "foreign-output",
  );
  expect(snapshot(app.root)).toEqual(before);
});

test("JavaScript keeps its line ends, mode and earlier errors", async () => {
  const marked = 'import { get } from "../config/c.js";\r\nmissing(get("«a→b»"));\r\n';
  const app = appWith(
    { ...chain("a: 1\n"), ...settings({ out: "c.js" }) },
    { "bin/run.js": side(marked, "$1") },
  );
  fs.chmodSync(app.file("bin/run.js"), 0o755);
  const { mode } = fs.statSync(app.file("bin/run.js"));
  expect((await app.cli(["rename", "a", "b"])).code).toBe(0);
  expect(app.code("bin/run.js")).toBe(side(marked, "$2"));
  expect(fs.statSync(app.file("bin/run.js")).mode).toBe(mode);
  expect(app.read("c.d.ts")).toContain('readonly b: "b"');
});

test("a standalone, public file stays so, and another generated file is pointed out", async () => {
  const marked =
    'import { load } from "./web.js";\nimport "../config/config.gen.js";\nload().get("«a→b»");';
  const app = appWith(
    { ...chain("a: 1 # @public\nhidden: 2\n"), ...settings({ standalone: true }) },
    { "src/main.ts": side(marked, "$1") },
  );
  const out = app.file("src/web.ts");
  await app.generate();
  await app.generate({ out, public: true, only: "prod" });
  const { issues } = await app.json(["rename", "a", "b", "--out", out]);
  expect(issues).toMatchObject([
    { line: 2, message: expect.stringContaining("another generated") },
  ]);
  expect(app.code("src/main.ts")).toBe(side(marked, "$2"));
  expect(app.code("src/web.ts")).not.toContain("hidden");
  await app.generate({ out, public: true, only: "prod", check: true });
});

test("a key of every entry is renamed in callbacks, and each entry's variable is listed", async () => {
  const marked = `${HEAD}Object.values(config.values.jobs).map((job) => job.«every→period»);`;
  const app = appWith(chain("jobs: # @map\n  a: { every: 1 }\n", "jobs: { b: { every: 2 } }"), {
    "src/main.ts": side(marked, "$1"),
  });
  const { variables } = await app.json(["rename", "jobs[].every", "jobs[].period"]);
  expect(app.code("src/main.ts")).toBe(side(marked, "$2"));
  expect(variables.map(({ from }: { from: string }) => from)).toEqual([
    "APP_JOBS_A_EVERY",
    "APP_JOBS_B_EVERY",
  ]);
});
