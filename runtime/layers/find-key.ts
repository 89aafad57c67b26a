import { childShape, keysNamed, startsWith, takesItemChanges } from "../core/internal.js";
import type { Definition, Path, Shape, SourceContext } from "../core/internal.js";

// From a name that a user or a store gives, to the keys that it sets. Each step of a path follows
// the core's `keysNamed`.

export interface FoundKeys {
  paths: Path[];
  /** The paths are rivals, and not keys that share a name through `@env` or `@flag`. */
  isAmbiguous?: boolean;
  /** Set if the name is an `@alias`: the warning that says so. */
  deprecation?: string | undefined;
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
    const [name = step] = shape && typeof step === "string" ? keysNamed(shape, step) : [];
    shape = childShape(shape, name);
    return name;
  });
}

/**
 * A definition can only be asked for an old name's exact spelling, so the usual styles are tried.
 */
const OLD_STYLES: ((name: string) => string)[] = [
  (name) => name,
  (name) => name.toLowerCase().replaceAll("-", "_"),
  (name) => name.toLowerCase().replace(/[-_](.)/g, (_, letter: string) => letter.toUpperCase()),
];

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

/**
 * The keys that the name of a file or of a store's entry stands for: the first of `spellings` that
 * is a path, or else the first of `variables` that sets a key below the table `at`.
 */
export function findKeys(
  spellings: readonly Path[],
  variables: readonly string[],
  at: Path,
  context: SourceContext,
): FoundKeys {
  for (const steps of spellings) {
    const found = findByPath([...at, ...steps], context.shape(), context.definition);
    if (found.paths.length) return found;
  }
  for (const name of variables) {
    const found = findByVariable(name, at, context);
    if (found.paths.length) return found;
  }
  return { paths: [] };
}
