import {
  childShape,
  copy,
  equal,
  isTable,
  own,
  put,
  valuesFor,
  walk,
  withChanges,
} from "../../runtime/core/internal.js";
import type { Change, EmbeddedLayer, Path, Shape, Table } from "../../runtime/core/internal.js";
import type { BuiltLayer } from "../check/convert-layers.js";
import { encode, isPlainJson } from "./encode.js";

/** The value that more than half hold, if there is one; otherwise one of them. */
function majority(values: unknown[]): unknown {
  let leader: unknown;
  let lead = 0;
  for (const value of values) {
    if (!lead) leader = value;
    lead += equal(leader, value) ? 1 : -1;
  }
  return leader;
}

/** What most environments hold, stored once. Values that need reviving stay out, so it parses fast. */
export function sharedValues(tables: Table[]): Table {
  const shared: Table = {};
  for (const key of new Set(tables.flatMap((table) => Object.keys(table)))) {
    const values = tables.map((table) => own(table, key)).filter((value) => value !== undefined);
    if (values.length * 2 < tables.length) continue;
    const value = values.every(isTable) ? sharedValues(values) : majority(values);
    // Null keeps the key's place in the order.
    put(shared, key, isPlainJson(value) ? value : null);
  }
  return shared;
}

/** Whether adding keys to `from` leaves them in the order of `to`. */
function keepsOrder(from: Table, to: Table): boolean {
  const keys = Object.keys(to);
  return Object.keys(from).every((key, index) => keys[index] === key);
}

/** What turns the shared values into one environment's. */
export function changesFrom(
  shared: Table,
  values: Table,
  shape: Shape | undefined,
  path: Path = [],
): Change[] {
  const removed = Object.keys(shared).filter((key) => own(values, key) === undefined);
  const changed = Object.entries(values).flatMap(([key, value]): Change[] => {
    const before = own(shared, key);
    const below = childShape(shape, key);
    // The order of a map's entries may matter to its user.
    if (isTable(before) && isTable(value) && (below?.fields ?? keepsOrder(before, value))) {
      return changesFrom(before, value, below, [...path, key]);
    }
    return !isTable(value) && equal(before, value) ? [] : [[[...path, key], value]];
  });
  return [...removed.map((key): Change => [[...path, key]]), ...changed];
}

/** A line for the top level, and then one for each deferred table, with paths that start inside it. */
export function encodeChanges(changes: Change[], deferred: string[]): string {
  const lines = new Map<unknown, Change[]>([
    [undefined, []],
    ...deferred.map((key): [string, Change[]] => [key, []]),
  ]);
  for (const [path, ...value] of changes) {
    const line = path.length > 1 ? lines.get(path[0]) : undefined;
    (line ?? lines.get(undefined))?.push([line ? path.slice(1) : path, ...value]);
  }
  return [...lines.values()].map((line) => (line.length ? encode(line) : "")).join("\n");
}

/** `keepsSecrets` is false when no local environment is in the output. */
export function toEmbeddedLayer(
  layer: BuiltLayer,
  keepsSecrets: boolean,
  shared: { values: Table; length: number },
): EmbeddedLayer {
  const { name, file, imports, unset = [], withheld } = layer;
  const values = valuesFor(keepsSecrets, layer.values, withheld);
  // A large base file is mostly the shared values over again.
  const { length } = encode(values);
  const changes =
    length > Math.max(shared.length / 2, 10_000)
      ? changesFrom(shared.values, values, undefined)
      : undefined;
  const isShorter = changes && encode(changes).length < length;
  const lines: number[] = [];
  walk(isShorter ? withChanges(copy(shared.values), changes) : values, (_, path) =>
    lines.push(layer.locate?.(path)?.line ?? 0),
  );
  return {
    name,
    file,
    ...(imports.length > 0 && { imports }),
    ...(unset.length > 0 && { unset: [...unset] }),
    values: isShorter ? changes : values,
    lines,
    ...(keepsSecrets && withheld.length > 0 && { withheld }),
  };
}
