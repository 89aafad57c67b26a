// Packs the values that a generated file embeds. What most environments share is stored once, and
// each environment as its changes to that. runtime/core/load/cache.ts unpacks them.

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
import type { TypedLayer } from "../check/convert-layers.js";
import { encode, isPlainJson } from "./encode.js";

/** The value that more than half are equal to, or else any one of them (the Boyer-Moore vote). */
function majority(values: unknown[]): unknown {
  let leader: unknown;
  let lead = 0;
  for (const value of values) {
    if (!lead) leader = value;
    lead += equal(leader, value) ? 1 : -1;
  }
  return leader;
}

/**
 * The keys that at least half of the tables have, each with its most common value. A value that
 * JSON cannot hold, such as a date, is left to the changes, so that this large part parses fast.
 */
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
  shape?: Shape,
  path: Path = [],
): Change[] {
  const removed = Object.keys(shared).filter((key) => own(values, key) === undefined);
  const changed = Object.entries(values).flatMap(([key, value]): Change[] => {
    const sharedValue = own(shared, key);
    const valueShape = childShape(shape, key);
    // The order of a map's entries may matter to the app, so a map is replaced whole if changing
    // single entries would leave them in another order.
    const areTables = isTable(sharedValue) && isTable(value);
    if (areTables && (valueShape?.fields || keepsOrder(sharedValue, value)))
      return changesFrom(sharedValue, value, valueShape, [...path, key]);
    return !isTable(value) && equal(sharedValue, value) ? [] : [[[...path, key], value]];
  });
  return [...removed.map((key): Change => [[...path, key]]), ...changed];
}

/**
 * Changes as lines that match those of `encodeTable`: one for the top level, and then one for each
 * deferred table, with paths that start inside it. A load parses only the lines that it needs.
 */
export function encodeChanges(changes: Change[], deferred: string[]): string {
  const topLevel: Change[] = [];
  const byTable = new Map<unknown, Change[]>(deferred.map((key) => [key, []]));
  for (const [path, ...value] of changes) {
    const tableLine = path.length > 1 ? byTable.get(path[0]) : undefined;
    if (tableLine) tableLine.push([path.slice(1), ...value]);
    else topLevel.push([path, ...value]);
  }
  const lines = [topLevel, ...byTable.values()];
  return lines.map((line) => (line.length ? encode(line) : "")).join("\n");
}

/**
 * A layer as the generated file holds it, with the line of each value. `keepsSecrets` is true if a
 * local environment in the output reads it. `shared.length` is that of the encoded shared values.
 */
export function toEmbeddedLayer(
  layer: TypedLayer,
  keepsSecrets: boolean,
  shared: { values: Table; length: number },
): EmbeddedLayer {
  const { name, file, imports, unset = [], withheld } = layer;
  const values = valuesFor(keepsSecrets, layer.values, withheld);
  // A large base file is mostly the shared values over again, so try storing it as changes.
  const { length } = encode(values);
  const isLarge = length > Math.max(shared.length / 2, 10_000);
  const changes = isLarge ? changesFrom(shared.values, values) : undefined;
  const isShorter = changes && encode(changes).length < length;
  // The lines are listed in the order in which the runtime will walk the values that it unpacks.
  const unpacked = isShorter ? withChanges(copy(shared.values), changes) : values;
  const lines: number[] = [];
  walk(unpacked, (_, path) => lines.push(layer.locate?.(path)?.line ?? 0));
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
