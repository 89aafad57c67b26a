import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { run } from "../../../src/cli/program.js";
import { chain, sandbox } from "../../support/sandbox.js";
import { side } from "../../support/app.js";

const BASE = "port: 1 # @format port\nzip: '1'\ntags: [a]\nkey: '' # @secret\npassword: ''";

test.each([
  ["port", "8443", "port: 8443"],
  ["port", "${PORT:-80}", 'port: "${PORT:-80}"'],
  ["zip", "01234", 'zip: "01234"'],
  ["tags", "b,c", "tags: [b, c]"],
  ["password", "hush", "password: hush"],
])("set %s %s", async (key, value, line) => {
  const app = sandbox(chain(BASE, "# kept\n"));
  const { code, stdout } = await app.cli(["set", key, value, "--env", "prod"]);
  expect([code, app.read("prod.yaml")]).toEqual([0, `pp_imports: [base.yaml]\n${line}\n# kept\n`]);
  expect(stdout).toContain(`Set ${key} in `);
  expect(stdout).not.toContain("hush");
});

test.each([
  ["port", "70000", "port must be"],
  ["prot", "1", "Did you mean port?"],
  ["key", "hush", "confold encrypt"],
  ["key", "hush${", "is a secret"],
])("set %s %s is refused", async (key, value, message) => {
  const app = sandbox(chain(BASE));
  const { code, stdout, stderr } = await app.cli(["set", key, value, "--env", "prod"]);
  expect([code, stdout, app.read("prod.yaml")]).toEqual([1, "", "pp_imports: [base.yaml]\n"]);
  expect(stderr).toContain(message);
  expect(stderr).not.toContain("hush");
});

test.each([
  ["set password -hush", "confold set KEY -- -VALUE"],
  ["set password -Vhush", "unknown option"],
  ["set password --hush", "unknown option"],
  ["set password -'\nhush", "unknown option"],
  ["set password hush --evn", "Did you mean --env?"],
  ["set password=hush x", "Did you mean password?"],
  ["set hush password", "first argument is not a key"],
  ["explain password=hush", "password=… is not a key"],
  ["print --password=hush", "unknown option '--password=[secret]'"],
  ["print -phush", "unknown option '-p[secret]'"],
  ["APP_KEY=hush print", "unknown command 'APP_KEY=[secret]'"],
])("%j fails, and does not echo the value", async (line, message) => {
  const app = sandbox(chain(BASE));
  for (const format of [[], ["--json"]]) {
    const { code, stdout, stderr } = await app.cli([...line.split(" "), ...format], {
      APP_ENV: "prod",
    });
    expect(code).not.toBe(0);
    expect(stdout + stderr).toContain(message);
    expect(stdout + stderr).not.toContain("hush");
  }
});

test("set takes a value that starts with a dash after --", async () => {
  const app = sandbox(chain(BASE));
  const silent = { write: () => true };
  const argv = ["set", "--dir", app.dir, "--env", "prod", "zip", "--", "-Very"];
  await run(argv, { stdout: silent, stderr: silent, env: {} });
  expect(app.read("prod.yaml")).toContain("-Very");
});

test("set warns of the untagged secret that it writes for a deploy, and of no other", async () => {
  const app = sandbox({ ...chain(`${BASE}\ntoken: old`), "dev.yaml": "pp_imports: base.yaml" });
  const { code, stderr } = await app.cli(["set", "password", "hush", "--env", "prod"]);
  expect(code).toBe(0);
  expect(stderr).toMatch(/In prod: password .*\[untagged-secret\]/);
  expect(stderr).not.toMatch(/hush|token/);
  const asJson = await app.cli(["set", "password", "other", "--env", "prod", "--json"]);
  expect(JSON.parse(asJson.stdout).issues).toMatchObject([{ code: "untagged-secret" }]);
  expect((await app.cli(["set", "password", "hush", "--env", "dev"])).stderr).toBe("");
});

test("set mends a bad value, and names the environments that inherit it", async () => {
  const app = sandbox({ "dev.yaml": "a: 0 # @min 1", "prod.yaml": "pp_imports: dev.yaml" });
  const { stdout } = await app.cli(["set", "a", "2", "--json"]);
  expect(JSON.parse(stdout)).toEqual({
    ok: true,
    key: "a",
    environment: "dev",
    file: "dev.yaml",
    written: true,
    inheritedBy: ["prod"],
  });
});

test.each([
  ["server", "{}"],
  ["labels", ""],
])("set %s %j keeps the file's keys", async (key, value) => {
  const files = chain(
    "server: { port: 1 }\nlabels: {} # @map",
    "server: { port: 2 }\nlabels: { a: b }",
  );
  const app = sandbox(files);
  const { stdout } = await app.cli(["set", key, value, "--env", "prod"]);
  expect(stdout).toContain("its other keys stay");
  expect(app.read("prod.yaml")).toBe(files["prod.yaml"]);
});

const utf8 = (text: string) => Buffer.from(text);
const utf16 = (text: string) => Buffer.from(`\uFEFF${text}`, "utf16le");

test.each([
  ["prod.ini", "pp_imports = base.yaml\n[db]\nport = «2→3» ; kept\n", utf8],
  ["prod.properties", "pp_imports = base.yaml\n# kept\ndb.port = «2→3»\n", utf8],
  ["prod.env", "pp_imports=base.yaml\ndb__port=«2→3» # kept\n", utf8],
  ["prod.yaml", "pp_imports: [base.yaml]\r\ndb: { port: «2→3» }\r\n", utf16],
  ["prod.ini", "pp_imports = base.yaml\r\n«→\r\n[db]\r\nport = 3\r\n»", utf16],
  [
    "prod.toml",
    'pp_imports = ["base.yaml"]\ndb.port = «2→3»',
    (text: string) => utf16(text).swap16(),
  ],
])("set edits %s, as rename does", async (file, marked, encode: (text: string) => Buffer) => {
  const app = sandbox({ "base.yaml": "db: { port: 1 }", [file]: encode(side(marked, "$1")) });
  expect((await app.cli(["set", "db.port", "3", "--env", "prod"])).code).toBe(0);
  expect(fs.readFileSync(path.join(app.dir, file))).toEqual(encode(side(marked, "$2")));
});

const TYPED =
  "motto: x\ntags: [a]\nports: [1] # @separator ;\nhosts: [{ name: a, port: 1 }]\nwait: 1s # @type duration";

test.each([
  ["prod.ini", "motto", "a ; b", 'motto = "a ; b"', "a ; b"],
  ["prod.ini", "tags", "b,c", "tags[] = b\ntags[] = c", ["b", "c"]],
  ["prod.ini", "tags", "[]", 'tags = ""', []],
  ["prod.properties", "motto", "C:\\new # x", "motto=C:\\\\new \\# x", "C:\\new # x"],
  [
    "prod.properties",
    "hosts",
    '[{"name":"b","port":2}]',
    "hosts[0].name=b\nhosts[0].port=2",
    [{ name: "b", port: 2 }],
  ],
  ["prod.env", "wait", "30s", "wait=30s", 30_000],
  ["prod.env", "ports", "[80,443]", 'ports="80;443"', [80, 443]],
  ["prod.env", "tags", '["a,b","c"]', `tags='["a,b","c"]'`, ["a,b", "c"]],
  [
    "prod.env",
    "hosts",
    '[{"name":"b","port":2}]',
    `hosts='[{"name":"b","port":2}]'`,
    [{ name: "b", port: 2 }],
  ],
])("set in %s: %s %s loads as it was given", async (file, key, value, lines, loaded) => {
  const app = sandbox({ "base.yaml": TYPED, [file]: "pp_imports=base.yaml\n" });
  expect((await app.cli(["set", key, value, "--env", "prod"])).stderr).toBe("");
  expect(app.read(file)).toBe(`pp_imports=base.yaml\n${lines}\n`);
  const { stdout } = await app.cli(["print", "--env", "prod", "--format", "json"]);
  expect(JSON.parse(stdout)[key]).toEqual(loaded);
});

test("in a folder with an invalid CEL rule, it names that rule", async () => {
  const app = sandbox({ "dev.yaml": "a: 1 # @rule self >\nb: 2" });
  const { code, stderr } = await app.cli(["set", "b", "5"]);
  expect(code).toBe(1);
  expect(stderr).toContain("@rule is not valid CEL");
});
