import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { appWith } from "../../support/app.js";
import { writeFiles as write } from "../../../runtime/disk/write.js";
import { chain, failure, sandbox, writeFiles } from "../../support/sandbox.js";
import { BIN, start } from "../../support/child.js";

/** Each command that replaces a file, with that file and the command that first creates it. */
const WRITERS = [
  { command: "generate", file: "config/config.gen.ts", createdBy: "generate" },
  { command: "docs", file: "config/CONFIG.md", createdBy: "docs" },
  { command: "rename a b", file: "config/base.yaml", createdBy: "check" },
  { command: "set a 3 --env prod", file: "config/prod.yaml", createdBy: "check" },
  { command: "init", file: "package.json", createdBy: "check" },
];

describe.each(WRITERS)("$command", ({ command, file: name, createdBy }) => {
  async function rewrite(prepare: (file: string) => void) {
    const app = appWith(chain("a: 1\n"), { "src/main.ts": "export {};" });
    await app.cli([createdBy]);
    app.write({ "base.yaml": "a: 2\n" });
    const file = app.file(name);
    const before = fs.readFileSync(file, "utf8");
    prepare(file);
    expect((await app.cli(command.split(" "))).code).toBe(0);
    expect(fs.readFileSync(file, "utf8")).not.toBe(before);
    return file;
  }

  test("keeps the file's mode", async () => {
    const file = await rewrite((each) => fs.chmodSync(each, 0o600));
    expect(fs.statSync(file).mode & 0o777).toBe(0o600);
  });

  // Only root can give a file away, so only root can take one over by mistake.
  test("keeps the file's owner", { skip: process.getuid?.() !== 0 }, async () => {
    const file = await rewrite((each) => fs.chownSync(each, 1234, 5678));
    expect(fs.statSync(file)).toMatchObject({ uid: 1234, gid: 5678 });
  });

  test("writes through a symlink", async () => {
    const file = await rewrite((each) => {
      fs.renameSync(each, `${each}.real`);
      fs.symlinkSync(`${each}.real`, each);
    });
    expect(fs.lstatSync(file).isSymbolicLink()).toBe(true);
  });
});

/** Makes every rename onto a name that ends in `BUSY_FILE` fail, as it does for a mounted file. */
const FAILING_RENAME = `
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
const { rename } = fs.promises;
fs.promises.rename = async (from, to) => {
  if (to.endsWith(process.env.BUSY_FILE)) throw Object.assign(new Error("busy"), { code: "EBUSY" });
  return rename(from, to);
};
syncBuiltinESMExports();`;

test.each(["out.d.mts", "out.mjs"])(
  "when %s cannot be replaced, the error names it and no file changes",
  async (busy) => {
    const app = appWith(chain("a: 1\n"), {});
    await app.generate({ out: app.file("gen/out.mjs") });
    const contents = () =>
      fs.readdirSync(app.file("gen")).map((name) => [name, app.code(`gen/${name}`)]);
    const before = contents();
    writeFiles(app.root, { "config/base.yaml": "b: 1\n", "busy.mjs": FAILING_RENAME });

    const preload = ["--import", pathToFileURL(app.file("busy.mjs")).href];
    const argv = [process.execPath, ...preload, BIN, "generate", "--out", "gen/out.mjs", "--json"];
    const { stdout } = await start(argv, app.root, { env: { BUSY_FILE: busy } }).done;
    const [issue] = JSON.parse(stdout).issues;
    expect(issue.code).toBe("write-failed");
    expect(path.basename(issue.file)).toBe(busy);
    expect(contents()).toEqual(before);
  },
);

test("an edit is refused if something else changed its file meanwhile", async () => {
  const app = sandbox({ "a.yaml": "old", "b.yaml": "theirs" });
  const edit = (name: string) => ({
    file: path.join(app.dir, name),
    content: "mine",
    editedFrom: Buffer.from("old"),
  });
  const { issues } = await failure(() => write([edit("a.yaml"), edit("b.yaml")]));
  expect(issues).toMatchObject([{ code: "write-failed", file: edit("b.yaml").file }]);
  expect(app.read("a.yaml")).toBe("old");
  expect(app.read("b.yaml")).toBe("theirs");
  expect(fs.readdirSync(app.dir)).toEqual(["a.yaml", "b.yaml"]);
});

test("a last step that fails takes new files away again, and its own error is kept", async () => {
  const app = sandbox();
  const denied = Object.assign(new Error("denied"), { code: "EACCES" });
  const writing = write([{ file: path.join(app.dir, "new.yaml"), content: "a: 1" }], () =>
    Promise.reject(denied),
  );
  await expect(writing).rejects.toBe(denied);
  expect(fs.readdirSync(app.dir)).toEqual([]);
});

// Root may read every file.
test(
  "a file that may not be read is still replaced",
  { skip: process.getuid?.() === 0 },
  async () => {
    const app = sandbox({ "a.json": "old" });
    const file = path.join(app.dir, "a.json");
    fs.chmodSync(file, 0o200);
    await write([{ file, content: "new" }]);
    fs.chmodSync(file, 0o600);
    expect(app.read("a.json")).toBe("new");
  },
);
