import {
  childShape,
  equal,
  formatPath,
  keyInDocument,
  keysNamed,
  startsWith,
  takesItemChanges,
} from "../core/internal.js";
import type { Definition, Path, Shape, SourceContext } from "../core/internal.js";

// From a name that a user or a store gives, to the keys that it sets. Each step of a path follows
// the core's `keysNamed`.

export interface FoundKeys {
  paths: Path[];
  /** The paths are rivals, and not keys that share a name through `@env` or `@flag`. */
  isAmbiguous?: boolean;
  /** Set if the name is an `@alias`: the warning that says so. */
  deprecation?: string | undefined;
  /**
   * True for an old name or a loose spelling, which gives way to a closer name for the same key.
   */
  isFallback?: boolean;
}

/** The keys that `steps` lead to from `shape`, each step in any style. */
function pathsNamed(shape: Shape, [step, ...rest]: Path): Path[] {
  if (step === undefined) return [[]];
  return keysNamed(shape, String(step)).flatMap((name) => {
    const own = takesItemChanges(shape) || typeof step === "number" ? Number(name) : name;
    return pathsNamed(childShape(shape, own) as Shape, rest).map((below) => [own, ...below]);
  });
}

/** A path in its keys' own spelling. From the first step that names no key, it stays as written. */
export function inOwnSpelling(root: Shape, path: Path): Path {
  let shape: Shape | undefined = root;
  return path.map((step) => {
    const name = (shape && typeof step === "string" ? keyInDocument(shape, step) : step) ?? step;
    shape = childShape(shape, name);
    return name;
  });
}

/**
 * A definition can only be asked for an old name's exact spelling, so the usual styles are tried.
 */
const OLD_STYLES: ((name: string) => string)[] = [
  (name) => name,
  toSnakeCase,
  toCamelCase,
  (name) => toSnakeCase(name.toLowerCase()),
  (name) => toCamelCase(name.toLowerCase()),
];

function toSnakeCase(name: string): string {
  return name.replaceAll("-", "_");
}

function toCamelCase(name: string): string {
  return name.replace(/[-_](.)/g, (_, letter: string) => letter.toUpperCase());
}

/** The keys at a path that is written in any style, or with an old name. */
export function findByPath(steps: Path, root: Shape, { aliases }: Definition): FoundKeys {
  const paths = pathsNamed(root, steps);
  if (paths.length) return { paths, isAmbiguous: paths.length > 1 };
  for (const restyle of OLD_STYLES) {
    let deprecation: string | undefined;
    const old = steps.map((step) => (typeof step === "string" ? restyle(step) : step));
    const path = aliases?.redirect(old, (message) => (deprecation = message));
    if (path && deprecation) return { paths: pathsNamed(root, path), deprecation };
  }
  return { paths };
}

/** The keys that a variable sets, below the table `at`. */
export function findByVariable(name: string, at: Path, context: SourceContext): FoundKeys {
  const { variables = [] } = context.definition;
  const paths = context.pathsOf(name).filter((path) => startsWith(path, at));
  // A name from `@env` or `@alias` may stand for several keys, and on a table it starts theirs.
  const tagged = variables.filter(([own, path]) => path && `${name}_`.startsWith(`${own}_`));
  const isOld = tagged.some(([own, , isAlias]) => own === name && isAlias);
  return {
    paths,
    isAmbiguous: paths.length > 1 && !tagged.length,
    deprecation: isOld ? `${name} is an old name.` : undefined,
  };
}

/** The ways to read the name of a file or of a store's entry, each list in order of preference. */
export interface Readings {
  /** As a path from the config's root. */
  paths: readonly Path[];
  /** As a variable, which must set a key below the table `at`. */
  variables: readonly string[];
  at: Path;
  /** Whether a step is close enough to its key's name for the path to win over a variable. */
  isClose: (step: string, key: string) => boolean;
}

/**
 * The keys that such a name stands for: a close path, or else a variable, or else a path in any
 * style. So `HOST_NAME` sets `host.name`, as the variable does, even if there is a `hostname`.
 */
export function findKeys(readings: Readings, context: SourceContext): FoundKeys {
  let fallback: FoundKeys | undefined;
  for (const steps of readings.paths) {
    const found = findByPath(steps, context.shape(), context.definition);
    const isClose = (path: Path): boolean =>
      path.every((key, depth) => readings.isClose(String(steps[depth]), String(key)));
    if (!found.deprecation && found.paths.some(isClose)) return found;
    // A loose name that fits several keys is as good as unknown, and must not fail the load.
    if (found.paths.length === 1) fallback ??= { ...found, isFallback: true };
  }
  for (const name of readings.variables) {
    const found = findByVariable(name, readings.at, context);
    if (!found.paths.length) continue;
    // An old path also works as a variable, and is no less old for that.
    if (fallback?.deprecation && equal(fallback.paths, found.paths)) return fallback;
    return { ...found, isFallback: found.deprecation !== undefined };
  }
  return fallback ?? { paths: [] };
}

/**
 * Takes from each fallback the keys that another of the names sets. A store may hold a key's old
 * and new name while it is renamed, and `username` beside `user_name` is some other setting.
 */
export function preferCloseNames(names: readonly FoundKeys[]): FoundKeys[] {
  const close = names.filter(({ isFallback }) => !isFallback);
  const taken = new Set(close.flatMap(({ paths }) => paths.map((path) => formatPath(path))));
  return names.map((found) =>
    found.isFallback
      ? { ...found, paths: found.paths.filter((path) => !taken.has(formatPath(path))) }
      : found,
  );
}
