import fc from "fast-check";
import { expect, test } from "vitest";
import { leaves, parsePath } from "../../../runtime/core/data/path.js";
import { editText } from "../../../runtime/formats/edit/edit-text.js";
import { parseFile } from "../../../runtime/formats/parse.js";
import { toPlain } from "../../../runtime/formats/read/plain.js";

const edit = (format: string, text: string, key: string, value: unknown) =>
  editText(`prod.${format}`, Buffer.from(text), leaves(value, parsePath(key)));

test.each<[string, string, string, unknown, string]>([
  [
    "yaml",
    "# top\n\na:   1   # why\nb: [ 1,2 ]\n",
    "a",
    22,
    "# top\n\na:   22   # why\nb: [ 1,2 ]\n",
  ],
  [
    "yaml",
    "s:\n    a: 1 # a\n\n# next\nt: 1",
    "s.b.c",
    "no",
    's:\n    a: 1 # a\n    b:\n        c: "no"\n\n# next\nt: 1',
  ],
  ["yaml", "a: # @secret\nb: 1", "a", "x", "a: x # @secret\nb: 1"],
  ["yaml", "a:\n# b\nb: 1", "a.c", 1, "a: { c: 1 }\n# b\nb: 1"],
  ["yaml", "a: 'x'", "a", "y z", "a: 'y z'"],
  ["yaml", "a: | # pem\n  x\n  y\n\nb: 1", "a", "1\n2", 'a: "1\\n2" # pem\n\nb: 1'],
  ["yaml", "a: |\n  x\n", "b", 1, "a: |\n  x\nb: 1\n"],
  ["yaml", "l:\n  - a # one\n  - b\n# c\nc: 1", "l", ["x"], "l:\n  - x\n# c\nc: 1"],
  ["yaml", "l:\n- a\nc: 1", "l", [], "l:\n  []\nc: 1"],
  ["yaml", "l:\n  - n: a # n\n", "l[0].p", 1, "l:\n  - n: a # n\n    p: 1\n"],
  ["yaml", "t: { a: 1 } # t", "t", { a: 2, b: 3 }, "t: { a: 2, b: 3 } # t"],
  ["yaml", "# only\n", "l", [{ a: 1, b: 2 }], "# only\n\nl:\n  - a: 1\n    b: 2\n"],
  ["yaml", "\uFEFFa: 1\r\n", "b", 9007199254740993n, "\uFEFFa: 1\r\nb: 9007199254740993\r\n"],
  ["yaml", "a: &x 1\nb: *x", "b", 2, "a: &x 1\nb: 2"],
  ["toml", "[s]\nport   = 1 # p\nhex = 0xFF", "s.port", 22, "[s]\nport   = 22 # p\nhex = 0xFF"],
  [
    "toml",
    "d.h = 1 # h\nx = 1\n\n# @secret\n[s]\n",
    "d.p",
    2,
    "d.h = 1 # h\nd.p = 2\nx = 1\n\n# @secret\n[s]\n",
  ],
  ["toml", "# @secret\n[s]\na = 1\n", "top", -Infinity, "top = -inf\n\n# @secret\n[s]\na = 1\n"],
  ["toml", "[s] # s\n\n# t\n[t]\n", "s.a.b", true, "[s] # s\na.b = true\n\n# t\n[t]\n"],
  ["toml", "x = 1", 'n["a.b"]', "q", 'x = 1\n\n[n]\n"a.b" = "q"\n'],
  ["toml", "[a]\n[a.b.c]\n", "a.b.x", 1, "[a]\n[a.b.c]\n\n[a.b]\nx = 1\n"],
  ["toml", "t = { a = 'x' }", "t", { a: "y", b: 1 }, "t = { a = 'y', b = 1 }"],
  ["toml", "[[h]]\nn = 1\n[[h]]\nn = 2 # two\n", "h[1].n", 3, "[[h]]\nn = 1\n[[h]]\nn = 3 # two\n"],
  ["toml", "[[h]]\nn = 1\n\n[[h]]\nn = 2\n\n[z]\n", "h", [{ n: 5 }], "[[h]]\nn = 5\n\n[z]\n"],
  [
    "json",
    '{\n\t"a": 1 // @secret\n}\n',
    "b.c",
    [1],
    '{\n\t"a": 1, // @secret\n\t"b": { "c": [1] }\n}\n',
  ],
  ["json", '{"a":{"b":1}}', "a.b", null, '{"a":{"b":null}}'],
  ["json", '{\n  "a": 1 /* x,\n y */\n}', "b", 2, '{\n  "a": 1, /* x,\n y */\n  "b": 2\n}'],
  ["json5", "{\n  a: 1 /* x\n y */, // z\n}", "b", 2, '{\n  a: 1 /* x\n y */, // z\n  "b": 2,\n}'],
  ["json", '{ "a": 1 /* x\n y */ }', "b", 2, '{ "a": 1 /* x\n y */, "b": 2 }'],
  ["json5", "{ a: 1, /* x */ }", "b", 2, '{ a: 1, /* x */\n"b": 2 }'],
  ["yaml", "a: |+\n  x\n\n", "b", 1, "a: |+\n  x\n\nb: 1\n"],
  ["yaml", "t:\n  a: >2+\n    x\n\n\nz: 1", "t.b", 1, "t:\n  a: >2+\n    x\n\n\n  b: 1\nz: 1"],
  ["yaml", "t:\n  a: |+\n    x\n\n  # c\n", "b", 1, "t:\n  a: |+\n    x\n\nb: 1\n  # c\n"],
  ["yaml", "t:\n  a: 1", "t", {}, "t:\n  a: 1"],
  ["toml", "[t.m]\na = 1\n", "t", { m: {} }, "[t.m]\na = 1\n"],
  ["json", "{}", "t", {}, '{ "t": {} }'],
  ["json", "", "a", 1e21, '{ "a": 1e+21 }\n'],
  ["json5", "{\n  a: 'x',\n}", "b", Infinity, "{\n  a: 'x',\n  \"b\": Infinity,\n}"],
])("%s: %j with %s", async (format, text, key, value, edited) => {
  expect(await edit(format, text, key, value)).toBe(edited);
});

test.each<[string, string, string, unknown, string]>([
  ["yaml", "a: &x 1\nb: *x", "a", 2, "changing other values"],
  ["yaml", "l:\n  - n: 1 # @secret", "l", [{ n: 2 }], "losing a tag"],
  ["yaml", "a: 1", "l[0].n", 1, "Set the whole list, l."],
  ["toml", "a = 1", "a", null, "cannot take this value"],
  ["json", "{}", "a", Infinity, "cannot take this value"],
  ["ini", "a = 1", "a", 2, "Only YAML, TOML and JSON"],
  ["yaml", "a\0:\0", "a", 2, "Only UTF-8"],
])("%s: %j refuses %s", async (format, text, key, value, message) => {
  await expect(edit(format, text, key, value)).rejects.toThrow(message);
});

test.each([
  ["yaml", "t:\n  a: 1 # a\nf: { a: 'x' }\n"],
  ["toml", "f = { a = 'x' }\n[t]\na = 1 # a\n"],
  ["json", '{\n  "f": { "a": "x" },\n  "t": { "a": 1 } // a\n}'],
])("any key and value read back from %s", async (format, text) => {
  const file = `prod.${format}`;
  const tricky = fc.constantFrom(
    "a",
    "no",
    "1e3",
    "0x1F",
    "0o7",
    "0b1",
    "~",
    "",
    "<<",
    "__proto__",
    "a: b",
    "# x",
    "it's",
    "\x7f\x85\u2028",
    "\0",
    "2024-01-01",
  );
  const word = fc.oneof(tricky, fc.string({ unit: "binary", maxLength: 6 }), fc.string());
  const scalar = fc.oneof(word, fc.double({ noNaN: true, noDefaultInfinity: true }), fc.boolean());
  const property = fc.asyncProperty(
    fc.constantFrom("t", "f", "new"),
    word,
    fc.oneof(scalar, fc.array(scalar)),
    async (table, name, value) => {
      const edited = await editText(file, Buffer.from(text), [[[table, name], value]]);
      const values = toPlain((await parseFile(edited, { file })).root) as Record<
        string,
        Record<string, unknown>
      >;
      expect(values[table]?.[name]).toEqual(value);
    },
  );
  await fc.assert(property, { seed: 5, numRuns: 300 });
});
