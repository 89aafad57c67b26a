import { mkdtempSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, expect, test, vi } from "vitest";
import { MAX_BYTES } from "../../../runtime/core/limits.js";
import { readBytes } from "../../../runtime/disk/read.js";
import { readConfigFile, readConfigFileAsync } from "../../../runtime/sources/read-config-file.js";

const folder = mkdtempSync(join(tmpdir(), "confold-"));
afterAll(() => rmSync(folder, { recursive: true }));

function write(name: string, text: string) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

test("gives plain values with nothing resolved, and reports warnings", () => {
  const path = write("a.yaml", "pp_imports: [b.yaml]\na: ${X}\nb: 2023-02-30");
  const onWarning = vi.fn();
  const want = { pp_imports: ["b.yaml"], a: "${X}", b: "2023-02-30" };
  expect(readConfigFile(pathToFileURL(path), { onWarning })).toEqual(want);
  expect(onWarning.mock.calls).toMatchObject([[{ file: path, line: 3 }]]);
});

test("HCL needs the asynchronous form", async () => {
  expect(() => readConfigFile(write("broken.hcl", "a ="))).toThrow("readConfigFileAsync");
  expect(await readConfigFileAsync(write("a.hcl", "a = 1"))).toEqual({ a: 1 });
});

test("says why a file cannot be read", () => {
  expect(() => readBytes(join(folder, "none"), "none")).toThrow("none: The file does not exist.");
  expect(() => readBytes(folder, "config")).toThrow("config: Expected a file, but found a folder.");
});

test("reads up to the size limit and no further", () => {
  const path = write("big", "");
  truncateSync(path, MAX_BYTES);
  expect(readBytes(path, "big").length).toBe(MAX_BYTES);
  truncateSync(path, MAX_BYTES + 1);
  expect(() => readBytes(path, "big")).toThrow("big: The file is larger than the limit of 16 MiB.");
});
