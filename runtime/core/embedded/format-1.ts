// Reads format 1, which confold no longer writes. Users have committed such files, so what this
// reader makes of one must never change.
//
// Format 1 is JSON text. `shared` holds the values that most environments have, each environment
// holds its `changes` to those, and `layers` holds each file's own values and lines.
import { formatPath, walk, type Path } from "../data/path.js";
import { isList, putLazily, template, type Table } from "../data/table.js";
import type { Change, Definition, EnvironmentDefinition } from "../definition.js";
import type { Place } from "../issue.js";
import type { Shape } from "../shape.js";
import { once } from "../steps.js";
import { valuesFor, withChanges } from "./changes.js";
import type { Contents, EmbeddedLayer } from "./contents.js";
import { keyConstants, type KeyName } from "./key-constants.js";

interface StoredLayer extends Omit<EmbeddedLayer, "values" | "source"> {
  /** Its values, or where that is shorter, the changes that turn the shared values into them. */
  values: Table | Change[];
  /** The line of each value, in the order that `walk` visits them. */
  lines: number[];
  /** Takes out the literal secrets, for environments that are not local. */
  withheld?: Change[];
}

/** A value that JSON cannot hold is text that starts with NUL and one of these letters. */
const REVIVERS: Record<string, (text: string) => unknown> = {
  s: String,
  n: Number,
  i: BigInt,
  d: (text) => new Date(text),
  t: template,
};

function revive(_key: string, value: unknown): unknown {
  return typeof value === "string" && value[0] === "\0"
    ? REVIVERS[value.charAt(1)]?.(value.slice(2))
    : value;
}

function decode(text: string): unknown {
  // A tab, which JSON text never holds, starts the short form of a shape that is only a type.
  const json = text.replace(/\t(\w+)/g, '{"types":["$1"]}');
  // A reviver makes JSON.parse several times slower.
  return JSON.parse(json, text.includes("\\u0000") ? revive : undefined);
}

/**
 * A table whose large values are parsed only when they are first read. The first line holds the
 * table and the keys of those values, and each of them has one of the lines that follow. `finish`
 * gets each such value with its line's number.
 */
function decodeTable(
  text: string,
  finish: (value: Table, line: number) => Table = (value) => value,
): Table {
  const lines = text.split("\n");
  const [table, ...deferred] = decode(lines[0] as string) as [Table, ...string[]];
  deferred.forEach((key, index) =>
    putLazily(table, key, () => finish(decode(lines[index + 1] as string) as Table, index + 1)),
  );
  return table;
}

/** The shared values with an environment's changes, which have a line for each line of those. */
function valuesOf({ shared }: Definition, { changes = "" }: EnvironmentDefinition): Table {
  const lines = changes.split("\n");
  const change = (values: Table, line: number): Table =>
    withChanges(values, decode(lines[line] || "[]") as Change[]);
  return change(decodeTable(shared ?? "[{}]", change), 0);
}

function layersOf(definition: Definition, environment: EnvironmentDefinition): EmbeddedLayer[] {
  return (decode(definition.layers ?? "[]") as StoredLayer[]).map((layer) => {
    const all = isList(layer.values)
      ? withChanges(decodeTable(definition.shared as string), layer.values)
      : layer.values;
    const lines = once(() => {
      const byPath = new Map<string, number | undefined>();
      walk(all, (_, path) => byPath.set(formatPath(path), layer.lines[byPath.size]));
      return byPath;
    });
    const values = valuesFor(environment.local, all, layer.withheld);
    const locate = (path: Path): Place => ({ line: lines().get(formatPath(path)) });
    return { ...layer, values, source: "file", locate };
  });
}

export function readFormat1(definition: Definition): Contents {
  return {
    hasValues: !!definition.shared,
    shape: once(() => ({
      types: ["table"],
      fields: decodeTable(definition.shape) as Record<string, Shape>,
    })),
    prebuilt: (environment) => ({
      values: valuesOf(definition, environment),
      pending: environment.pending ?? [],
    }),
    layers: (environment) => layersOf(definition, environment),
  };
}

/** The names of a table's keys. A table among them has its own tree, or the line that holds it. */
type KeyTree = (string | [name: string, fields: KeyTree | number])[];

/** The `keys` of a file of format 1, from one JSON tree a line, the root's first. */
export function createKeys(encodedTrees: string): unknown {
  const lines = encodedTrees.split("\n");
  const namesIn = (tree: KeyTree | number): KeyName[] => {
    const fields = typeof tree === "number" ? (JSON.parse(lines[tree] as string) as KeyTree) : tree;
    return fields.map((field) =>
      typeof field === "string" ? [field] : [field[0], () => namesIn(field[1])],
    );
  };
  return keyConstants(namesIn(0));
}
