import { expect, test } from "vitest";
import { flags, type FlagsOptions } from "../../../runtime/node.js";
import { flagNames } from "../../../runtime/sources/flags/flag-keys.js";
import { build, chain, failure, sandbox } from "../../support/sandbox.js";

const FOLDER = chain(`server:
  # Port to listen on.
  # @flag port p
  port: 80
  maxConn: 1 # @alias server.poolSize
  timeout: 30s # @type duration
verbose: false # @flag v
color: true # @flag c
level: info # @enum info debug
password: hunter2
tags: [a]
hosts: [{ name: a }]
labels: { a: b } # @map
`);

async function open(argv: string, options?: FlagsOptions, env?: object) {
  return (await build(FOLDER)).load(env, { sources: [flags(argv.split(" "), options)] });
}

test.each([
  ["--server.max-conn=2", { server: { maxConn: 2 } }],
  ["--server.maxConn -2", { server: { maxConn: -2 } }],
  ["--server.pool-size 4", { server: { maxConn: 4 } }],
  ["--port 1 -p 2", { server: { port: 2 } }],
  ["-p8080", { server: { port: 8080 } }],
  ["--server.timeout 1m", { server: { timeout: 60_000 } }],
  ["--verbose file.txt --no-color", { verbose: true, color: false }],
  ["--color false --verbose=yes", { verbose: true, color: false }],
  ["--no-color -vc", { verbose: true, color: true }],
  ["--tags x,y --tags z", { tags: ["x", "y", "z"] }],
  ["--hosts[0].name b --hosts.1.name=c", { hosts: [{ name: "b" }, { name: "c" }] }],
  ["--labels.myKey x=y --labels k=v", { labels: { a: "b", myKey: "x=y", k: "v" } }],
  ["--password=${HOME}", { password: "${HOME}" }],
  ["-- --verbose", { verbose: false }],
])("%s", async (argv, values) => {
  expect((await open(argv)).values).toMatchObject(values);
});

test.each([
  ["--port", "--port needs a value"],
  ["--password --verbose", "--password needs a value"],
  ["--no-color=1", "takes no value"],
  ["-p many", "flag:-p: server.port must be a number"],
  ["--level loud", "flag:--level"],
])("refuses %s", async (argv, message) => {
  expect((await failure(() => open(argv))).message).toContain(message);
});

test("an unknown flag warns, fails or is left, and its value is never shown", async () => {
  const argv = "--pasword=hush -xhush --help";
  const { warnings } = await open(argv);
  expect(warnings).toMatchObject([
    { hint: "Did you mean --password?" },
    { message: "-x… sets no key." },
  ]);
  expect(JSON.stringify(warnings)).not.toContain("hush");
  expect((await failure(() => open(argv, { unknown: "error" }))).issues).toHaveLength(2);
  expect((await open(argv, { unknown: "ignore" })).warnings).toEqual([]);
});

test("rest gives what the app's own parser needs", async () => {
  const { definition } = await build(FOLDER);
  const source = flags("run -p 1 --dry-run --out x -v y --config z -- --port".split(" "), {
    configFlag: "config",
  });
  expect(source.rest(definition).join(" ")).toBe("run --dry-run --out x y -- --port");
});

test("a flag that fits two keys is an error", async () => {
  const app = await build(chain("maxConn: 1\nmax_conn: 1"));
  expect(() => app.load({}, { sources: [flags(["--max-conn=2"])] })).toThrow(
    "fits maxConn and max_conn",
  );
  expect(app.load({}, { sources: [flags(["--max_conn=2"])] }).values).toEqual({
    maxConn: 1,
    max_conn: 2,
  });
});

test("a config file named by a flag comes with its imports, below the other flags", async () => {
  const { dir } = sandbox({
    "a.toml": 'pp_imports = ["b.yaml"]\nserver.port = 5',
    "b.yaml": "level: debug",
  });
  const config = await open(`-p 6 --config ${dir}/a.toml`, { configFlag: "config" });
  expect(config.values).toMatchObject({ level: "debug", server: { port: 6 } });
  expect(config.explain("server.port").overridden[0]).toMatchObject({
    value: 5,
    file: "a.toml",
    line: 2,
  });
  await expect(open("--config none.yaml", { configFlag: "--config" })).rejects.toThrow(
    "Correct the path after --config",
  );
});

test("help shows docs, types, defaults and variables, and no secret", async () => {
  const { definition } = await build(FOLDER);
  const help = flags([], { configFlag: "config" }).help(definition, "prod");
  expect(help).toContain(
    "  -p, --port, --server.port <number>\n      Port to listen on.\n      Default: 80. Variable: APP_SERVER_PORT.\n",
  );
  for (const part of [
    "--config <file>",
    "-v, --[no-]verbose\n",
    "--level <info|debug>",
    "Default: 30000ms.",
    "--tags <string,…>",
  ])
    expect(help).toContain(part);
  expect(help).not.toContain("hunter2");
});

test("a key's flag names", () => {
  expect(flagNames(["db", "baseURLPath"], { types: ["string"], flags: ["url", "u"] })).toEqual([
    "--db.base-url-path",
    "--url",
    "-u",
  ]);
});
