// Type-checks the CEL expressions of `@rule` and `@requiredIf` against the keys. It imports the CEL
// library, which is slow to load, so import this file lazily.

import { createEnvironment, summaryOf } from "../../runtime/cel/environment.js";
import { readCel, referencedScope } from "../../runtime/cel/references.js";
import { isCelRule, once, type Issue, type TypeName } from "../../runtime/core/internal.js";
import { keysBelow, scalarOf, type Key } from "../keys/key.js";
import { invalidTag } from "../tags/comment.js";

type CelEnvironment = ReturnType<typeof createEnvironment>;

/** The name of a CEL type, or for a table the type of each field. */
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

/**
 * Complaints of the type checker about expressions that do work at load, where a table is a map
 * that can be iterated, and ints compare with doubles.
 */
const WORKS_AT_LOAD =
  /overload.*\$(config|self)|(int|double) [=!]= (int|double)|\$(config|self).*(iterate|comprehension)|(iterate|comprehension).*\$(config|self)/i;

/** A key's type for the checker. `dyn`, which allows anything, stands for what has no one type. */
function celType({ shape, fields, occurrences }: Key): CelType {
  const numbers = occurrences.map(scalarOf).filter((value) => typeof value === "number");
  if (shape.types.length > 1 || !numbers.every(Number.isSafeInteger)) return "dyn";
  if (!fields) return CEL_TYPES[shape.types[0] as TypeName] ?? "dyn";
  return Object.fromEntries([...fields].map(([name, field]) => [name, celType(field)]));
}

/** A copy of a CEL environment that also has a variable with the type of `key`. */
function withVariable(environment: CelEnvironment, name: string, key: Key): CelEnvironment {
  const type = celType(key);
  const declaration = typeof type === "string" ? { name, type } : { name, schema: type };
  return environment.clone().registerVariable(declaration);
}

/** What is wrong with an expression, if anything. */
function problemIn(expression: string, environment: CelEnvironment): string | undefined {
  const { valid, type, error } = environment.check(expression);
  if (!valid) return summaryOf(error);
  if (type === "bool" || type === "dyn") return undefined;
  return `it gives ${String(type)}, not true or false`;
}

/** Tells each CEL rule which keys it reads, so that a load need not parse it to know. */
export function noteCelReads(root: Key): void {
  for (const { shape, scope } of keysBelow(root)) {
    for (const rule of shape.rules?.filter(({ name }) => isCelRule(name)) ?? []) {
      const scopes = readCel(rule.argument as string, scope).references.map(referencedScope);
      rule.reads = [...new Map(scopes.map((each) => [JSON.stringify(each), each])).values()];
    }
  }
}

/** Checks the syntax and types of every CEL expression, also where no environment would run it. */
export function checkCelTypes(root: Key): Issue[] {
  const withConfig = withVariable(createEnvironment(), "config", root);
  const issues: Issue[] = [];
  for (const key of keysBelow(root)) {
    // The items of a list share one key, and may each repeat the expression.
    const withSelf = once(() => withVariable(withConfig, "self", key));
    const problems = new Map<string, string | undefined>();
    for (const tag of key.tags.filter(({ name, argument }) => argument && isCelRule(name))) {
      if (!problems.has(tag.argument))
        problems.set(tag.argument, problemIn(tag.argument, withSelf()));
      const problem = problems.get(tag.argument);
      const hint = "Correct the expression. It sees self, config and environment.";
      if (problem && !WORKS_AT_LOAD.test(problem))
        issues.push(invalidTag(tag, `is not valid CEL: ${problem}.`, { hint }));
    }
  }
  return issues;
}
