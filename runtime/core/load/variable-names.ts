// The variable names that keys answer to.
import type { Path } from "../data/path.js";
import { upperCase, upperSnakeCase } from "../data/spelling.js";
import { children, isList, isTable, own } from "../data/table.js";
import { childShape, mergeField, takesItemChanges, type Shape } from "../shape.js";

/** The usual name of a key's variable; with `__` as separator, the unambiguous one. */
export function variableName(prefix: string, path: Path, separator = "_"): string {
  return prefix + path.map((step) => upperSnakeCase(String(step))).join(separator);
}

/** Each step below a key, with the words that a variable may use for it. */
function stepsBelow(shape: Shape, value: unknown): [step: string | number, word: string][] {
  if (!takesItemChanges(shape)) {
    const keys = Object.keys(shape.fields ?? (isTable(value) ? value : {}));
    return keys.concat(shape.knownEntries ?? []).map((key) => [key, key]);
  }
  const field = mergeField(shape);
  // An item answers to its position, and under `@merge by` to its name. One past the end adds an
  // item.
  return children([...(isList(value) ? value : []), {}]).flatMap(([index, item]) =>
    [index, field && own(item, field)]
      .filter((word) => typeof word === "string" || typeof word === "number")
      .map((word): [number, string] => [index as number, String(word)]),
  );
}

/**
 * Visits every name that keys below `path` answer to. The walk goes below a name only if `visit`
 * returns true, so a few variables cost little in a large config.
 */
export function walkNames(
  prefix: string,
  separator: string,
  shape: Shape,
  value: unknown,
  path: Path,
  visit: (name: string, path: Path) => boolean,
): void {
  for (const [step, word] of stepsBelow(shape, value)) {
    const childPath = [...path, step];
    for (const spelling of new Set([upperSnakeCase(word), upperCase(word)])) {
      const name = prefix + spelling;
      if (!visit(name, childPath)) continue;
      const child = childShape(shape, step) as Shape;
      walkNames(name + separator, separator, child, own(value, step), childPath, visit);
    }
  }
}
