import fc from "fast-check";
import { expect, test } from "vitest";
import { formatPath, leaves, parsePath } from "../../../runtime/core/data/path.js";
import type { Change } from "../../../runtime/core/definition.js";
import { setValues } from "../../../runtime/formats/edit/checked-set.js";
import { decodeForEditing } from "../../../runtime/formats/edit/encoding.js";
import { parseFile } from "../../../runtime/formats/parse.js";
import { toPlain } from "../../../runtime/formats/read/plain.js";
import { formatOfFile, FORMATS } from "../../../runtime/formats/table.js";

async function editBytes(file: string, bytes: Uint8Array, changes: Change[]) {
  const { text, encode } = decodeForEditing(bytes, file);
  return encode(await setValues(file, text, changes));
}

const edit = async (format: string, text: string, key: string, value: unknown) =>
  String(await editBytes(`prod.${format}`, Buffer.from(text), leaves(value, parsePath(key))));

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
  ["json5", "{ a: 'x' }", "a", "y", "{ a: 'y' }"],
  ["yaml", 'a: "x\n  # y\n  z" # c\nb: 1', "a", "w", 'a: "w" # c\nb: 1'],
  ["yaml", "a: |\n    x\n  # c\n\nb: 1", "a", "w", "a: w\n  # c\n\nb: 1"],
  ["yaml", "? a\n: b: 1\n", "a.b", 2, "? a\n: b: 2\n"],
  ["yaml", "l: [a: 1]", "l[0].a", 2, "l: [a: 2]"],
  ["yaml", "a:\n  <<: &d { p: 1 }\nb: *d", "a.p", 2, "a:\n  <<: &d { p: 1 }\n  p: 2\nb: *d"],
  ["yaml", "a: 1\n\nb: 2\n", "c.d", 3, "a: 1\n\nb: 2\n\nc:\n  d: 3\n"],
  ["yaml", "a: 1\rb: 2\r", "c", 3, "a: 1\rb: 2\rc: 3\r"],
  ["yaml", "a: 1\r\nb: 2\n", "a", 3, "a: 3\r\nb: 2\n"],
  ["toml", "l = [\n[true]\n]\n", "l[0][0]", false, "l = [\n[false]\n]\n"],
  ["toml", "# Banner.\n\n[s]\n", "top", 1, "# Banner.\n\ntop = 1\n\n[s]\n"],
  ["toml", "a = 1\n\n[[h]]\nn = 1\n", "h", [], "a = 1\nh = []\n"],
  ["ini", "[db]\nport = 1 ; p\n", "db.port", 22, "[db]\nport = 22 ; p\n"],
  ["ini", "[db]\n\ta = 1\n\n[z]\n", "db.b", true, "[db]\n\ta = 1\n\tb = true\n\n[z]\n"],
  ["ini", "a = 1\n", "db.tls.on", "two words", "a = 1\n\n[db.tls]\non = two words\n"],
  ["ini", "; @secret\n[s]\n", "top", "a ; b", 'top = "a ; b"\n\n; @secret\n[s]\n'],
  ["ini", '[remote "a.b"]\nurl: x\n', 'remote["a.b"].url', "y", '[remote "a.b"]\nurl: y\n'],
  ["ini", "a = x\n  y\nb = 1\n", "a", "p\nq", "a = p\n    q\nb = 1\n"],
  ["ini", "a = ; @secret\n", "a", "x", "a = x ; @secret\n"],
  ["ini", "h[] = a ; c\nz = 1\n", "h", ["x", "y"], "h[] = x ; c\nh[] = y\nz = 1\n"],
  ["ini", "h[] = a\nh[] = b\nh[] = c\nz = 1\n", "h", ["x"], "h[] = x\nz = 1\n"],
  ["ini", "h[] = a\nh[] = b\n", "h[1]", "x", "h[] = a\nh[] = x\n"],
  ["ini", "", "db.h", [{ n: 1 }, { n: 2 }], "[db]\nh[0].n = 1\nh[1].n = 2\n"],
  ["properties", "a.b.c=1\na.z=1\n", "a.b.d", "C:\\x\n", "a.b.c=1\na.b.d=C:\\\\x\\n\na.z=1\n"],
  ["properties", "a = x\\\n  y\nb 1\n", "a", " z ", "a = \\ z\\ \nb 1\n"],
  ["properties", "a\\ b\n", '["a b"]', 1, "a\\ b=1\n"],
  ["properties", "log=x\nlog.level=y\n", '["log.level"]', "z", "log=x\nlog.level=z\n"],
  ["properties", "h[0].n=a\nh[1].n=b\n", "h", [{ n: "x", p: 1 }], "h[0].n=x\nh[0].p=1\n"],
  ["properties", "a=1\n", "m", {}, "a=1\n"],
  ["env", "export db__a='x' # c\nz=1\n", "db.a", "y", "export db__a='y' # c\nz=1\n"],
  ["env", "db__a=1\nz=1\n", "db.b", "x y", 'db__a=1\ndb__b="x y"\nz=1\n'],
  ["env", 'a="x\ny" # c\n', "a", "it's\n", 'a="it\'s\\n" # c\n'],
  ["env", "a= # @secret\n", "a", "x", "a=x # @secret\n"],
  ["env", "", "l", ["a", 1], `l='["a",1]'\n`],
])("%s: %j with %s", async (format, text, key, value, edited) => {
  expect(await edit(format, text, key, value)).toBe(edited);
});

test.each<[string, string, string, unknown, string]>([
  ["yaml", "a: &x 1\nb: *x", "a", 2, "changing other values"],
  ["yaml", "l:\n  - n: 1 # @secret", "l", [{ n: 2 }], "losing a tag"],
  ["yaml", "a: 1", "l[0].n", 1, "Set the whole list, l."],
  ["toml", "a = 1", "a", null, "cannot take this value"],
  ["json", "{}", "a", Infinity, "cannot take this value"],
  ["hcl", "a = 1", "a", 2, "Only files that end in .yaml, .yml, .toml"],
  ["ini", "a = 1", "a", null, "holds only text"],
  ["ini", "a = 1", "a", "x\n\ny", "cannot take this value"],
  ["ini", "m = a=1,b=2", "m.c", 3, "gives m as one text"],
  ["properties", "h[0]=a\n# @min 1\nh[1]=b", "h", ["x"], "losing a tag"],
  ["env", "a=1", '["b c"]', 1, "cannot take this value"],
  ["env", "a=1", "a", "\ud800", "cannot take this value"],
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
      const edited = await editBytes(file, Buffer.from(text), [[[table, name], value]]);
      const values = toPlain((await parseFile(edited, { file })).root) as Record<
        string,
        Record<string, unknown>
      >;
      expect(values[table]?.[name]).toEqual(value);
    },
  );
  await fc.assert(property, { seed: 5, numRuns: 300 });
});

test.each<[string, (text: string) => Buffer]>([
  ["UTF-16 LE", (text) => Buffer.from(`\uFEFF${text}`, "utf16le")],
  ["UTF-16 BE", (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16()],
  ["UTF-16 without a mark", (text) => Buffer.from(text, "utf16le")],
])("a file stays %s", async (_, encode) => {
  const edited = await editBytes("a.ini", encode("a = 😀\r\n"), [[["b"], "é"]]);
  expect(edited).toEqual(encode("a = 😀\r\nb = é\r\n"));
});

test("a file in a legacy code page is refused", async () => {
  const bytes = Buffer.from("a = é", "latin1");
  await expect(editBytes("a.ini", bytes, [[["a"], 1]])).rejects.toThrow("not valid UTF-8");
});

test("a user's format reads back the files that it takes over", async () => {
  const formats = [{ name: "fixed", extensions: ["ini"], parse: () => ({ a: "1" }) }];
  await expect(setValues("a.ini", "a = 1", [[["a"], 2]], { formats })).rejects.toThrow("cannot");
});

const EDITABLE = FORMATS.filter(({ syntax }) => syntax).map((format) => format.extensions[0]);

test.each(EDITABLE)("a .%s file that is built edit by edit holds the last values", async (end) => {
  const file = `prod.${end ?? ""}`;
  const signs = Array.from("aé😀 #;:=,[]{}\"'\\$!-\t\u00a0“");
  // INI cannot say every text that has both kinds of quotes and a backslash.
  const text = fc
    .string({ unit: fc.constantFrom(...signs), maxLength: 6 })
    .filter((each) => !['"', "'", "\\"].every((sign) => each.includes(sign)));
  const hasLists = !formatOfFile(file)?.syntax?.textOnly || formatOfFile(file)?.syntax?.spellIndex;
  const change = fc.oneof(
    fc.tuple(fc.constantFrom("a", "t.a", "t.b", "t.u.a", "v.w.x"), text),
    fc.tuple(fc.constantFrom("l", "t.l"), hasLists ? fc.array(text, { minLength: 1 }) : text),
  );
  const property = fc.asyncProperty(fc.array(change, { maxLength: 8 }), async (changes) => {
    const edits = changes.map(([key, value]): Change => [parsePath(key) ?? [], value]);
    const edited = await setValues(file, "", edits);
    const { root, warnings } = await parseFile(edited, { file });
    const found = leaves(toPlain(root)).map(([path, value]) => [formatPath(path), value]);
    expect(Object.fromEntries(found)).toEqual(Object.fromEntries(changes));
    expect(warnings).toEqual([]);
  });
  await fc.assert(property, { seed: 11, numRuns: 100 });
});
