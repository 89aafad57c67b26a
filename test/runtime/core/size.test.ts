import fs from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { ROOT, sandbox } from "../../support/sandbox.js";

async function bundle(config: string) {
  const app = sandbox({ "dev.yaml": config });
  await app.generate();
  const contents =
    'import { keys, load } from "./config.gen.js"; console.log(load().get(keys.port));';
  const { outputFiles } = buildSync({
    stdin: { contents, resolveDir: app.dir },
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
  });
  return outputFiles.map(({ text }) => text).join("");
}

test("a minimal app stays within its size, minified and gzipped", async () => {
  expect(gzipSync(await bundle("port: 1"), { level: 9 }).length).toBeLessThan(16_300);
});

test("a bundle does not hold the reader of format 1", async () => {
  // Only that reader spells out this shape.
  const mark = '{"types":["$1"]}';
  expect(fs.readFileSync(path.join(ROOT, "dist/runtime.js"), "utf8")).toContain(mark);
  expect(await bundle("port: 1")).not.toContain(mark);
});

test.each([
  "port: ${ref:other}\nother: 1",
  "port: ${url:${PORT}}",
  "port:\n  # @template\n  - { a: 1 }",
  "port: # @optional\n  a: ${A}",
  "port:\n  - ${A} # @optional",
])("only a folder that has the like of %j bundles the code for it", async (config) => {
  const marks = /encodeURIComponent|which holds it|suppliedIn\?|\.optionalItem|\.defaults/g;
  const others =
    "port: ${PORT:-1} # @noEnv\nother: ${key:port} # @optional\nlist: [a] # @merge append";
  expect((await bundle(others)).match(marks)).toBeNull();
  expect(new Set((await bundle(config)).match(marks)).size).toBe(5);
});

test("a bundle holds only the rules and features in use", async () => {
  const marks = /be a port|be a UUID|at least|References form a loop|intersection/g;
  expect((await bundle("port: 1")).match(marks)).toBeNull();
  expect((await bundle("port: 1 # @format port")).match(marks)).toEqual(["be a port"]);
});
