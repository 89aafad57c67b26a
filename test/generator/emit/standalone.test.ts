import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { check } from "prettier";
import { expect, test } from "vitest";
import { compile, RESOLUTIONS } from "../../support/compile.js";
import { chain, failure, sandbox, settings, writeFiles } from "../../support/sandbox.js";

const STANDALONE = settings({ standalone: true });
const BASE = `server:
  port: 1 # @format port @alias server.old
  url: http://host:\${key:server.port}
tags: [a] # @merge append`;
const FILES = { ...chain(BASE, "tags: [b]"), ...STANDALONE };

const runScript = (root: string, script: string) =>
  execFileSync(process.execPath, ["--input-type=module", "-e", script], {
    cwd: root,
    env: { APP_ENV: "prod" },
    encoding: "utf8",
  });

test("it runs with no package, and has the same exports", async () => {
  const app = sandbox(FILES);
  await app.generate({ out: path.join(app.root, "out.js") });
  fs.rmSync(path.join(app.root, "node_modules"), { recursive: true });
  const script = `import * as all from "./out.js";
    const { values } = await all.loadAsync({ overrides: { server: { old: 2 } }, onWarning() {} });
    const refused = await all.loadAsync({ overrides: { server: { port: -1 } } }).catch((error) => error.name);
    console.log(JSON.stringify([values, refused, all.get(all.keys.server.port), Object.keys(all)]));`;
  expect(JSON.parse(runScript(app.root, script))).toEqual([
    { server: { port: 2, url: "http://host:2" }, tags: ["a", "b"] },
    "ConfigError",
    1,
    Object.keys(await sandbox(chain(BASE)).importGenerated()).sort(),
  ]);
});

test("its types hold under the strictest flags with no package", async () => {
  const app = sandbox(FILES);
  const users = ["typed.ts", "plain.js"].map((out) => path.join(app.root, out));
  for (const out of users) await app.generate({ out });
  fs.rmSync(path.join(app.root, "node_modules"), { recursive: true });
  const use = (name: string) => `import { keys, load, type Config } from "./${name}.js";
    const config = load({ environment: "prod", overrides: { server: { port: 2 } } });
    export const port: number = config.sub(keys.server).get("port");
    export const values: Config = config.values;
    // @ts-expect-error
    config.get("server.prot");
    // @ts-expect-error
    export const text: string = config.get(keys.server.port);`;
  writeFiles(app.root, { "a.ts": use("typed"), "b.ts": use("plain") });
  expect(compile(["a.ts", "b.ts"].map((file) => path.join(app.root, file)))).toEqual([]);
});

test("it works with confold/node where the package is installed", async () => {
  const app = sandbox(FILES);
  await app.generate({ out: path.join(app.root, "out.js") });
  app.write({ "prod.yaml": "pp_imports: base.yaml\nserver: { port: 3 }" });
  const script = `import { files, watch } from "confold/node";
    import { definition, load, setShared } from "./out.js";
    const sources = [files({ dir: "config" })];
    const watched = await watch(definition, { sources });
    const url = watched.current.get("server.url");
    setShared(watched.current);
    await watched.close();
    export const both = [load({ sources }).get("server.url"), url].join();`;
  writeFiles(app.root, { "app.ts": script });
  expect(runScript(app.root, `${script} console.log(both);`)).toBe("http://host:3,http://host:3\n");
  expect(
    compile([path.join(app.root, "app.ts")], {
      ...RESOLUTIONS.nodenext,
      lib: ["lib.es2022.d.ts", "lib.dom.d.ts"],
    }),
  ).toEqual([]);
});

test("it carries only the features in use", async () => {
  const [full, bare] = [sandbox(FILES), sandbox({ ...chain("a: 1"), ...STANDALONE })];
  for (const app of [full, bare]) await app.generate();
  // The minifier may break a long string over two lines.
  const code = (app) => app.read("config.gen.ts").replaceAll("\\\n", "");
  for (const text of ["intersection", "which no store has", "65535"]) {
    expect(code(full), text).toContain(text);
    expect(code(bare), text).not.toContain(text);
  }
});

test("prettier has nothing to change in it", async () => {
  const app = sandbox(FILES);
  const style = { semi: false, useTabs: true, endOfLine: "crlf" } as const;
  writeFiles(app.root, { ".prettierrc": JSON.stringify(style) });
  await app.generate();
  expect(await check(app.read("config.gen.ts"), { ...style, parser: "typescript" })).toBe(true);
});

test("it says so if a CEL rule still needs the package", async () => {
  const app = sandbox({ ...chain("a: 1 # @rule self > 0"), ...STANDALONE });
  const issue = { code: "missing-dependency", file: "base.yaml", line: 1 };
  expect((await app.generate()).warnings).toMatchObject([issue]);
  expect((await failure(() => app.generate({ strict: true }))).issues).toMatchObject([issue]);
  const { load } = await app.importGenerated();
  expect(
    (await failure(() => load({ environment: "prod", env: { APP_A: "0" } }))).issues[0]?.code,
  ).toBe("rule");
});
