import { expect, test } from "vitest";
import { nodesOf, parse, valuesOf } from "./reading.js";

const BIG = 9007199254740993n;

test.each([
  [
    "yaml",
    "a: [9007199254740993, -9007199254740993, 0x20000000000001, 0o17, +5, -0.0]",
    { a: [BIG, -BIG, BIG, 15, 5, -0] },
  ],
  [
    "yaml",
    "a: [.inf, -.inf, .nan, ~, True, off, 1_000, 1:30]",
    { a: [Infinity, -Infinity, NaN, null, true, "off", "1_000", "1:30"] },
  ],
  [
    "yaml",
    "a: 2024-01-15\nb: ${VAR:-x}\nc: “So” he said",
    { a: "2024-01-15", b: "${VAR:-x}", c: "“So” he said" },
  ],
  [
    "yaml",
    "1.10: a\n0x1F: b\nnull: c\nTrue: d",
    { "1.10": "a", "0x1F": "b", null: "c", True: "d" },
  ],
  ["yaml", "a: !!str 1\nb: !!float 1\nc: !!int '2'\nd: !!map {}", { a: "1", b: 1, c: 2, d: {} }],
  [
    "yaml",
    "a: &a {x: 1, y: 1}\nb: &b {y: 2, z: 2}\nc: {x: 3, <<: [*a, *b], z: 3}",
    { a: { x: 1, y: 1 }, b: { y: 2, z: 2 }, c: { x: 3, y: 1, z: 3 } },
  ],
  ["yaml", "'<<': 1", { "<<": 1 }],
  ["yaml", "---\na: 1\n---\n", { a: 1 }],
  ["yaml", `a: &a 1\nb: [${"*a,".repeat(500)}]`, { a: 1, b: Array(500).fill(1) }],
  [
    "toml",
    "a = [9_007_199_254_740_993, 0xff, inf, -inf, nan, -0.0]",
    { a: [BIG, 255, Infinity, -Infinity, NaN, -0] },
  ],
  [
    "toml",
    "a = [1979-05-27 07:32:00.123456789z, 1979-05-27T07:32-07:00, 07:32, 2024-02-29]",
    {
      a: ["1979-05-27T07:32:00.123456789Z", "1979-05-27T07:32:00-07:00", "07:32:00", "2024-02-29"],
    },
  ],
  ["toml", 'a = {\n b = "\\e\\x41",\n}', { a: { b: "\x1bA" } }],
  ["toml", "[[a]]\n[a.b]\nc = 1\n[[a]]\n[[a.d]]", { a: [{ b: { c: 1 } }, { d: [{}] }] }],
  ["json", '{"a": [9007199254740993, -0, 1e3, null,],}', { a: [BIG, -0, 1000, null] }],
  ["json", `${"//\n".repeat(30_000)}{}`, {}],
  [
    "json5",
    "{a: [-0x20000000000001, +Infinity, -Infinity, NaN, .5, 'x\\\ny']}",
    { a: [-BIG, Infinity, -Infinity, NaN, 0.5, "xy"] },
  ],
  [
    "ini",
    '[a.b]\nc = 1\n[d "e.f"]\ng: 2\n[a]\nh.i = 3',
    { a: { b: { c: "1" }, h: { i: "3" } }, d: { "e.f": { g: "2" } } },
  ],
  [
    "ini",
    'a = #fff\nb = x;y#z\nc = " ; "\nd = "C:\\new\\"\ne = "x" and "y"\nf:g = http://h?i=j',
    { a: "#fff", b: "x;y#z", c: " ; ", d: "C:\\new\\", e: '"x" and "y"', "f:g": "http://h?i=j" },
  ],
  ["ini", "a =\n  x>=1\n  http://y\nb[] = 1\n  b[] = 2", { a: "x>=1\nhttp://y", b: ["1", "2"] }],
  [
    "properties",
    "a.b 1\na.c: x\\\n  y\nd=\\u00e9\\n\ne\n.f=C:\\\\\ng\\ h=1",
    { a: { b: "1", c: "xy" }, d: "é\n", e: "", ".f": "C:\\", "g h": "1" },
  ],
  ["properties", "a[0].b=1\na[0].c=2\na[1].b=3", { a: [{ b: "1", c: "2" }, { b: "3" }] }],
  ["properties", "x.log.level=1\nx.log=2", { x: { "log.level": "1", log: "2" } }],
  [
    "env",
    'A_B=1\nexport C__D = x y \n__E=a#b\nF=\'\\n\'\nG="\\n\\""\nH=${A}',
    { A_B: "1", C: { D: "x y" }, __E: "a#b", F: "\\n", G: '\n"', H: "${A}" },
  ],
  [
    "hcl",
    'a = [9007199254740993, -1.5, null, true, "\\u00e9"]\nb = { "c d" = 1, e: 2 }',
    { a: [BIG, -1.5, null, true, "é"], b: { "c d": 1, e: 2 } },
  ],
  [
    "hcl",
    'a { x = 1 }\nb { x = 1 }\nb { x = 2 }\nb {}\nc "d" e {}\nc "f" {}',
    { a: { x: 1 }, b: [{ x: 1 }, { x: 2 }, {}], c: { d: { e: {} }, f: {} } },
  ],
  [
    "hcl",
    'a = "${X:-1} $${y} %%{z}"\nb = <<-END\n  # ${key:a}\n   x\n  END',
    { a: "${X:-1} $${y} %{z}", b: "# ${key:a}\n x\n" },
  ],
])("%s reads exactly, case %#", async (format, text, want) => {
  expect(await valuesOf(`a.${format}`, text)).toStrictEqual(want);
});

test.each([
  ["yaml", "__proto__:\n  constructor: x"],
  ["toml", '__proto__.constructor = "x"'],
  ["json", '{"__proto__": {"constructor": "x"}}'],
  ["ini", "[__proto__]\nconstructor = x"],
  ["properties", "__proto__.constructor=x"],
  ["hcl", '__proto__ { constructor = "x" }'],
])("__proto__ is an ordinary key in %s", async (format, text) => {
  const values = await valuesOf(`a.${format}`, text);
  expect(JSON.stringify(values)).toBe('{"__proto__":{"constructor":"x"}}');
  expect(Object.getPrototypeOf(values)).toBe(Object.prototype);
});

test("only unquoted YAML has a spelling", async () => {
  const { root } = await parse("a.yaml", "a: off\nb: 0755\nc:\nd: 'off'\ne: !!str 1");
  const spellings = nodesOf(root).map(([, node]) => node.kind === "scalar" && node.raw);
  expect(spellings).toEqual(["off", "0755", "", undefined, undefined]);
});

test.each(["ini", "properties", "env"])("%s text is untyped", async (format) => {
  const { root } = await parse(`a.${format}`, "a=1");
  expect(root.fields.get("a")).toMatchObject({ value: "1", untyped: true });
});

test.each([
  ["yaml", "a: 2023-02-30", /does not exist/],
  ["yaml", "a: 1234e567", /infinity/],
  ["yaml", "a: &hunter2", /anchor/],
  ["yaml", "%YAML 1.1\n---\na: yes", /1\.1/],
  ["ini", "a = x ;y", /cut/],
  ["properties", "a=x # @secret", /part of the value/],
  ["properties", 'a="x"', /quotes/],
  ["properties", "a=x ", /space/],
  ["properties", "a=C:\\data", /backslash/],
  ["properties", "a.b=1\na=2", /one key beside it/],
])("%s warns of %j", async (format, text, cause) => {
  const { warnings } = await parse(`a.${format}`, text);
  expect(warnings).toMatchObject([
    { severity: "warning", line: 1, message: expect.stringMatching(cause) },
  ]);
});
