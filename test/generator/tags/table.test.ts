import path from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { ROOT, sandbox } from "../../support/sandbox.js";

const WHOLE = {
  takes: '"words"',
  example: '"@atLeast 1"',
  summary: '"A bound."',
  appliesTo: '"whole"',
  listsValues: "false",
  parse: "(text) => ({ argument: Number(text) })",
  check: '"ruleMin"',
  describe: '() => "at least"',
  schema: "() => ({})",
};

const without = (part: string) => Object.entries(WHOLE).filter(([name]) => name !== part);

test("a rule tag compiles only with all of its parts, and a check that takes its argument", () => {
  const variants: Record<string, [string, string][]> = {
    whole: Object.entries(WHOLE),
    ...Object.fromEntries(Object.keys(WHOLE).map((part) => [`no-${part}`, without(part)])),
    "misspelt-check": Object.entries({ ...WHOLE, check: '"ruleMinn"' }),
    "check-of-text": Object.entries({ ...WHOLE, check: '"ruleContains"' }),
  };
  const app = sandbox();
  const spec = JSON.stringify(path.join(ROOT, "generator/tags/spec.js"));
  for (const [name, parts] of Object.entries(variants)) {
    const fields = parts.map(([field, value]) => `${field}: ${value}`).join(", ");
    app.write({ [`${name}.ts`]: `import { ruleTag } from ${spec};\nruleTag({ ${fields} });` });
  }
  const fileOf = (name: string) => path.join(app.dir, `${name}.ts`);
  const program = ts.createProgram(Object.keys(variants).map(fileOf), {
    strict: true,
    module: ts.ModuleKind.NodeNext,
    lib: ["lib.es2023.d.ts"],
  });
  const compiles = (name: string) =>
    !program.getSemanticDiagnostics(program.getSourceFile(fileOf(name))).length;
  expect(Object.keys(variants).filter(compiles)).toEqual(["whole"]);
});
