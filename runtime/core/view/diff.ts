import { formatPath, valueAt, type Path } from "../data/path.js";
import { MASK } from "../data/secret-text.js";
import { equal, isTable, own } from "../data/table.js";

export interface Difference {
  key: string;
  kind: "added" | "removed" | "changed";
  /** Masked, like `after`. */
  before?: unknown;
  after?: unknown;
}

/** A config, or anything else with real and masked values. */
export interface Comparable {
  readonly values: object;
  dump(): object;
}

/** The keys whose values differ. A changed secret is listed, and stays masked. */
export function diff(before: Comparable, after: Comparable): Difference[] {
  const differences: Difference[] = [];
  const dumps = [before.dump(), after.dump()];
  const compare = (a: unknown, b: unknown, path: Path): void => {
    if (equal(a, b)) return;
    const areTables = [a, b].every((side) => side === undefined || isTable(side));
    const keys = areTables ? Object.keys({ ...(a as object), ...(b as object) }) : [];
    for (const key of keys) compare(own(a, key), own(b, key), [...path, key]);
    if (keys.length) return;
    const shown = dumps.map((dump) => valueAt(dump, path));
    // What is a secret on one side is one on the other.
    const [old, now] = shown.includes(MASK) ? shown.map((value) => value && MASK) : shown;
    const key = formatPath(path);
    if (a === undefined) differences.push({ key, kind: "added", after: now });
    else if (b === undefined) differences.push({ key, kind: "removed", before: old });
    else differences.push({ key, kind: "changed", before: old, after: now });
  };
  compare(before.values, after.values, []);
  return differences;
}
