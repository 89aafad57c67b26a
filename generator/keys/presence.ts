import { isList, isTable, listMerging, merge, once, setAt } from "../../runtime/core/internal.js";
import { toPlain } from "../../runtime/formats/read/plain.js";
import type { Chain } from "../discover/discover.js";
import type { Key } from "./key.js";

/** `values` are all that one environment holds for the key: several, if it is inside a list or map. */
function record(values: unknown[], key: Key, environment: string): void {
  if (values.length) key.presentIn.add(environment);
  const tables = values.filter(isTable);
  if (key.item) record(values.filter(isList).flat(), key.item, environment);
  if (key.entry)
    record(
      tables.flatMap((table) => Object.values(table)),
      key.entry,
      environment,
    );
  if (!key.fields || !tables.length) return;
  const byName = new Map<string, unknown[]>();
  for (const [name, value] of tables.flatMap((table) => Object.entries(table))) {
    if (!byName.get(name)?.push(value)) byName.set(name, [value]);
  }
  for (const [name, field] of key.fields) {
    const held = byName.get(name) ?? [];
    if (held.length < tables.length) field.absentIn.add(environment);
    record(held, field, environment);
  }
}

/** Merges each chain as it is written, to learn which environments have which keys. */
export function recordPresence(chains: readonly Chain[], root: Key): void {
  const plain = new Map(
    chains.flatMap(({ layers }) => layers).map((layer) => [layer, once(() => toPlain(layer.root))]),
  );
  for (const { name, layers } of chains) {
    const values = {};
    for (const layer of layers) {
      for (const { path } of layer.unset) setAt(values, path, undefined);
      merge(values, plain.get(layer)?.(), root.shape, listMerging);
    }
    record([values], root, name);
  }
}
