import { spawn } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { COMMANDS } from "../../../src/cli/commands/index.js";
import { chain, ROOT, sandbox } from "../../support/sandbox.js";

test("generate prints each environment with its chain, and the keys", async () => {
  const { code, stdout } = await sandbox(chain("server: { port: 1 }")).cli(["generate"]);
  expect(code).toBe(0);
  expect(stdout).toMatch(
    /prod {2}base\.yaml → prod\.yaml\n[^]*└─ server\n +└─ port {2}number\n[^]*Wrote .*config\.gen\.ts \(1 key, 1 environment\)/,
  );
});

test("a large tree is folded", async () => {
  const table = Object.fromEntries(Array.from({ length: 50 }, (_, index) => [`k${index}`, 1]));
  const { stdout } = await sandbox({ "app.json": JSON.stringify({ table }) }).cli(["generate"]);
  expect(stdout).toContain("└─ table  (50 keys)\n");
});

test("--check fails on stale output, and writes nothing", async () => {
  const app = sandbox(chain("a: 1"));
  expect(await app.cli(["generate", "--check"])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("out of date"),
  });
  expect(fs.readdirSync(app.dir)).toEqual(["base.yaml", "prod.yaml"]);
  await app.cli(["generate"]);
  expect((await app.cli(["generate", "--check"])).code).toBe(0);
});

test("--json prints one document, on success and on failure", async () => {
  const app = sandbox(chain("mode: 0755"));
  const passed = await app.cli(["generate", "--json"]);
  expect(JSON.parse(passed.stdout)).toMatchObject({
    ok: true,
    written: true,
    environments: ["prod"],
    issues: [{ severity: "warning" }],
  });
  const failed = await app.cli(["generate", "--json", "--strict"]);
  expect([failed.code, JSON.parse(failed.stdout)]).toMatchObject([
    1,
    { ok: false, issues: [{ severity: "error", file: "base.yaml", line: 1 }] },
  ]);
});

test("bad config gets a place and no stack trace, and bad usage exits with 2", async () => {
  const app = sandbox({ "prod.yaml": "a: [" });
  const { code, stderr } = await app.cli(["generate"]);
  expect([code, stderr]).toEqual([1, expect.stringContaining("prod.yaml:1")]);
  expect(stderr).not.toMatch(/\.[jt]s:\d/);
  expect(await app.cli(["generate", path.join(app.root, "nope")])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("There is no folder"),
  });
  expect((await app.cli(["check", path.join(app.root, "src/config")])).stderr).toContain(
    "Did you mean --dir",
  );
  for (const argv of [["generate", "--wacth"], ["genrate"], ["generate", "--watch", "--check"]])
    expect((await app.cli(argv)).code).toBe(2);
});

test("colour is on when forced, and NO_COLOR wins", async () => {
  const app = sandbox({ "prod.yaml": "a: [" });
  expect((await app.cli(["generate"], { FORCE_COLOR: "1" })).stderr).toContain("\x1b[31m");
  expect((await app.cli(["generate"], { FORCE_COLOR: "1", NO_COLOR: "1" })).stderr).not.toContain(
    "\x1b",
  );
});

test.each(COMMANDS.map(({ usage }) => usage.split(" ", 1).join()))(
  "%s has help with an example",
  async (name) => {
    const { code, stdout } = await sandbox().cli([name, "--help"]);
    expect(code).toBe(0);
    expect(stdout).toMatch(new RegExp(`--dir[^]*--json[^]*Example:[^]*confold ${name}`));
  },
);

test("--watch follows edits, errors and imports from outside the folder", async () => {
  const app = sandbox({ "../common.yaml": "first: 1", "prod.yaml": "pp_imports: ../common.yaml" });
  const child = spawn(
    process.execPath,
    [path.join(ROOT, "dist/src/cli/bin.js"), "generate", "--watch"],
    { cwd: app.root },
  );
  onTestFinished(() => void child.kill());
  let stderr = "";
  child.stderr.on("data", (chunk: Buffer) => (stderr += chunk.toString()));
  const until = (holds: () => void) => vi.waitFor(holds, { timeout: 60_000 });

  await until(() => expect(stderr).toContain("Watching"));
  app.write({ "../common.yaml": "second: 1" });
  await until(() => expect(app.read("config.gen.ts")).toContain("second"));
  app.write({ "dev.yaml": "a: [" });
  await until(() => expect(stderr).toContain("dev.yaml:1"));
  app.write({ "dev.yaml": "third: 1" });
  await until(() => expect(app.read("config.gen.ts")).toContain("third"));

  // Touching a file asks for another run, as after the output was removed.
  fs.rmSync(path.join(app.dir, "config.gen.ts"));
  fs.utimesSync(path.join(app.dir, "dev.yaml"), new Date(), new Date());
  await until(() => expect(app.read("config.gen.ts")).toContain("third"));

  // A file in a new subfolder is noticed, though nothing imports it yet.
  app.write({ "parts/stage.yaml": "fourth: 1" });
  await until(() => expect(stderr).toContain("No environment uses parts/stage.yaml"));
  // A checkout of another branch may remove the whole folder and make it anew.
  fs.rmSync(app.dir, { recursive: true });
  await until(() => expect(stderr).toContain("There is no folder"));
  app.write({ "dev.yaml": "fifth: 1" });
  await until(() => expect(app.read("config.gen.ts")).toContain("fifth"));
});
