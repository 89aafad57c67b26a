import fc from "fast-check";
import { stringify as toToml } from "smol-toml";
import { expect, test } from "vitest";
import { parseDocument, stringify as toYaml } from "yaml";
import { FileText } from "../../../runtime/formats/read/file-text.js";
import { scanYaml } from "../../../runtime/formats/yaml/limits.js";
import { nodesOf, parse, valuesOf } from "./reading.js";

const RUNS = Number(process.env.FUZZ_RUNS ?? 300);
const PIECES = [
  ...Array.from("ab1.-=:,#;[]{}\"'\\|>?!\t é"),
  ...[
    "\n",
    "\n",
    "\n  ",
    ": ",
    "- ",
    " = ",
    "a",
    "//",
    "/*",
    "*/",
    '"""',
    "&a ",
    "*a",
    "<<",
    "__",
    "${",
    "true",
  ],
];
const noise = fc
  .array(fc.constantFrom(...PIECES), { maxLength: 14 })
  .map((pieces) => pieces.join(""));
const key = noise.filter((text) => text !== "<<");
const { table } = fc.letrec<{ table: Record<string, unknown>; value: unknown }>((tie) => ({
  table: fc.dictionary(key, tie("value"), { maxKeys: 4, noNullPrototype: true }),
  value: fc.oneof(
    { maxDepth: 3 },
    noise,
    fc.integer(),
    fc.boolean(),
    tie("table"),
    fc.array(tie("value"), { maxLength: 3 }),
  ),
}));

test("YAML, TOML and JSON agree", async () => {
  const property = fc.asyncProperty(table, async (data) => {
    expect(
      await valuesOf(
        "a.yaml",
        toYaml(data, {
          blockQuote: false,
          lineWidth: 0,
          doubleQuotedAsJSON: true,
          defaultStringType: "QUOTE_DOUBLE",
        }),
      ),
    ).toEqual(data);
    expect(await valuesOf("a.toml", toToml(data))).toEqual(data);
    expect(await valuesOf("a.json", JSON.stringify(data, null, 1))).toEqual(data);
  });
  await fc.assert(property, { seed: 1, numRuns: RUNS });
});

test("the quick count of YAML values is the real one", async () => {
  const style = fc.record({
    collectionStyle: fc.constantFrom("any" as const, "flow" as const),
    indentSeq: fc.boolean(),
    lineWidth: fc.constantFrom(20, 80),
  });
  const property = fc.asyncProperty(table, style, async (data, options) => {
    const text = toYaml({ first: data, again: [data] }, options);
    // The library's writer sometimes folds a line inside an escape.
    fc.pre(parseDocument(text).errors.length === 0);
    const { root } = await parse("a.yaml", text);
    expect(scanYaml(new FileText("a.yaml", text))).toBe(nodesOf(root).length);
  });
  await fc.assert(property, { seed: 2, numRuns: RUNS * 2 });
});

test.each(["yaml", "toml", "json", "json5", "ini", "properties", "env", "hcl", "unknown"])(
  "noise as %s gives a table or a placed ConfigError",
  async (format) => {
    const start = fc.constantFrom("", "a: ", "a = ", '{"a": ', "a {\n", "[a]\n");
    const property = fc.asyncProperty(start, noise, async (head, tail) => {
      const outcome = await parse(`a.${format}`, head + tail).catch((thrown: unknown) => thrown);
      const refusal = { name: "ConfigError", issues: [{ line: expect.any(Number) }] };
      expect(outcome).toMatchObject(
        outcome instanceof Error ? refusal : { root: { kind: "table" } },
      );
    });
    await fc.assert(property, { seed: 3, numRuns: RUNS });
  },
);
