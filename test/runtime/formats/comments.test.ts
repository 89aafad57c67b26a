import { expect, test } from "vitest";
import { nodesOf, parse } from "./reading.js";

/** Comment texts by path, joined by `|`. Loose ones are under `loose`. */
async function commentsOf(file: string, text: string) {
  const { root, looseComments = [] } = await parse(file, text);
  const all = [...nodesOf(root), ["loose", { comments: looseComments }] as const];
  return Object.fromEntries(
    all.flatMap(([path, { comments }]) =>
      comments?.length ? [[path, comments.map((comment) => comment.text).join("|")]] : [],
    ),
  );
}

test.each([
  ["yaml", "# x\n#\n## y\na: 1 # z\nb: 2", { a: "x||y|z" }],
  ["yaml", "# x\n\n# y\na: 1\n# z", { a: "y", loose: "x|z" }],
  ["yaml", "a: # x\n  # y\n  b: 1 # z\n# w\nc: 2", { a: "x", "a.b": "y|z", c: "w" }],
  ["yaml", "a: # x\n- 1 # y\n", { a: "x", "a.0": "y" }],
  ["yaml", "a: | # x\n  # text\n# y\nb: '# text'", { a: "x", b: "y" }],
  ["yaml", "a: # x\nb: # y", { a: "x", b: "y" }],
  ["yaml", "a:\n  text # x", { a: "x" }],
  ["yaml", "a: {b: 1} # x", { a: "x" }],
  ["yaml", "a: { # x\n  b: 1, # y\n  # z\n  c: 2\n} # w", { a: "x|w", "a.b": "y", "a.c": "z" }],
  ["yaml", "a:\n  # x\n  - b: 1 # y\n  - # z\n    b: 2", { "a.0.b": "x|y", "a.1.b": "z" }],
  ["yaml", "a:\n  - {b: 1, c: 2} # x\n  - {b: 1} # y", { "a.1.b": "y", "a.0": "x" }],
  [
    "yaml",
    "a: &a\n  b: 1 # x\nc:\n  <<: *a # y\nd: *a # z",
    { "a.b": "x", "c.b": "x", d: "z", "d.b": "x", loose: "y" },
  ],
  ["yaml", "# a: 1\nb: 2", { b: "a: 1" }],
  ["toml", "# x\n[a.b] # y\n# z\nc.d = 1 # w", { "a.b": "x|y", "a.b.c.d": "z|w" }],
  ["toml", "[a.b]\n# x\n[a]", { a: "x" }],
  ["toml", "# x\n[[a]]\nb = 1 # y\n[[a]] # z", { a: "x|z", "a.0.b": "y" }],
  ["toml", "a = [ # x\n  1, # y\n] # z", { a: "x|z", "a.0": "y" }],
  ["toml", "a = { b = 1 } # x\nc = {\n  d = 1, # y\n}", { a: "x", "c.d": "y" }],
  ["toml", 'a = """\n# text\n""" # x', { a: "x" }],
  ["toml", `a = '''${"long\n".repeat(50_000)}''' # x\n# y\nb = 1`, { a: "x", b: "y" }],
  ["json", '{ // x\n"a": { // y\n"b": 1, // z\n}, // w\n}', { a: "y|w", "a.b": "z", loose: "x" }],
  ["json", '{\n/**\n * x\n * y\n */\n"a": "//" }', { a: "x|y" }],
  ["json", '{ /* x */ "a": 1, /* y */ "b": /* z */ 2 }', { a: "x", b: "y|z" }],
  ["json", '{\n/* x */ // y\n"a": [{\n// z\n"b": 1 }] }', { a: "x|y", "a.0.b": "z" }],
  [
    "ini",
    "; x\n[a] ; y\n# z\nb = 1 ; w\nc = ; @secret",
    { a: "x|y", "a.b": "z|w", "a.c": "@secret" },
  ],
  ["ini", "; x\na[] = 1\na[] = 2 ; y", { a: "x|y" }],
  ["properties", "# x\n! y\na.b = 1", { "a.b": "x|y" }],
  ["env", '# x\nexport A__B="1\n2" # y\nC= # z', { "A.B": "x|y", C: "z" }],
  ["hcl", '# x\na "b" { // y\n  /* z */\n  c = 1 # w\n}', { "a.b": "x|y", "a.b.c": "z|w" }],
  ["hcl", "# x\na {\n}\n# y\na {\n}", { a: "x|y" }],
])("comments find their keys in %s, case %#", async (format, text, want) => {
  expect(await commentsOf(`a.${format}`, text)).toEqual(want);
});

test.each([
  ["yaml", "\n# x\na:\n  b: 1.10"],
  ["toml", "\n# x\n[a]\n  b = 1.10"],
  ["json", '{\n// x\n"a": {\n  "b": 1.10}}'],
  ["hcl", "\n# x\na {\n  b = 1.10\n}"],
])("%s gives places and spellings", async (format, text) => {
  expect(nodesOf((await parse(`a.${format}`, text)).root)).toMatchObject([
    ["a", { line: 3, column: 1, comments: [{ text: "x", line: 2 }] }],
    ["a.b", { line: 4, column: 3, value: 1.1, raw: "1.10" }],
  ]);
});

test("every key of a long TOML section keeps its line and comments", async () => {
  const lines = Array.from({ length: 2000 }, (_, index) => `# above\nk${index} = 1 # ${index}\n`);
  const [, ...keys] = nodesOf((await parse("a.toml", `[a]\n${lines.join("")}`)).root);
  expect(
    keys.map(([path, { line, comments }]) => [path, line, comments?.map(({ text }) => text)]),
  ).toEqual(lines.map((_, index) => [`a.k${index}`, 2 * index + 3, ["above", String(index)]]));
});
