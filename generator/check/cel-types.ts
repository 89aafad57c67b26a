import { createEnvironment, summaryOf } from "../../runtime/cel/environment.js";
import { isCelRule, put, type Issue, type TypeName } from "../../runtime/core/internal.js";
import { keysBelow, type Key } from "../keys/key.js";
import { invalidTag } from "../tags/comment.js";

type CelType = string | { [field: string]: CelType };

const CEL_TYPES: Partial<Record<TypeName, string>> = {
  string: "string",
  boolean: "bool",
  int: "int",
  bigint: "int",
  bytes: "int",
  number: "int",
  duration: "int",
  date: "google.protobuf.Timestamp",
  list: "list",
  map: "map",
};

/** What the checker objects to, though it works at load, where tables are maps and numbers mix. */
const WORKS_AT_LOAD =
  /overload.*\$(config|self)|(int|double) [=!]= (int|double)|\$(config|self).*(iterate|comprehension)|(iterate|comprehension).*\$(config|self)/i;

function celType({ shape, fields, occurrences }: Key): CelType {
  const hasFraction = occurrences.some(
    ({ node }) =>
      node.kind === "scalar" && typeof node.value === "number" && !Number.isSafeInteger(node.value),
  );
  if (shape.types.length > 1 || hasFraction) return "dyn";
  if (!fields) return CEL_TYPES[shape.types[0] as TypeName] ?? "dyn";
  const schema = {};
  for (const [name, field] of fields) put(schema, name, celType(field));
  return schema;
}

/** Checks the syntax and types of every CEL expression, also where no environment would run it. */
export function checkCelTypes(root: Key): Issue[] {
  const declare = (
    name: string,
    type: CelType,
  ): { name: string; type: string } | { name: string; schema: Record<string, CelType> } =>
    typeof type === "string" ? { name, type } : { name, schema: type };
  const shared = createEnvironment().registerVariable(declare("config", celType(root)));
  const issues: Issue[] = [];
  for (const key of keysBelow(root)) {
    for (const tag of key.tags.filter(({ name, argument }) => argument && isCelRule(name))) {
      const result = shared
        .clone()
        .registerVariable(declare("self", celType(key)))
        .check(tag.argument);
      const problem = result.valid
        ? !/^(bool|dyn)$/.test(String(result.type)) &&
          `it gives ${String(result.type)}, not true or false`
        : summaryOf(result.error);
      const hint = "Correct the expression. It sees self, config and environment.";
      if (problem && !WORKS_AT_LOAD.test(problem))
        issues.push(invalidTag(tag, `is not valid CEL: ${problem}.`, { hint }));
    }
  }
  return issues;
}
