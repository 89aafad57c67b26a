import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { run } from "../../../src/cli/program.js";
import { side } from "../../support/app.js";
import { linkPackage } from "../../support/repository.js";
import { sandbox, writeFiles } from "../../support/sandbox.js";

const tsconfig = (more: object = {}) =>
  JSON.stringify({
    compilerOptions: { strict: true, module: "nodenext", lib: ["es2022"], types: [], ...more },
  });

const manifest = (name: string, more: object = {}) =>
  JSON.stringify({ name, type: "module", ...more });

/** A workspace whose files are marked with `«old→new»`. `packages/shared` is linked as `@acme/shared`. */
function workspace(marked: Record<string, string>) {
  const { root } = sandbox();
  const sideOf = (which: "$1" | "$2") =>
    Object.fromEntries(Object.entries(marked).map(([name, text]) => [name, side(text, which)]));
  writeFiles(root, { "package.json": '{ "workspaces": ["packages/*"] }', ...sideOf("$1") });
  linkPackage(root, "node_modules/@acme/shared", "packages/shared");
  const read = (name: string) => fs.readFileSync(path.join(root, name), "utf8");
  return {
    root,
    read,
    before: sideOf("$1"),
    after: sideOf("$2"),
    files: () => Object.fromEntries(Object.keys(marked).map((name) => [name, read(name)])),
    async json(dir: string, ...argv: string[]) {
      let text = "";
      const stdout = { write: (more: string) => (text += more) };
      await run([...argv, "--json", "--dir", path.join(root, "packages", dir)], {
        stdout,
        stderr: stdout,
        env: {},
      });
      return JSON.parse(text);
    },
  };
}

const keysOf = (rows: { key: string }[]) => rows.map(({ key }) => key);

describe("another package reads the generated file through a re-export", () => {
  const FILES = {
    "packages/shared/config/dev.yaml": "db:\n  «size→poolSize»: 5\n  idle: 1\n",
    "packages/shared/config/confold.json": '{ "out": "../src/config.gen.ts" }',
    "packages/shared/tsconfig.json": tsconfig({ rootDir: "src", outDir: "out" }),
    "packages/shared/src/index.ts": 'export * from "./config.gen.js";',
    "packages/api/package.json": manifest("api"),
    "packages/api/tsconfig.json":
      '{ "files": [], "references": [{ "path": "./tsconfig.app.json" }] }',
    "packages/api/tsconfig.app.json": tsconfig({ paths: { "~/*": ["./src/*"] } }),
    "packages/api/src/config.ts":
      'import { load } from "@acme/shared";\nexport const config = load();',
    "packages/api/src/main.ts":
      'import { config } from "~/config.js";\nconfig.values.db.«size→poolSize»;',
    "packages/far/package.json": manifest("far"),
    "packages/far/page.tsx":
      'import { config } from "../api/src/config";\n<a>{config.get("db.«size→poolSize»")}</a>;',
    "packages/other/package.json": manifest("other"),
    "packages/other/main.ts": "export const db = { size: 1 };\ndb.size;",
  };

  test.each([
    ["its source", { exports: "./src/index.ts" }],
    [
      "a build that is not there yet",
      { exports: { ".": { types: "./out/index.d.ts", default: "./out/index.js" } } },
    ],
    ["a build for Node alone", { exports: { node: "./dist/index.js" } }],
    ["a bundler's build", { main: "./dist/cjs/index.js" }],
  ])("of %s", async (_, entry) => {
    const repo = workspace({
      ...FILES,
      "packages/shared/package.json": manifest("@acme/shared", entry),
    });
    const { used, unused, unknown } = await repo.json("shared/config", "usage");
    expect(keysOf(used)).toEqual(["db.size"]);
    expect(used[0].reads).toHaveLength(2);
    expect(keysOf(unused)).toEqual(["db.idle"]);
    expect(unknown).toEqual([]);
    expect(await repo.json("shared/config", "rename", "db.size", "db.poolSize")).toMatchObject({
      ok: true,
      issues: [],
    });
    expect(repo.files()).toEqual(repo.after);
  });

  test("of JavaScript that is bundled", async () => {
    const { "packages/shared/src/index.ts": index, ...others } = FILES;
    const repo = workspace({
      ...others,
      "packages/shared/src/index.js": index,
      "packages/shared/package.json": manifest("@acme/shared", { main: "dist/index.js" }),
    });
    await repo.json("shared/config", "rename", "db.size", "db.poolSize");
    expect(repo.files()).toEqual(repo.after);
  });

  test("an import of the package that cannot be followed is an unknown read", async () => {
    const repo = workspace({
      ...FILES,
      "packages/shared/package.json": manifest("@acme/shared", { main: "dist/other-name.js" }),
      "packages/other/page.vue": '<script setup>\nimport { get } from "@acme/shared";\n</script>',
    });
    const { unknown } = await repo.json("shared/config", "usage");
    expect(unknown.map(({ file }: { file: string }) => path.basename(file))).toEqual([
      "config.ts",
      "page.vue",
    ]);
  });

  test("a build whose source cannot be found is an unknown read", async () => {
    const repo = workspace({
      ...FILES,
      "packages/shared/package.json": manifest("@acme/shared", { types: "dist/bundle.d.ts" }),
      "packages/shared/dist/bundle.d.ts":
        "export declare function load(): { values: { db: { size: number } } };",
    });
    const { unknown } = await repo.json("shared/config", "usage");
    expect(unknown).toMatchObject([
      { file: path.join(repo.root, "packages/api/src/config.ts"), line: 1 },
    ]);
  });
});

describe("services share a package's layers", () => {
  const service = (name: string, folder: string, code: string, more: object = {}) => ({
    [`packages/${name}/package.json`]: manifest(name, more),
    [`packages/${name}/tsconfig.json`]: tsconfig(),
    [`packages/${name}/${folder}/dev.yaml`]:
      'pp_imports: ["@acme/shared/base.yaml"]\ndb: { «size→poolSize»: 2 }\nown: 1\n',
    [`packages/${name}/main.ts`]: `import { get } from "./${folder}/config.gen.js";\n${code}`,
  });
  const FILES = {
    "packages/shared/package.json": manifest("@acme/shared"),
    "packages/shared/base.yaml": "db:\n  «size→poolSize»: 5\n  host: a\n  idle: 1\n",
    "packages/shared/unimported.yaml": "db:\n  «size→poolSize»: 7\n",
    ...service("orders", "config", 'get("db.«size→poolSize»");'),
    ...service("billing", "etc", 'get("db.«size→poolSize»"), get("db.host"), get("own");', {
      scripts: { codegen: "confold generate --strict etc" },
    }),
    "packages/alone/package.json": manifest("alone"),
    "packages/alone/config/dev.yaml": "db: { size: 1 }\n",
  };

  test.each(["shared", "orders/config"])(
    "a rename in %s reaches all of them, and no other folder",
    async (dir) => {
      const repo = workspace(FILES);
      for (const each of ["orders/config", "billing/etc"]) await repo.json(each, "generate");
      expect(await repo.json(dir, "rename", "db.size", "db.poolSize")).toMatchObject({
        ok: true,
        issues: [],
      });
      expect(repo.files()).toEqual(repo.after);
      for (const each of ["orders/config", "billing/etc"])
        expect((await repo.json(each, "generate", "--check")).ok).toBe(true);
      expect(fs.existsSync(path.join(repo.root, "packages/shared/config.gen.ts"))).toBe(false);
    },
  );

  test("a shared key counts as read if any of them reads it, and a key of its own does not", async () => {
    const repo = workspace(FILES);
    expect(keysOf((await repo.json("shared", "usage")).unused)).toEqual(["db.idle"]);
    expect(keysOf((await repo.json("orders/config", "usage")).unused)).toEqual(["db.idle", "own"]);
  });

  test("a rename of a service's own key stays there", async () => {
    const repo = workspace(FILES);
    const { files } = await repo.json("orders/config", "rename", "own", "mine");
    expect(files).toEqual([path.join(repo.root, "packages/orders/config/dev.yaml")]);
  });

  test.each([
    ["has the new name already", "db: { poolSize: 1 }", "is a key already"],
    ["breaks a rule", "own: 0 # @min 1", "has errors"],
    ["cannot be parsed", "db: [", "has errors"],
  ])("nothing changes if one of them %s", async (_, text, message) => {
    const broken = {
      "packages/billing/etc/dev.yaml": `pp_imports: ["@acme/shared/base.yaml"]\n${text}`,
    };
    const repo = workspace({ ...FILES, ...broken });
    const { issues } = await repo.json("shared", "rename", "db.size", "db.poolSize");
    expect(issues[0].message).toContain(message);
    expect(issues[0].message).toContain("billing");
    expect(repo.files()).toEqual(repo.before);
  });

  test("a folder that only its generated file gives away is reached", async () => {
    const repo = workspace({ ...FILES, "packages/billing/package.json": manifest("billing") });
    await repo.json("billing/etc", "generate");
    await repo.json("shared", "rename", "db.size", "db.poolSize");
    expect(repo.files()).toEqual(repo.after);
  });

  test("one whose settings cannot be read stops it too", async () => {
    const repo = workspace({ ...FILES, "packages/billing/etc/confold.json": '{ "otu": 1 }' });
    expect((await repo.json("shared", "usage")).issues[0].message).toContain("has errors");
  });

  test("a service's --out is taken from its script, and without one the rename is refused", async () => {
    const main = {
      "packages/orders/main.ts": 'import { get } from "./gen.js";\nget("db.«size→poolSize»");',
    };
    const repo = workspace({ ...FILES, ...main });
    await repo.json(
      "orders/config",
      "generate",
      "--out",
      path.join(repo.root, "packages/orders/gen.ts"),
    );
    expect(
      (await repo.json("shared", "rename", "db.size", "db.poolSize")).issues[0].message,
    ).toContain("imports gen.ts");
    const scripts = { codegen: "confold generate --out gen.ts && tsc" };
    writeFiles(repo.root, { "packages/orders/package.json": manifest("orders", { scripts }) });
    await repo.json("shared", "rename", "db.size", "db.poolSize");
    expect(repo.read("packages/orders/main.ts")).toBe(repo.after["packages/orders/main.ts"]);
    expect(repo.read("packages/orders/gen.ts")).toContain("poolSize");
  });

  test("a table may go to shared code that is typed by the package's own output", async () => {
    const repo = workspace({
      ...FILES,
      "packages/shared/package.json": manifest("@acme/shared", { exports: "./index.ts" }),
      "packages/shared/index.ts":
        'import type { DbConfig } from "./config.gen.js";\nexport const connect = (db: DbConfig) => db.«size→poolSize»;',
      "packages/orders/main.ts":
        'import { connect } from "@acme/shared";\nimport { get } from "./config/config.gen.js";\nconnect(get("db"));',
    });
    await repo.json("shared", "generate");
    expect(await repo.json("orders/config", "rename", "db.size", "db.poolSize")).toMatchObject({
      ok: true,
    });
    expect(repo.files()).toEqual(repo.after);
  });

  test("shared files are read in their importer's sections layout", async () => {
    const repo = workspace({
      "packages/shared/package.json": manifest("@acme/shared"),
      "packages/shared/base.yaml": "default:\n  «a→b»: 1\n",
      "packages/orders/package.json": manifest("orders"),
      "packages/orders/config/confold.json": '{ "layout": "sections" }',
      "packages/orders/config/app.yaml":
        'pp_imports: ["@acme/shared/base.yaml"]\ndev:\n  «a→b»: 2\n',
    });
    await repo.json("orders/config", "rename", "a", "b");
    expect(repo.files()).toEqual(repo.after);
  });

  test("if the last output cannot be written, the first is put back", async () => {
    const repo = workspace({
      ...FILES,
      "packages/billing/etc/config.gen.ts": "export const byHand = 1;",
    });
    await repo.json("orders/config", "generate");
    const generated = repo.read("packages/orders/config/config.gen.ts");
    const { issues } = await repo.json("orders/config", "rename", "db.size", "db.poolSize");
    expect(issues[0].code).toBe("foreign-output");
    expect(repo.files()).toEqual(repo.before);
    expect(repo.read("packages/orders/config/config.gen.ts")).toBe(generated);
  });
});

test("a broken package.json above an app that is in no workspace does not matter", async () => {
  const repo = workspace({
    "package.json": "{",
    "packages/app/package.json": manifest("app"),
    "packages/app/config/dev.yaml": "a: 1",
  });
  expect(keysOf((await repo.json("app/config", "usage")).unused)).toEqual(["a"]);
});
