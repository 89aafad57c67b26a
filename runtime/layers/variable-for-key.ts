import { shapeAt, supplyingVariable, taggedVariable, variableName } from "../core/internal.js";
import type { Definition, Path, Shape } from "../core/internal.js";

/** How many steps lead to the nearest key with `@noEnv`, at `path` or above it; 0 if none has it. */
export function noEnvDepth(root: Shape, path: Path): number {
  return path.findLastIndex((_, end) => shapeAt(root, path.slice(0, end + 1))?.noEnv) + 1;
}

/** The variable to suggest for a key. Undefined if `@noEnv` leaves it none. */
export function variableForKey(
  definition: Definition,
  root: Shape,
  path: Path,
): string | undefined {
  const limit = noEnvDepth(root, path);
  if (!limit) return supplyingVariable({ definition }, path);
  for (let depth = path.length; depth >= limit; depth--) {
    const name = taggedVariable(definition, path.slice(0, depth));
    if (name) return depth === path.length ? name : variableName(`${name}_`, path.slice(depth));
  }
  return undefined;
}
