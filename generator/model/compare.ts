// Differences between environments, or between two versions of a folder, for `confold diff`. Every
// secret in them is masked.

import { diff, explain, mask, parsePath, startsWith } from "../../runtime/core/internal.js";
import type { Comparable, Difference, Path, Table } from "../../runtime/core/internal.js";
import type { Environment } from "../check/check.js";
import { isOwnFile } from "../discover/discover.js";
import { environmentNamed } from "./model.js";
import type { RedactedModel } from "./redacted.js";

export interface KeyChange extends Difference {
  /** The file whose edit made the change. */
  file?: string | undefined;
  /** The environment that this file defines, if that is another one than the compared. */
  inheritedFrom?: string | undefined;
}

export interface Comparison {
  environment: string;
  status: "added" | "removed" | "changed" | "unchanged";
  changes: KeyChange[];
}

/** Each side's secrets are masked on both sides, since a change may add or drop a `@secret`. */
function compare(before: Environment | undefined, after: Environment | undefined): Difference[] {
  const loads = [before?.load, after?.load].filter((load) => load !== undefined);
  const maskBoth = (values: Table): Table =>
    loads.reduce((masked, load) => mask(load, masked, []) as Table, values);
  const view = (values: Table = {}): Comparable => ({ values, dump: () => maskBoth(values) });
  return diff(view(before?.load.values), view(after?.load.values));
}

/** The file whose edit changed the value at `path`. */
function blame(before: Environment, after: Environment, path: Path): string | undefined {
  const [old, now] = [explain(before.load, path), explain(after.load, path)];
  if (now.source === "unset") {
    const removes = (unset: Path): boolean => startsWith(path, unset);
    return after.load.layers.findLast((layer) => layer.unset?.some(removes))?.file ?? old.file;
  }
  // If a value that was overridden shows again, the edit was in the file that lost the override.
  const lostOverride = old.overridden.some(({ file }) => file === now.file);
  return lostOverride ? old.file : now.file;
}

/** What differs between the two environments that `names` holds. */
export function compareEnvironments(model: RedactedModel, names: readonly string[]): Difference[] {
  const [from, to] = names.map((name) => environmentNamed(model.unredacted, name));
  return compare(from, to);
}

/** What the step from one version of the folder to the next does to each environment. */
export function compareVersions(from: RedactedModel | undefined, to: RedactedModel): Comparison[] {
  const [before, after] = [from?.unredacted, to.unredacted];
  const all = [...after.environments, ...(before?.environments ?? [])];
  return [...new Set(all.map(({ name }) => name))].map((environment): Comparison => {
    const old = before && environmentNamed(before, environment);
    const now = environmentNamed(after, environment);
    if (!now) return { environment, status: "removed", changes: [] };
    if (!old) return { environment, status: "added", changes: compare(undefined, now) };
    const changes = compare(old, now).map((difference): KeyChange => {
      const file = blame(old, now, parsePath(difference.key) as Path);
      const owner = isOwnFile(now, file) ? undefined : all.find((other) => isOwnFile(other, file));
      return { ...difference, file, inheritedFrom: owner?.name };
    });
    return { environment, status: changes.length ? "changed" : "unchanged", changes };
  });
}
