import fc from "fast-check";
import { stringify as toToml } from "smol-toml";
import { expect, test } from "vitest";
import { stringify as toYaml } from "yaml";
import { formatPath, walk } from "../../../runtime/core/data/path.js";
import { parseFile } from "../../../runtime/formats/parse.js";
import { toPlain } from "../../../runtime/formats/read/plain.js";
import { FORMATS, outlineOf } from "../../../runtime/formats/table.js";

async function expectSameKeys(file: string, text: string) {
  const parsed = new Set<string>();
  walk(toPlain((await parseFile(text, { file })).root), (_, path) => {
    if (typeof path.at(-1) === "string") parsed.add(formatPath(path));
  });
  const keys = outlineOf(file, text)?.tokens.filter(({ kind }) => kind === "key") ?? [];
  expect(new Set(keys.map(({ path }) => formatPath(path))), text).toEqual(parsed);
}

const pieces = (...units: string[]) =>
  fc.string({ unit: fc.constantFrom(...units), maxLength: 12 });
const SIGNS = [
  "a",
  "b: ",
  " ",
  "é",
  "😀",
  "#",
  " #",
  '"',
  "'",
  "[",
  "]",
  "{",
  "}",
  ",",
  ".",
  "=",
  "- ",
  "\\",
  "/",
];
const name = pieces(...SIGNS).filter(Boolean);
const { table } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    pieces(...SIGNS, "\n"),
    fc.integer(),
    tie("table"),
    fc.array(tie("value"), { maxLength: 3 }),
  ),
  table: fc.dictionary(name, tie("value"), { maxKeys: 3, noNullPrototype: true }),
}));

test.each<[string, (values: object) => string]>([
  ["a.yaml", (values) => toYaml(values, { lineWidth: 30, minContentWidth: 10 })],
  ["b.yaml", (values) => toYaml(values, { indentSeq: false })],
  ["c.yaml", (values) => toYaml(values, { collectionStyle: "flow", lineWidth: 0 })],
  ["a.toml", (values) => toToml(values)],
  ["a.json", (values) => JSON.stringify(values, undefined, 1)],
])("the scanner finds the keys that the parser does in %s", async (file, print) => {
  await fc.assert(
    fc.asyncProperty(table, (values) => expectSameKeys(file, print(values))),
    { seed: 7, numRuns: 150 },
  );
});

test.each([
  [
    "a.yaml",
    "---\na: &x\n  b: |\n    c: 1\n    # d\n  e: !!str 1\nf:\n  word\ng:\n  two words\n  and more\nh: http://i:1\n",
  ],
  [
    "a.toml",
    "a = '''\n[b]\n'''\nc = 1979-05-27 07:32:00\n[[d.e]]\n[d.e.f]\n[[d.e]]\ng = [\n[1],\n]\nh = ''\n",
  ],
  ["a.json5", "// a: 1\n{ b: 'c\\'', /* d: */ e:\n [ { f: 1 }, ], }"],
  ["a.ini", "; a = 1\nb = 1\n[c.d]\ne = f=g\n"],
  ["b.ini", 'a b = 1\r\n  c d\r\nLog:Level = x ; y\r\n[remote "e"]\r\nf[] = 1\r\nf[] = 2\r\n'],
  ["a.properties", "! a=1\nb\\ c.d : e\\\n  f=g\nh[0].i=1\n.j=2\n"],
  [".env.local", "A='x\nB=y'\n"],
  ["a.env", "export A__B=1\nC_D=2\n"],
])("and in a written %s", expectSameKeys);

test("any text can be scanned", () => {
  const text = fc.string({
    unit: fc.constantFrom(...SIGNS, "\n", "\r\n", "  ", "|", "&", ":", "/*"),
    maxLength: 40,
  });
  fc.assert(
    fc.property(text, fc.constantFrom(...FORMATS), (each, { extensions: [extension = ""] }) => {
      const file = `a.${extension}`;
      const tokens = outlineOf(file, each)?.tokens ?? [];
      expect(
        tokens.every(({ start, end }, at) => start < end && start >= (tokens[at - 1]?.end ?? 0)),
      ).toBe(true);
    }),
    { seed: 7, numRuns: 2000 },
  );
});

test.each([
  ["a.json", '{ "a": "…", "b": 1 }'],
  ["a.yaml", 'a: "…"\nb: …'],
  ["a.toml", 'a = "…"\nb = """…"""'],
])("a long text does not overflow the stack in %s", (file, text) => {
  const outline = outlineOf(file, text.replaceAll("…", "x y".repeat(4_000_000)));
  expect(outline?.entries.map(({ path }) => path)).toEqual([["a"], ["b"]]);
});
