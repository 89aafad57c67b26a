// `@alias`: a key's old name goes on working in every layer, with a warning.
import { formatPath, nest, setAt, startsWith, valueAt, type Path } from "../data/path.js";
import { children, isContainer, isEmpty, isTable, mapChildren, put } from "../data/table.js";
import type { Aliases } from "../definition.js";
import { MAX_DEPTH } from "../limits.js";
import { merge } from "../load/merge.js";

/** A path in which null stands for every item of a list or entry of a map. */
export type Scope = readonly (string | null)[];

/** An `@alias`: within each table of `scope`, `from` is an old name of `to`. */
export type Alias = readonly [scope: Scope, from: Path, to: Path];

export function describeAlias(old: Path, now: Path): string {
  return `${formatPath(old)} is an old name; use ${formatPath(now)}.`;
}

/** Every path in `value` that fits the scope. */
function pathsIn(value: unknown, scope: Scope, path: Path = []): Path[] {
  const step = scope[path.length];
  if (step === undefined) return [path];
  const steps = step === null ? children(valueAt(value, path)).map(([key]) => key) : [step];
  return steps.flatMap((each) => pathsIn(value, scope, [...path, each]));
}

/**
 * A copy that stops at the depth limit. The values are not checked yet, so they may hold a cycle.
 */
function boundedCopy(value: unknown, depth = 0): unknown {
  return isContainer(value) && depth <= MAX_DEPTH
    ? mapChildren(value, (child) => boundedCopy(child, depth + 1))
    : value;
}

export function createAliases(aliases: readonly Alias[]): Aliases {
  return {
    rename(given, warn) {
      const values = boundedCopy(given) as typeof given;
      for (const [scope, from, to] of aliases) {
        for (const base of pathsIn(values, scope)) {
          const table = valueAt(values, base);
          const value = valueAt(table, from);
          if (value === undefined || !isTable(table)) continue;
          warn(describeAlias([...base, ...from], [...base, ...to]), [...base, ...from]);
          setAt(table, from, undefined);
          // A table that held only the old name would be an unknown key, so it goes too.
          let parent = from.slice(0, -1);
          while (parent.length && isEmpty(valueAt(table, parent))) {
            setAt(table, parent, undefined);
            parent = parent.slice(0, -1);
          }
          // The new name wins where a layer has both.
          const both = merge(nest(to, value), table, undefined, undefined);
          for (const [key, child] of children(both)) put(table, key, child);
        }
      }
      return values;
    },

    redirect(path, warn) {
      for (const [scope, from, to] of aliases) {
        const old = [...scope, ...from];
        if (!startsWith(path, old)) continue;
        const now = [...path.slice(0, scope.length), ...to];
        warn(describeAlias(path.slice(0, old.length), now), path);
        return [...now, ...path.slice(old.length)];
      }
      return path;
    },
  };
}
