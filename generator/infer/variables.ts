// The environment variables that a load could not work out from the keys' paths.

import {
  formatPath,
  placeholdersOf,
  shapeAt,
  upperCase,
  variableName,
} from "../../runtime/core/internal.js";
import type { Alias, Issue, NamedVariable, Path } from "../../runtime/core/internal.js";
import { noEnvDepth } from "../../runtime/layers/variable-for-key.js";
import type { Settings } from "../discover/settings.js";
import { keysBelow, scalarOf, tagsNamed, type Key } from "../keys/key.js";
import { wordsOf } from "../tags/arguments.js";
import { invalidTag, type Tag } from "../tags/comment.js";

/** Each variable name that would have set a key at its old path. */
function oldVariableNames(prefix: string, path: Path): string[] {
  const flat = (separator: string): string =>
    prefix + path.map((step) => upperCase(String(step))).join(separator);
  return [flat("_"), flat("__"), variableName(prefix, path, "__"), variableName(prefix, path)];
}

/** The names in an `@env` tag; none if the tag is invalid. */
function namesInEnvTag(tag: Tag, envVar: string, issues: Issue[]): string[] {
  const names = wordsOf(tag.argument);
  // A further word such as `optional` is taken for prose. `PORT` and `db_url` are names.
  const isProse = (word: string): boolean => /^[a-z]+$/i.test(word) && word !== word.toUpperCase();
  const areNames = names.length > 0 && names.every((name) => /^[A-Za-z_][\w.-]*$/.test(name));
  if (!areNames || names.slice(1).some(isProse)) {
    issues.push(invalidTag(tag, "takes the names of variables, and no prose after them."));
  } else if (names.includes(envVar)) {
    const problem = `cannot take ${envVar}, which selects the environment.`;
    issues.push(invalidTag(tag, problem, { hint: "Read config.environment." }));
  } else return names;
  return [];
}

/**
 * The variables from `@alias`, from `@env` and from placeholders. Of two that set one key, the
 * later in the list wins.
 */
export function namedVariables(
  root: Key,
  aliases: readonly Alias[],
  { envPrefix, envVar, interpolate }: Settings,
  issues: Issue[],
): NamedVariable[] {
  const named = new Map<string, NamedVariable>();
  const add = (...variable: NamedVariable): void => {
    const [name, path = []] = variable;
    named.set(`${name} ${formatPath(path)}`, variable);
  };
  for (const [scope, from, to] of aliases) {
    if (scope.length || !shapeAt(root.shape, to) || noEnvDepth(root.shape, to)) continue;
    for (const name of oldVariableNames(envPrefix, from))
      if (name !== variableName(envPrefix, to)) add(name, to, true);
  }
  // A YAML alias repeats its anchor's keys with their comments, but the variable is the anchor's.
  // So each comment serves only the first key that has it.
  const commentOwners = new Map<object, Key>();
  for (const key of keysBelow(root)) {
    // Reversed, so that the name that is written first wins.
    for (const tag of tagsNamed(key, "env").toReversed()) {
      if (tag.on.inTemplate) {
        const hint = "Put it on the item that the variable is for.";
        issues.push(invalidTag(tag, "cannot stand in a template, which is no value.", { hint }));
        continue;
      }
      const comment = tag.on.node.comments ?? tag;
      if ((commentOwners.get(comment) ?? key) !== key) continue;
      commentOwners.set(comment, key);
      // On a table the name is a prefix, and `PG_` means the same as `PG`.
      for (const name of namesInEnvTag(tag, envVar, issues).reverse())
        add(key.fields ? name.replace(/_+$/, "") : name, tag.on.path);
    }
    // A placeholder's variable is listed with no path, so that a load does not report
    // `APP_HOST` as a misspelling of some key's variable.
    if (!interpolate) continue;
    for (const part of key.occurrences.map(scalarOf).flatMap(placeholdersOf))
      if (part.kind === "variable" && part.name.startsWith(envPrefix)) add(part.name);
  }
  return [...named.values()];
}
