import { describe, expect, test } from "vitest";
import { MAX_BYTES, MAX_VALUES } from "../../../runtime/core/limits.js";
import { nodesOf, parse, refusalOf } from "./reading.js";

const path = (depth: number, separator: string) => Array(depth).fill("a").join(separator);
const lists = (depth: number) => `${"[".repeat(depth - 1)}1${"]".repeat(depth - 1)}`;

describe.each<[string, (depth: number) => string]>([
  ["flow.yaml", (depth) => `a: ${lists(depth)}`],
  ["block.yaml", (depth) => `a:\n${"- ".repeat(depth - 1)}1`],
  ["long.yaml", (depth) => `#${" ".repeat(100_000)}\na:\n${"- ".repeat(depth - 1)}1`],
  ["alias.yaml", (depth) => `a: &a ${lists(depth - 1)}\nb: [*a]`],
  ["lists.toml", (depth) => `a = ${lists(depth)}`],
  ["dots.toml", (depth) => `[${path(depth - 2, ".")}]\na.a = 1`],
  ["a.json", (depth) => `{"a": ${lists(depth)}}`],
  ["a.ini", (depth) => `[a]\n${path(depth - 1, ".")} = 1`],
  ["a.properties", (depth) => `${path(depth, ".")}=1`],
  ["a.env", (depth) => `${path(depth, "__")}=1`],
  ["lists.hcl", (depth) => `a = ${lists(depth)}`],
  ["labels.hcl", (depth) => `${path(depth, " ")} {}`],
])("%s", (file, nested) => {
  test("reads 100 levels", async () => {
    const paths = nodesOf((await parse(file, nested(100))).root);
    expect(paths.at(-1)?.[0].split(".")).toHaveLength(100);
  });

  test.each([101, 30_000])("refuses %i levels", async (depth) => {
    const message = expect.stringContaining("100 levels");
    expect(await refusalOf(file, nested(depth))).toMatchObject({ code: "limit", file, message });
  });
});

const ones = "1,".repeat(MAX_VALUES);
const doubling = Array.from({ length: 40 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}]`);

test.each([
  ["a.yaml", `a: [${ones}]`],
  ["aliases.yaml", `a0: &a0 1\n${doubling.join("\n")}`],
  ["a.toml", `a = [${ones}]`],
  ["a.json", `{"a": [${ones}]}`],
  ["a.hcl", `a = [${ones}]`],
  ["a.properties", Array.from({ length: 20_001 }, (_, n) => `${n}.${path(49, ".")}`).join("\n")],
])("%s is refused past a million values", async (file, text) => {
  const message = expect.stringContaining("1,000,000");
  expect(await refusalOf(file, text)).toMatchObject({ code: "limit", file, message });
});

test("size is counted in bytes", async () => {
  const refusal = { code: "limit", message: expect.stringContaining("16 MiB") };
  expect(await refusalOf("a.json", new Uint8Array(MAX_BYTES + 1))).toMatchObject(refusal);
  expect(await refusalOf("a.json", "é".repeat(MAX_BYTES / 2 + 1))).toMatchObject(refusal);
});
