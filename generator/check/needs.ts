import {
  describeSecret,
  formatPath,
  isSecret,
  isTemplate,
  parsePath,
  parseTemplate,
  supplyingVariable,
  walk,
} from "../../runtime/core/internal.js";
import type { Load, Part, Path } from "../../runtime/core/internal.js";

/** Something that a deploy must supply for an environment to load. */
export interface Need {
  key: string;
  /** A variable's name, or `${secret:name}`. */
  name: string;
  kind: "variable" | "secret";
  /** Whether the key is masked. */
  secret: boolean;
}

/** A variable with a default is needed only as far as its default needs something. */
function neededBy(parts: readonly Part[]): Pick<Need, "name" | "kind">[] {
  return parts.flatMap((part) => {
    if (typeof part === "string" || part.kind === "key") return [];
    if (part.kind === "secret") return { kind: "secret", name: describeSecret(part.name) };
    return part.fallback ? neededBy(part.fallback) : { kind: "variable", name: part.name };
  });
}

/** What is still missing from a load that ran with no variables and no secret store. */
export function needsOf(load: Load): Need[] {
  const needs: Need[] = [];
  const add = (path: Path, need: Pick<Need, "name" | "kind">): unknown =>
    needs.push({ key: formatPath(path), ...need, secret: isSecret(load, path) });
  for (const { key = "" } of load.issues.filter((issue) => issue.code === "required")) {
    const path = parsePath(key) as Path;
    add(path, { kind: "variable", name: supplyingVariable(load, path) });
  }
  walk(load.values, (value, path) => {
    if (isTemplate(value))
      for (const need of neededBy(parseTemplate(value.text) ?? [])) add(path, need);
  });
  return needs;
}
