import { parsePath, shapeAt, shapeOf, upperSnakeCase } from "../../core/internal.js";
import type { Definition, Path, Shape } from "../../core/internal.js";
import { findByPath, type FoundKeys } from "../../layers/find-key.js";

// Which flags a key has, and which keys a flag sets.

export interface FlagKey {
  path: Path;
  shape: Shape;
}

/** Every key that is not inside a list or map. A table comes before its keys. */
export function keysIn(shape: Shape, path: Path = []): FlagKey[] {
  return Object.entries(shape.fields ?? {}).flatMap(([name, child]) => [
    { path: [...path, name], shape: child },
    ...keysIn(child, [...path, name]),
  ]);
}

export interface FlagMatch extends Omit<FoundKeys, "paths"> {
  /** Empty for an unknown flag. Several keys may share one name through `@flag`. */
  keys: FlagKey[];
}

/** Finds the keys that a flag, such as `--server.port` or `-p`, sets. */
export type MatchFlag = (flag: string) => FlagMatch;

/** A name from a `@flag` tag wins over a key's path. */
export function flagMatcher(definition: Definition, root = shapeOf(definition)): MatchFlag {
  const tagged = keysIn(root).filter(({ shape }) => shape.flags);
  return (flag) => {
    const named = tagged.filter(({ shape }) => shape.flags?.map(withDashes).includes(flag));
    const steps = flag.startsWith("--") ? parsePath(flag.slice(2)) : undefined;
    if (named.length || !steps?.length) return { keys: named };
    const { paths, ...notes } = findByPath(steps, root, definition);
    return { keys: paths.map((path) => ({ path, shape: shapeAt(root, path) as Shape })), ...notes };
  };
}

/** A flag's name as it is typed: one dash before a letter, and two before a word. */
export function withDashes(name: string): string {
  return name.length === 1 ? `-${name}` : `--${name}`;
}

/** The flags of a key: its path in kebab case, and then the names from its `@flag` tag. */
export function flagNames(path: Path, shape: Shape): string[] {
  const pathFlag = `--${path.map((step) => kebabCase(String(step))).join(".")}`;
  return [...new Set([pathFlag, ...(shape.flags ?? []).map(withDashes)])];
}

/** `maxConn`, `max_conn` and `max-conn` all give `max-conn`. */
function kebabCase(name: string): string {
  return upperSnakeCase(name).toLowerCase().replaceAll("_", "-");
}
