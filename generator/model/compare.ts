import { diff, explain, mask, parsePath, startsWith } from "../../runtime/core/internal.js";
import type { Comparable, Difference, Path } from "../../runtime/core/internal.js";
import type { Environment } from "../check/environments.js";
import { isOwnFile } from "../discover/discover.js";
import type { RedactedModel } from "./redacted.js";

// Differences between environments, or between two versions of a folder. Every value in them is masked.

export interface KeyChange extends Difference {
  /** The file whose edit made it. */
  file?: string | undefined;
  /** Set if that file is another environment's own. */
  inheritedFrom?: string | undefined;
}

export interface Comparison {
  environment: string;
  status: "added" | "removed" | "changed" | "unchanged";
  changes: KeyChange[];
}

/** Either side's secrets are masked on both, since a change may add or drop a `@secret`. */
function compare(before: Environment | undefined, after: Environment | undefined): Difference[] {
  const loads = [before, after].flatMap((side) => side?.load ?? []);
  const view = (side: Environment | undefined): Comparable => {
    const values = side?.load.values ?? {};
    return {
      values,
      dump: () => loads.reduce<unknown>((masked, load) => mask(load, masked, []), values) as object,
    };
  };
  return diff(view(before), view(after));
}

function blame(before: Environment, after: Environment, path: Path): string | undefined {
  const [old, now] = [explain(before.load, path), explain(after.load, path)];
  if (now.source === "unset") {
    const removes = (unset: Path): boolean => startsWith(path, unset);
    return after.load.layers.findLast((layer) => layer.unset?.some(removes))?.file ?? old.file;
  }
  // A value that was overridden shows again because the override was taken out.
  return old.file !== now.file && old.overridden.some(({ file }) => file === now.file)
    ? old.file
    : now.file;
}

export function compareEnvironments(model: RedactedModel, names: readonly string[]): Difference[] {
  const { environments } = model.unredacted;
  const [from, to] = names.map((name) => environments.find((each) => each.name === name));
  return compare(from, to);
}

/** What the step from one version of the folder to the next does to each environment. */
export function compareVersions(from: RedactedModel | undefined, to: RedactedModel): Comparison[] {
  const [before, after] = [from?.unredacted, to.unredacted];
  const all = [...after.environments, ...(before?.environments ?? [])];
  return [...new Set(all.map(({ name }) => name))].map((environment): Comparison => {
    const [old, now] = [before, after].map((model) =>
      model?.environments.find(({ name }) => name === environment),
    );
    if (!old || !now)
      return {
        environment,
        status: now ? "added" : "removed",
        changes: now ? compare(undefined, now) : [],
      };
    const changes = compare(old, now).map((difference): KeyChange => {
      const file = blame(old, now, parsePath(difference.key) as Path);
      return {
        ...difference,
        file,
        inheritedFrom: isOwnFile(now, file)
          ? undefined
          : all.find((other) => isOwnFile(other, file))?.name,
      };
    });
    return { environment, status: changes.length ? "changed" : "unchanged", changes };
  });
}
