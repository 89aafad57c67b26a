import fs from "node:fs";
import path from "node:path";
import { describe, expect, test, vi } from "vitest";
import { files } from "../../../runtime/node.js";
import { BIN, start } from "../../support/child.js";
import { commitAll, linkPackage } from "../../support/repository.js";
import { failure, sandbox, writeFiles, type Files } from "../../support/sandbox.js";

const SERVICE = {
  "dev.yaml": "pp_imports: [parts/db.yaml]\nname: orders",
  "parts/db.yaml": 'pp_imports: ["@acme/config/base.yaml"]',
};

/** One package imports a file of its own, and one of a second package. */
const CONFIG = {
  "package.json": "{}",
  "base.yaml": "pp_imports: [more/pool.yaml, defaults/log.toml]\nport: 80",
  "more/pool.yaml": "pool: 5 # @min 1",
};
const DEFAULTS = {
  "package.json": '{ "exports": { "./*.toml": "./data/*.toml" } }',
  "data/log.toml": 'log = "info"',
};
const VALUES = { pool: 5, log: "info", port: 80, name: "orders" };

const storeOf = (version: string) => `node_modules/.pnpm/@acme+config@${version}/node_modules`;

/** Each puts both packages in place, and gives the folder of the first. */
const INSTALLS = {
  npm(root: string) {
    writeFiles(path.join(root, "node_modules/defaults"), DEFAULTS);
    return "node_modules/@acme/config";
  },
  pnpm(root: string, version = "1.0.0") {
    const defaults = "node_modules/.pnpm/defaults@1.0.0/node_modules/defaults";
    writeFiles(path.join(root, defaults), DEFAULTS);
    linkPackage(root, `${storeOf(version)}/defaults`, defaults);
    linkPackage(root, "node_modules/@acme/config", `${storeOf(version)}/@acme/config`);
    return `${storeOf(version)}/@acme/config`;
  },
  workspace(root: string) {
    writeFiles(path.join(root, "packages/defaults"), DEFAULTS);
    linkPackage(root, "packages/config/node_modules/defaults", "packages/defaults");
    linkPackage(root, "node_modules/@acme/config", "packages/config");
    return "packages/config";
  },
};

function service(install: keyof typeof INSTALLS, own: Files = SERVICE) {
  const app = sandbox(own);
  const folder = path.join(app.root, INSTALLS[install](app.root));
  writeFiles(folder, CONFIG);
  return { ...app, editPackage: (changed: Files) => writeFiles(folder, changed) };
}

const changesSince = async (app: ReturnType<typeof sandbox>) =>
  JSON.parse((await app.cli(["diff", "--base", "HEAD", "--json"])).stdout).environments[0].changes;

describe.each(["npm", "pnpm", "workspace"] as const)("%s", (install) => {
  test("the layers load under their package paths, embedded and from disk", async () => {
    const app = service(install);
    const { load } = await app.importGenerated();
    const layers = [
      "@acme/config/more/pool.yaml",
      "defaults/data/log.toml",
      "@acme/config/base.yaml",
    ];
    expect(load({ env: {} }).values).toEqual(VALUES);
    expect(load({ env: {} }).layers.slice(0, 3)).toEqual(layers);
    expect((await failure(() => load({ env: { APP_POOL: "0" } }))).message).toContain(
      `${layers[0] as string}:1`,
    );

    const fromDisk = () => load({ env: {}, sources: [files({ dir: app.dir })] });
    app.editPackage({ "more/pool.yaml": "pool: 6" });
    expect(fromDisk().values).toEqual({ ...VALUES, pool: 6 });
    expect(fromDisk().layers.slice(0, 3)).toEqual(layers);
    fs.rmSync(path.join(app.root, "node_modules/@acme"), { recursive: true });
    expect(fromDisk().values).toEqual(VALUES);
  });

  test("an error points at the file on disk", async () => {
    const app = service(install);
    app.editPackage({ "more/pool.yaml": "pool: 0 # @min 1" });
    const [issue] = (await failure(() => app.generate())).issues;
    expect(app.read(issue?.file ?? "")).toBe("pool: 0 # @min 1");
  });

  test("diff --base reads a workspace's package at the revision, and an installed one as it is", async () => {
    const app = service(install);
    commitAll(app.root);
    app.editPackage({ "more/pool.yaml": "pool: 6" });
    expect((await app.cli(["set", "port", "81", "--env", "dev"])).code).toBe(0);
    const keys = (await changesSince(app)).map(({ key }: { key: string }) => key);
    expect(keys).toEqual(install === "workspace" ? ["pool", "port"] : ["port"]);
  });
});

test("the generated file and the reference are the same however the package is installed", async () => {
  const texts = new Set<string>();
  for (const install of ["npm", "pnpm", "workspace"] as const) {
    const app = service(install);
    await app.generate({ only: "dev" });
    texts.add(app.read("config.gen.ts") + (await app.cli(["docs", "--out", "-"])).stdout);
  }
  expect(texts.size).toBe(1);
});

test("a relative file wins, even once it is only embedded", async () => {
  const app = service("npm", { ...SERVICE, "parts/@acme/config/base.yaml": "port: 1" });
  const { load } = await app.importGenerated();
  fs.rmSync(path.join(app.dir, "parts/@acme"), { recursive: true });
  for (const sources of [[], [files({ dir: app.dir })]])
    expect(load({ env: {}, sources }).values).toEqual({ port: 1, name: "orders" });
});

test("a deploy without the package finds the layer that its exports led to", async () => {
  const app = service("npm", { "dev.yaml": "pp_imports: defaults/log.toml" });
  const { load } = await app.importGenerated();
  fs.rmSync(path.join(app.root, "node_modules/defaults"), { recursive: true });
  expect(load({ env: {}, sources: [files({ dir: app.dir })] }).values).toEqual({ log: "info" });
});

test("a package that is not installed is named", async () => {
  const [issue] = (await failure(() => sandbox(SERVICE).generate())).issues;
  expect(issue).toMatchObject({ code: "missing-import", file: "parts/db.yaml", line: 1 });
  expect(issue?.hint).toContain("If @acme/config is a package");
});

test("diff --base follows a relative path into node_modules", async () => {
  const imports = "pp_imports: ../node_modules/@acme/config/base.yaml\n";
  const app = service("npm", { "dev.yaml": imports });
  commitAll(app.root);
  app.write({ "dev.yaml": `${imports}pool: 9` });
  expect(await changesSince(app)).toMatchObject([{ key: "pool", before: 5, after: 9 }]);
});

/** As after `pnpm patch`, not even package.json differs. */
function upgrade(root: string) {
  const upgraded = {
    ...CONFIG,

    "more/pool.yaml": "pool: 77",
  };
  writeFiles(path.join(root, storeOf("2.0.0"), "@acme/config"), upgraded);
  INSTALLS.pnpm(root, "2.0.0");
}

test("an upgrade that only moves pnpm's link is not taken for an unchanged folder", async () => {
  const app = service("pnpm");
  await app.generate();
  upgrade(app.root);
  await app.generate();
  expect(app.read("config.gen.ts")).toContain("pool: 77");
});

test("--watch sees an edit in the package, and an upgrade", async () => {
  const app = service("pnpm");
  const { output } = start([process.execPath, BIN, "generate", "--watch"], app.root);
  const holds = (text: string) =>
    vi.waitFor(() => expect(app.read("config.gen.ts")).toContain(text), 30_000);
  await vi.waitFor(() => expect(output.stderr).toContain("Watching"), 30_000);
  app.editPackage({ "more/pool.yaml": "pool: 66" });
  await holds("pool: 66");
  upgrade(app.root);
  await holds("pool: 77");
});
