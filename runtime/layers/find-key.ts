import {
  childShape,
  formatPath,
  shapeAt,
  takesItemChanges,
  upperCase,
  upperSnakeCase,
} from "../core/internal.js";
import type { Path, Shape, SourceContext } from "../core/internal.js";

const indexes = new WeakMap<Shape, Map<string, string[]>>();

/** A table's keys by their spellings, kept so that a wide table is not searched for each name. */
function spellingsOf(shape: Shape): Map<string, string[]> {
  let index = indexes.get(shape);
  if (index) return index;
  indexes.set(shape, (index = new Map<string, string[]>()));
  for (const key of Object.keys(shape.fields ?? {})) {
    for (const spelling of [upperSnakeCase(key), upperCase(key)]) {
      index.set(spelling, [...(index.get(spelling) ?? []), key]);
    }
  }
  return index;
}

/** The keys that `words` lead to, each word in any style: `max_conn` finds `maxConn`. */
function descend(shape: Shape, words: readonly string[], path: Path): Path[] {
  const [word, ...rest] = words;
  if (word === undefined) return [path];
  const exact = childShape(shape, word);
  if (exact) return descend(exact, rest, [...path, takesItemChanges(shape) ? Number(word) : word]);
  const index = spellingsOf(shape);
  const keys = new Set(
    [upperSnakeCase(word), upperCase(word)].flatMap((each) => index.get(each) ?? []),
  );
  return [...keys].flatMap((key) => descend(childShape(shape, key) as Shape, rest, [...path, key]));
}

/** The words of a name such as `db/max_conn`. */
function wordsOf(name: string): string[] {
  return name.split("/").filter(Boolean);
}

export interface Found {
  paths: Path[];
  /** The paths are rivals, rather than keys that share an `@env` name. */
  isAmbiguous?: boolean;
  /** It is the variable of an `@alias`. */
  isOld?: boolean;
}

/** A name as a path, whether or not there is such a key. */
export function writtenPath(name: string, at: Path): string[] {
  return [...at.map(String), ...wordsOf(name).flatMap((word) => word.split("."))];
}

/** The keys that a store's name stands for: as a path with `/` or `.`, else as a variable's name. */
export function findKeys(name: string, at: Path, context: SourceContext): Found {
  const { envPrefix, variables = [], aliases } = context.definition;
  const words = [...at.map(String), ...wordsOf(name)];
  const written = writtenPath(name, at);
  for (const steps of [words, written]) {
    const paths = descend(context.shape(), steps, []);
    if (paths.length) return { paths, isAmbiguous: paths.length > 1 };
  }
  // The converter renames an old path, and warns of it.
  const renamed = aliases?.redirect(written, () => undefined);
  if (renamed && shapeAt(context.shape(), renamed)) return { paths: [written] };

  const variable = envPrefix + words.map(upperSnakeCase).join("_");
  for (const candidate of [name, variable]) {
    const paths = context.pathsOf(candidate).filter((path) => isBelow(path, at));
    if (!paths.length) continue;
    const tagged = variables.find(([each, path]) => path && each === candidate);
    return { paths, isAmbiguous: paths.length > 1 && !tagged, isOld: !!tagged?.[2] };
  }
  return { paths: [] };
}

function isBelow(path: Path, table: Path): boolean {
  return formatPath(path.slice(0, table.length)) === formatPath(table);
}
