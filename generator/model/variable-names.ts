// The names of environment variables, as docs and `explain` show them.

import {
  addToGroup,
  formatPath,
  placeholdersOf,
  variableName,
  walkTemplates,
} from "../../runtime/core/internal.js";
import type { Path, Shape, Table } from "../../runtime/core/internal.js";
import { noEnvDepth } from "../../runtime/layers/variable-for-key.js";
import { NO_PREFIX } from "../../runtime/node-config/layout.js";
import type { Settings } from "../discover/settings.js";
import { isConcrete, keysBelow } from "../keys/key.js";
import type { Model } from "./model.js";
import { mappedVariables } from "./node-config.js";

/** The variables that set each key. */
export class VariableNames {
  private readonly settings: Settings;
  private readonly root: Shape;
  /** How many keys have each default name. `db.maxConn` and `db.max.conn` have the same one. */
  private readonly keyCounts = new Map<string, number>();
  /** The names from `@env` by the path of their key, weakest first. */
  private readonly tagged = new Map<string, string[]>();
  /** The same for node-config's mapping, whose names are no prefixes. */
  private readonly mapped = new Map<string, string[]>();

  constructor({ root, settings, baseDefinition }: Model) {
    this.settings = settings;
    this.root = root.shape;
    for (const { scope, shape } of keysBelow(root)) {
      const name = isConcrete(scope) && !shape.noEnv ? variableName(settings.envPrefix, scope) : "";
      this.keyCounts.set(name, (this.keyCounts.get(name) ?? 0) + 1);
    }
    for (const [name, path, isAlias] of baseDefinition.variables ?? [])
      if (path && !isAlias) addToGroup(this.tagged, formatPath(path), name);
    for (const [name, path] of mappedVariables(baseDefinition))
      addToGroup(this.mapped, formatPath(path), name);
  }

  /**
   * The key's own name, in its `__` form if two keys share the default one. Then come the `@env`
   * names of the key, and of each table above it: `@env PG` on `db` gives `PG_HOST`.
   */
  of(path: Path): string[] {
    const { envPrefix, envVar } = this.settings;
    const defaultName = variableName(envPrefix, path);
    const isShared = (this.keyCounts.get(defaultName) ?? 0) > 1;
    const names = this.mapped.get(formatPath(path))?.toReversed() ?? [];
    const limit = noEnvDepth(this.root, path);
    if (envPrefix !== NO_PREFIX && !limit)
      names.push(isShared ? variableName(envPrefix, path, "__") : defaultName);
    for (let depth = path.length; depth >= Math.max(limit, 1); depth--) {
      const rest = path.slice(depth);
      for (const name of this.tagged.get(formatPath(path.slice(0, depth)))?.toReversed() ?? [])
        names.push(rest.length ? variableName(`${name}_`, rest) : name);
    }
    return names.filter((name) => name !== envVar);
  }
}

/** The variables that the placeholders in these tables name, each with the keys that it serves. */
export function placeholderVariables(tables: readonly Table[]): Map<string, Set<string>> {
  const keysByName = new Map<string, Set<string>>();
  const note = (value: unknown, path: Path): void => {
    for (const part of placeholdersOf(value)) {
      if (part.kind !== "variable") continue;
      const keys = keysByName.get(part.name) ?? new Set<string>();
      keysByName.set(part.name, keys.add(formatPath(path)));
    }
  };
  for (const table of tables) walkTemplates(table, note);
  return keysByName;
}
