import { childShape, parsePath, takesItemChanges, upperSnakeCase } from "../../core/internal.js";
import type { Definition, Path, Shape } from "../../core/internal.js";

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

/** Fields answer to their kebab case. A map's entries are free, so they are taken as written. */
function keysAt(shape: Shape, steps: Path, path: Path = []): FlagKey[] {
  const step = steps[path.length];
  if (step === undefined) return [{ path, shape }];
  const wanted = kebabCase(String(step));
  const names = childShape(shape, step)
    ? [takesItemChanges(shape) ? Number(step) : step]
    : Object.keys(shape.fields ?? {}).filter((name) => kebabCase(name) === wanted);
  return names.flatMap((name) => keysAt(childShape(shape, name) as Shape, steps, [...path, name]));
}

export interface FlagMatch {
  keys: FlagKey[];
  /** It fits several keys by chance, and not because each has it in `@flag`. */
  isAmbiguous?: boolean;
  /** Says that it is an `@alias`. */
  oldName?: string | undefined;
}

/** Finds the keys that a flag, such as `--server.port` or `-p`, sets. */
export function flagMatcher(definition: Definition, root: Shape): (flag: string) => FlagMatch {
  const tagged = keysIn(root).filter(({ shape }) => shape.flags);
  return (flag) => {
    const named = tagged.filter(({ shape }) => shape.flags?.map(withDashes).includes(flag));
    const steps = flag.startsWith("--") ? parsePath(flag.slice(2)) : undefined;
    if (named.length || !steps?.length) return { keys: named };
    const keys = keysAt(root, steps);
    if (keys.length) return { keys, isAmbiguous: keys.length > 1 };
    for (const respell of OLD_SPELLINGS) {
      let oldName: string | undefined;
      const old = steps.map((step) => (typeof step === "string" ? respell(step) : step));
      const path = definition.aliases?.redirect(old, (message) => (oldName = message));
      if (path && path !== old) return { keys: keysAt(root, path), oldName };
    }
    return { keys };
  };
}

/** How an old name may have been spelt, of which the flag is the kebab case. */
const OLD_SPELLINGS: ((step: string) => string)[] = [
  (step) => step,
  (step) => step.replaceAll("-", "_"),
  (step) => step.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase()),
];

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
