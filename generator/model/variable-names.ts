import {
  formatPath,
  isTemplate,
  placeholdersOf,
  variableName,
  walk,
} from "../../runtime/core/internal.js";
import type { Path, Table } from "../../runtime/core/internal.js";
import { keysBelow } from "../keys/key.js";
import type { Model } from "./model.js";

/** The variables that set each key, for showing to users. */
export class VariableNames {
  private readonly model: Model;
  private readonly uses = new Map<string, number>();
  private readonly tagged = new Map<string, string[]>();

  constructor(model: Model) {
    this.model = model;
    for (const { scope } of keysBelow(model.root)) {
      const name = scope.includes(null)
        ? ""
        : variableName(model.settings.envPrefix, scope as Path);
      this.uses.set(name, (this.uses.get(name) ?? 0) + 1);
    }
    for (const [name, path, isAlias] of model.draft.variables ?? []) {
      if (path && !isAlias)
        this.tagged.set(formatPath(path), [name, ...(this.tagged.get(formatPath(path)) ?? [])]);
    }
  }

  /** The key's own name, in its `__` form where the usual one fits two keys, then its `@env` names. */
  of(path: Path): string[] {
    const { envPrefix, envVar } = this.model.settings;
    const usual = variableName(envPrefix, path);
    const own = (this.uses.get(usual) ?? 0) > 1 ? variableName(envPrefix, path, "__") : usual;
    const tagged = path.flatMap((_, depth) => {
      const below = path.slice(path.length - depth);
      const names = this.tagged.get(formatPath(path.slice(0, path.length - depth))) ?? [];
      return names.map((name) => (depth ? variableName(`${name}_`, below) : name));
    });
    return [own, ...tagged].filter((name) => name !== envVar);
  }
}

/** The variables that the placeholders in these tables name, each with the keys that it serves. */
export function placeholderVariables(tables: readonly Table[]): Map<string, Set<string>> {
  const keysByName = new Map<string, Set<string>>();
  const note = (value: unknown, path: Path): void => {
    for (const part of isTemplate(value) ? placeholdersOf(value) : []) {
      if (part.kind === "variable")
        keysByName.set(
          part.name,
          (keysByName.get(part.name) ?? new Set<string>()).add(formatPath(path)),
        );
    }
  };
  for (const table of tables) walk(table, note);
  return keysByName;
}
