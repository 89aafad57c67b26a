// Globs in `pp_imports`, and imports through a symlink: at build, at load and in the tools.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import fastGlob from "fast-glob";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { analyze } from "../../../generator/model/analyze.js";
import { matchesAmong } from "../../../runtime/layers/import-globs.js";
import { files, watch } from "../../../runtime/node.js";
import { watchFolder } from "../../../src/watch-folder.js";
import { compile, RESOLUTIONS } from "../../support/compile.js";
import { build, sandbox, type Files } from "../../support/sandbox.js";

/** Files that each append their own name to the list `l`. */
function dropIns(...names: string[]): Files {
  return Object.fromEntries(
    names.map((name) => [name, JSON.stringify({ l: [path.basename(name)] })]),
  );
}

function importing(glob: string): Files {
  return {
    "base.yaml": "l: [base] # @merge append",
    "prod.yaml": `pp_imports: [base.yaml, '${glob}']`,
  };
}

function gitIn(cwd: string) {
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.test"];
  const env = { PATH: process.env["PATH"], GIT_CONFIG_NOSYSTEM: "1" };
  const git = (...args: string[]) => spawnSync("git", [...identity, ...args], { cwd, env }).status;
  git("init", "-b", "start");
  fs.writeFileSync(path.join(cwd, ".gitignore"), "node_modules/confold\nnode_modules/.cache\n");
  const commit = () => {
    git("add", "-A");
    expect(git("commit", "-m", "edit")).toBe(0);
  };
  return { git, commit };
}

test.each([
  "*.yaml",
  "*",
  "**",
  "**/*.yaml",
  "s/**/?.yaml",
  "*/b.*",
  "[ab].yaml",
  "[!a].yaml",
  "[0-9]*",
  "*.{json,yaml}",
  "{a,1*}.yaml",
  "a+b.*",
  "a**.yaml",
])("%s matches what fast-glob does", (pattern) => {
  const names = [
    "a.yaml",
    "b.yaml",
    "b.json",
    "10-é.yaml",
    "a+b.yaml",
    "axyaml",
    "s/b.yaml",
    "s/t/c.yaml",
    "s/.u/d.yaml",
  ];
  const { dir } = sandbox(dropIns(...names));
  const wanted = fastGlob.sync(pattern, { cwd: dir }).sort();
  expect(wanted).not.toEqual([]);
  expect(matchesAmong({ folder: "", pattern }, names).sort()).toEqual(wanted);
});

describe("a glob", () => {
  const PASSED_OVER = [
    "local.yaml",
    "1.local.yaml",
    ".1.yaml",
    ".env",
    "1.yaml~",
    "1.yaml.bak",
    "1_BASE_1234.yaml",
    "README.md",
    "package.json",
    "x.schema.json",
    "confold.json",
    "node_modules/x.yaml",
    ".git/x.yaml",
  ];

  test("takes config files by name, and no others, at build and at load", async () => {
    const wanted = ["d/10.json", "d/2.yaml", "d/db-backup.yaml", "d/x.yaml/3.yaml"];
    const app = await build({
      ...importing("d/**"),
      ...dropIns(...wanted, ...PASSED_OVER.map((name) => `d/${name}`)),
    });
    fs.symlinkSync(path.join(app.dir, "d"), path.join(app.dir, "d/loop"), "junction");
    for (const sources of [[], [files({ dir: app.dir })]])
      expect(app.load({}, { sources }).layers).toEqual(["base.yaml", ...wanted, "prod.yaml"]);
  });

  test("leaves out the file that holds it", async () => {
    const app = await build({
      ...importing("d/all.yaml"),
      "d/all.yaml": "pp_imports: '*.yaml'",
      ...dropIns("d/1.yaml"),
    });
    expect(app.load({}, { sources: [files({ dir: sandbox().dir })] }).get("l")).toEqual([
      "base",
      "1.yaml",
    ]);
  });

  test("gives way to a file of that very name", async () => {
    const app = await build({ ...importing("d/[a].yaml"), ...dropIns("d/[a].yaml", "d/a.yaml") });
    for (const sources of [
      [],
      [files({ dir: app.dir })],
      [files({ dir: sandbox(dropIns("d/a.yaml")).dir })],
    ])
      expect(app.load({}, { sources }).get("l")).toEqual(["base", "[a].yaml"]);
  });

  test("takes drop-ins from the disk among the embedded ones, and a watch sees them", async () => {
    const app = await build({ ...importing("d/*.yaml"), ...dropIns("d/1.yaml", "d/3.yaml") });
    const deploy = sandbox();
    const live = await watch(app.definition, {
      environment: "prod",
      sources: [files({ dir: deploy.dir })],
    });
    onTestFinished(live.close);
    expect(live.current.get("l")).toEqual(["base", "1.yaml", "3.yaml"]);
    deploy.write({ ...dropIns("d/2.yaml"), "d/3.yaml": "" });
    await vi.waitFor(
      () => expect(live.current.get("l")).toEqual(["base", "1.yaml", "2.yaml"]),
      20_000,
    );
  });

  test("in an entry adds to the environment, and warns at load if it is empty", async () => {
    const app = await build(importing("base.yaml"));
    const deploy = sandbox({ "app.yaml": "pp_imports: 'd/*'" });
    const sources = [files({ dir: deploy.dir, entry: "app" })];
    expect(app.load({}, { sources, strict: true }).warnings).toMatchObject([
      { code: "empty-glob", line: 1 },
    ]);
    expect(() => app.load({}, { sources, pedantic: true })).toThrow("d/* matches no config file");
    deploy.write(dropIns("d/1.yaml"));
    expect(app.load({}, { sources, pedantic: true }).get("l")).toEqual(["base", "1.yaml"]);
  });

  test("may lie in a package, and keeps its package path", async () => {
    const inPackage = "../node_modules/@acme/config";
    const folder = importing("@acme/config/d/*.yaml");
    const app = await build({
      ...folder,
      [`${inPackage}/package.json`]: "{}",
      ...dropIns(`${inPackage}/d/1.yaml`),
    });
    expect(JSON.stringify(app.definition)).not.toContain("node_modules");
    app.write(dropIns(`${inPackage}/d/2.yaml`));
    const layersFrom = (dir: string) =>
      app.load({}, { sources: [files({ dir })] }).layers.slice(1, -1);
    expect(layersFrom(app.dir)).toEqual(["@acme/config/d/1.yaml", "@acme/config/d/2.yaml"]);
    expect(layersFrom(sandbox(folder).dir)).toEqual(["@acme/config/d/1.yaml"]);
    expect(layersFrom(sandbox().dir)).toEqual(["@acme/config/d/1.yaml"]);
  });
});

describe.each(["d", "../shared/d", ".hidden"])("a new drop-in in %s", (where) => {
  const folder = { ...importing(`${where}/*.yaml`), ...dropIns(`${where}/1.yaml`) };
  const added = dropIns(`${where}/2.yaml`);

  test("is seen by generate and --check", async () => {
    const app = sandbox(folder);
    await app.generate();
    app.write(added);
    await expect(app.generate({ check: true })).rejects.toThrow("out of date");
    expect((await app.generate()).written).toBe(true);
  });

  test("is seen by a watch of the folder", async () => {
    const app = sandbox(folder);
    const stop = new AbortController();
    const counts: number[] = [];
    const work = async (onFile: (file: string) => void) => {
      counts.push((await analyze({ dir: app.dir, onFile })).model?.files.length ?? 0);
      if (counts.length === 1) app.write(added);
      else stop.abort();
    };
    await watchFolder(app.dir, work, { signal: stop.signal });
    expect(counts).toEqual([3, 4]);
  });

  test("is seen by diff --base", async () => {
    const app = sandbox(folder);
    gitIn(app.root).commit();
    app.write(added);
    const { environments } = JSON.parse(
      (await app.cli(["diff", "--base", "HEAD", "--json"])).stdout,
    );
    expect(environments[0].changes).toMatchObject([
      { before: ["base", "1.yaml"], after: ["base", "1.yaml", "2.yaml"] },
    ]);
  });
});

test("rename changes the drop-ins", async () => {
  const app = sandbox({ ...importing("d/*.json"), ...dropIns("d/1.json") });
  await app.generate();
  expect((await app.cli(["rename", "l", "list"])).code).toBe(0);
  expect(app.read("d/1.json")).toBe('{"list":["1.json"]}');
});

test.each([
  ["apart merge to what generate writes", "d/2.yaml", "d/4.yaml", 0],
  ["side by side conflict, since git cannot tell their order", "d/6.yaml", "d/7.yaml", 1],
])("two branches' drop-ins that sort %s", async (_, ours, theirs, status) => {
  const app = sandbox({ ...importing("d/*.yaml"), ...dropIns("d/1.yaml", "d/3.yaml", "d/5.yaml") });
  const { git, commit } = gitIn(app.root);
  await app.generate();
  commit();
  for (const name of [ours, theirs]) {
    git("checkout", "-b", name, "start");
    app.write(dropIns(name));
    await app.generate();
    commit();
  }
  expect(git("merge", ours, "-m", "merge")).toBe(status);
  expect((await app.cli(["generate", "--check"])).code).toBe(status);
});

test("an environment from one branch gets the drop-in from another", async () => {
  const app = sandbox({
    ...importing("d/*.yaml"),
    "d/1.yaml": "l: ['1']\n\na: 1",
    "d/3.yaml": "l: ['3']",
  });
  const { git, commit } = gitIn(app.root);
  const branches = {
    start: {},
    ours: dropIns("d/2.yaml"),
    theirs: { "stage.yaml": "pp_imports: [base.yaml, 'd/*.yaml']" },
  };
  const out = path.join(app.dir, "config.gen.mjs");
  for (const [name, added] of Object.entries(branches)) {
    if (name !== "start") git("checkout", "-b", name, "start");
    app.write(added);
    await app.generate({ out });
    commit();
  }
  expect(git("merge", "ours", "-m", "merge")).toBe(0);
  const { load } = await import(out);
  expect(load({ environment: "stage", env: {} }).get("l")).toEqual(["base", "1", "2.yaml", "3"]);
});

test.each([
  ["no match", {}],
  [
    "a drop-in that imports a file",
    { "d/1.yaml": "pp_imports: ../x/1.yaml", ...dropIns("x/1.yaml", "d/2.yaml") },
  ],
  ["plain drop-ins", dropIns("d/1.yaml")],
])(
  "with %s, the generated file compiles, is current, and loads what the build saw",
  async (_, more) => {
    const app = await build({ ...importing("d/*.yaml"), ...more });
    const { file } = await app.generate();
    expect(compile([file], RESOLUTIONS.nodenext)).toEqual([]);
    expect((await app.cli(["check"])).stderr).not.toContain("outdated-output");
    const { load } = await import(file);
    expect(load({ environment: "prod", env: {} }).layers).toEqual(app.load().layers);
  },
);

describe.skipIf(process.platform === "win32").each(["common.yaml", "c*.yaml"])(
  "%s, which is missing beside a symlink,",
  (written) => {
    const prod = `pp_imports: '${written}'\na: 2\n`;
    function linked(more: Files = {}) {
      const app = sandbox({
        "../shared/prod.yaml": prod,
        "../shared/common.yaml": "a: 1\nb: 1",
        ...more,
      });
      fs.symlinkSync("../shared/prod.yaml", path.join(app.dir, "prod.yaml"));
      return app;
    }
    const env = { APP_ENV: "prod" };

    test("is found beside its target, and in the generated code for a copy", async () => {
      const app = linked();
      const { load } = await app.importGenerated();
      expect(load({ env }).layers).toEqual(["../shared/common.yaml", "prod.yaml"]);
      app.write({ "../shared/common.yaml": "b: 3" });
      expect(load({ env, sources: [files({ dir: app.dir })] }).values).toEqual({ a: 2, b: 3 });
      const copy = sandbox({ "prod.yaml": prod });
      expect(load({ env, sources: [files({ dir: copy.dir })] }).values).toEqual({ a: 2, b: 1 });
    });

    test("is not looked for there if the link has one", async () => {
      const { load } = await linked({ "common.yaml": "b: 5" }).importGenerated();
      expect(load({ env }).values).toEqual({ a: 2, b: 5 });
    });

    test("is found at a git revision", async () => {
      const app = linked();
      gitIn(app.root).commit();
      app.write({ "../shared/common.yaml": "a: 1\nb: 3" });
      expect((await app.cli(["diff", "--base", "HEAD"])).stdout).toContain("b: 1 → 3");
    });
  },
);

test.each(["shop.example.com", "db.backup", "geo.dist"])("a glob reads %s.yaml", async (name) => {
  const app = await build({ ...importing("d/*.yaml"), [`d/${name}.yaml`]: "l: [found]" });
  expect(app.load().get("l")).toEqual(["base", "found"]);
});

test.each([
  ["a drop-in with imports", { "d/0.yaml": "pp_imports: ../x/1.yaml", ...dropIns("x/1.yaml") }],
  [
    "a match that is imported by name",
    { "prod.yaml": "pp_imports: [base.yaml, d/3.yaml, 'd/*.yaml']" },
  ],
])("%s conflicts with another branch's drop-in", async (_, ours) => {
  const app = sandbox({ ...importing("d/*.yaml"), ...dropIns("d/1.yaml", "d/3.yaml", "d/5.yaml") });
  const { git, commit } = gitIn(app.root);
  for (const [name, added] of Object.entries({ start: {}, ours, theirs: dropIns("d/4.yaml") })) {
    if (name !== "start") git("checkout", "-b", name, "start");
    app.write(added);
    await app.generate();
    commit();
  }
  expect(git("merge", "ours", "-m", "merge")).toBe(1);
});
