import { parsePath, shapeAt, upperSnakeCase } from "../../core/internal.js";
import type { Definition, Path, Shape } from "../../core/internal.js";
import { findByPath, type FoundKeys } from "../../layers/find-key.js";

export interface FlagKey {
  path: Path;
  shape: Shape;
}

/** Every key outside lists and maps, tables before what they hold. */
export function keysIn(shape: Shape, path: Path = []): FlagKey[] {
  return Object.entries(shape.fields ?? {}).flatMap(([name, child]) => [
    { path: [...path, name], shape: child },
    ...keysIn(child, [...path, name]),
  ]);
}

export interface FlagMatch extends Omit<FoundKeys, "paths"> {
  keys: FlagKey[];
}

/** Finds the keys that a flag, such as `--server.port` or `-p`, sets. */
export function flagMatcher(definition: Definition, root: Shape): (flag: string) => FlagMatch {
  const tagged = keysIn(root).filter(({ shape }) => shape.flags);
  return (flag) => {
    const named = tagged.filter(({ shape }) => shape.flags?.map(withDashes).includes(flag));
    const steps = flag.startsWith("--") ? parsePath(flag.slice(2)) : undefined;
    if (named.length || !steps?.length) return { keys: named };
    const { paths, ...more } = findByPath(steps, root, definition);
    return { keys: paths.map((path) => ({ path, shape: shapeAt(root, path) as Shape })), ...more };
  };
}

/** `maxConn`, `max_conn` and `max-conn` as `max-conn`. */
function kebabCase(name: string): string {
  return upperSnakeCase(name).toLowerCase().replaceAll("_", "-");
}

/** A name as it is typed: one dash before a letter, two before a word. */
export function withDashes(name: string): string {
  return name.length === 1 ? `-${name}` : `--${name}`;
}

/** The flags of the key at `path`, whose shape is `shape`: its own, then those from `@flag`. */
export function flagNames(path: Path, shape: Shape): string[] {
  const own = `--${path.map((step) => kebabCase(String(step))).join(".")}`;
  return [...new Set([own, ...(shape.flags ?? []).map(withDashes)])];
}
