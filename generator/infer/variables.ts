import {
  formatPath,
  placeholdersOf,
  shapeAt,
  upperCase,
  variableName,
} from "../../runtime/core/internal.js";
import type { Alias, Issue, NamedVariable, Path } from "../../runtime/core/internal.js";
import type { Settings } from "../discover/settings.js";
import { keysBelow, tagsNamed, type Key } from "../keys/key.js";
import { invalidTag } from "../tags/comment.js";
import { wordsOf } from "../tags/spec.js";

function oldNames(prefix: string, path: Path): string[] {
  const flat = (separator: string): string =>
    prefix + path.map((step) => upperCase(String(step))).join(separator);
  return [flat("_"), flat("__"), variableName(prefix, path, "__"), variableName(prefix, path)];
}

/** The variable names that do not follow from a key's path, weakest first. */
export function namedVariables(
  root: Key,
  aliases: readonly Alias[],
  settings: Settings,
  issues: Issue[],
): NamedVariable[] {
  const named = new Map<string, NamedVariable>();
  const add = (variable: NamedVariable): unknown =>
    named.set(`${variable[0]} ${formatPath(variable[1] ?? [])}`, variable);
  for (const [scope, from, to] of aliases) {
    if (scope.length || !shapeAt(root.shape, to)) continue;
    for (const name of oldNames(settings.envPrefix, from)) {
      if (name !== variableName(settings.envPrefix, to)) add([name, to, true]);
    }
  }
  const owners = new Map<object, Key>();
  for (const key of keysBelow(root)) {
    for (const tag of tagsNamed(key, "env").reverse()) {
      // A YAML alias repeats its anchor's keys with their comments, but the variable is the anchor's.
      const comment = tag.on.node.comments ?? tag;
      if ((owners.get(comment) ?? key) !== key) continue;
      owners.set(comment, key);
      const names = wordsOf(tag.argument);
      const hasProse = names
        .slice(1)
        .some((name) => /^[a-z]+$/i.test(name) && name !== name.toUpperCase());
      if (!names.length || hasProse || !names.every((name) => /^[A-Za-z_][\w.-]*$/.test(name))) {
        issues.push(invalidTag(tag, "takes the names of variables, and no prose after them."));
      } else if (names.includes(settings.envVar)) {
        const problem = `cannot take ${settings.envVar}, which selects the environment.`;
        issues.push(invalidTag(tag, problem, { hint: "Read config.environment." }));
      } else
        for (const name of names.reverse())
          add([key.fields ? name.replace(/_+$/, "") : name, tag.on.path]);
    }
    // Known names never count as a misspelling of a key's.
    for (const { node } of settings.interpolate ? key.occurrences : []) {
      for (const part of node.kind === "scalar" ? placeholdersOf(node.value) : []) {
        if (part.kind === "variable" && part.name.startsWith(settings.envPrefix)) add([part.name]);
      }
    }
  }
  return [...named.values()];
}
