import { setAt } from "../data/path.js";
import { copy, type Table } from "../data/table.js";
import type { Change } from "../definition.js";

/** Applies the changes to `values` in place. */
export function withChanges(values: Table, changes: readonly Change[] = []): Table {
  for (const [path, value] of changes) setAt(values, path, value);
  return values;
}

/** A layer's values for one environment. Only a local one keeps the secrets written in files. */
export function valuesFor(
  isLocal: boolean | undefined,
  values: Table,
  withheld: readonly Change[] | undefined,
): Table {
  return isLocal || !withheld?.length ? values : withChanges(copy(values), withheld);
}
