import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../../support/sandbox.js";
import { useProjects } from "./project.js";

// The project's own compiler, and not this folder's, which may not be installed yet.
const ts = createRequire(path.join(ROOT, "package.json"))("typescript");
const project = useProjects();

const APP = {
  "config/dev.yaml": "port: 1 # @rule self < 100\nurl: http://h:${key:port}",
  "config/confold.json": JSON.stringify({
    outputs: [{ out: "../gen.cjs" }, { out: "../gen.mjs" }],
  }),
};

test("every runtime entry point has the same exports in both builds", () => {
  const { node } = project({
    ...APP,
    "app.cjs": `const entries = Object.keys(require("confold/package.json").exports)
        .filter((name) => ![".", "./lsp", "./vite"].includes(name) && !name.endsWith(".json"))
        .filter((name) => !name.startsWith("./next"))
        .map((name) => "confold" + name.slice(1));
      (async () => {
        for (const name of entries) {
          const names = [require(name), await import(name)].map((each) => Object.keys(each).sort());
          require("node:assert").deepStrictEqual(names[0], names[1], name);
        }
        console.log(entries.length);
      })();`,
  });
  expect(Number(node("--no-experimental-require-module", "app.cjs"))).toBeGreaterThanOrEqual(14);
});

test("the two builds work in one process", () => {
  const { node } = project({
    ...APP,
    "app.mjs": `import { createRequire } from "node:module";
      import * as esmNode from "confold/node";
      import { ConfigError } from "confold/runtime";
      import { keys } from "./gen.cjs";
      import * as esm from "./gen.mjs";
      const require = createRequire(import.meta.url);
      const [cjs, cjsNode] = [require("./gen.cjs"), require("confold/node")];

      const live = await cjsNode.watch(esm.definition, { sources: [esmNode.files()] });
      const reloaded = new Promise((resolve) => live.subscribe(keys.port, (port) => port === 9 && resolve()));
      // Saves keep the order of their calls, whichever build makes them.
      const saves = [2, 3, 4, 5, 6, 7, 8, 9].map((port) =>
        (port % 2 ? esmNode : cjsNode).saveValue(cjs.definition, "port", port));
      await Promise.all([...saves, reloaded]);
      await live.close();
      const thrown = await cjs.loadAsync({ overrides: { port: 100 } }).catch((error) => error);
      const last = cjs.load({ sources: [esmNode.files()] }).get("url");
      console.log(JSON.stringify([esmNode.files !== cjsNode.files, last, thrown instanceof ConfigError]));`,
  });
  expect(JSON.parse(node("app.mjs"))).toEqual([true, "http://h:9", true]);
});

test("the runtime survives being compiled for ES2017, with fields as assignments", () => {
  const { root, confold, node } = project({
    ...APP,
    "app.cjs": `const { definition, load, loadAsync } = require("./gen.cjs");
      const { files, saveValue, watch } = require("confold/node");
      const { http } = require("confold/sources/http");
      const server = require("node:http").createServer((_, reply) => reply.writeHead(403).end());
      server.listen(0, "127.0.0.1", async () => {
        await saveValue(definition, "port", 2);
        const live = await watch(definition, { sources: [files()] });
        await live.close();
        const url = "http://127.0.0.1:" + server.address().port;
        const thrown = await loadAsync({ sources: [http({ url })] }).catch((error) => error);
        server.close();
        const seen = [load().get("url"), live.current.get("url"), thrown.constructor.name, thrown.issues[0].code];
        console.log(JSON.stringify([require.resolve("confold/runtime").startsWith(__dirname), ...seen]));
      });`,
  });
  const copy = path.join(root, "node_modules/confold");
  fs.cpSync(confold, copy, { recursive: true });
  const compilerOptions = { target: ts.ScriptTarget.ES2017, useDefineForClassFields: false };
  for (const name of fs.readdirSync(path.join(copy, "dist/cjs"), {
    recursive: true,
    encoding: "utf8",
  })) {
    if (!name.endsWith(".js") || name.startsWith("libraries")) continue;
    const file = path.join(copy, "dist/cjs", name);
    fs.writeFileSync(
      file,
      ts.transpileModule(fs.readFileSync(file, "utf8"), { compilerOptions }).outputText,
    );
  }
  expect(JSON.parse(node("app.cjs"))).toEqual([
    true,
    "http://h:1",
    "http://h:2",
    "ConfigError",
    "source-failed",
  ]);
});
