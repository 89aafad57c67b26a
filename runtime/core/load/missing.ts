// `deferMissing`: a value that only a deploy can supply throws when it is read, and not at load.
import type { LoadOptions } from "../api.js";
import { parsePath, valueAt, type Path, type PathPattern } from "../data/path.js";
import { SCALARS } from "../data/scalars.js";
import { isContainer, putLazily, type Table } from "../data/table.js";
import { isSuppliedAtDeploy, throwErrors, type Issue } from "../issue.js";
import { isCelRule, type Rule } from "../shape.js";
import type { Variables } from "../source.js";
import { check } from "./check.js";
import type { Load, MissingValue } from "./state.js";

export function defersMissing(options: LoadOptions, env: Variables): boolean {
  return options.deferMissing ?? SCALARS.boolean.read(env["CONFOLD_DEFER_MISSING"]) === true;
}

export function issuesOfAll(missing: readonly MissingValue[]): Issue[] {
  return [...new Set(missing.flatMap(({ issues }) => issues))];
}

/** What the merged values lack so far. Without `deferMissing`, that is left for `check` to report. */
export function findMissing(load: Load): MissingValue[] {
  if (!load.missing) return [];
  const trial = { ...load, issues: [...load.issues] };
  check(trial);
  const issues = trial.issues.filter(isSuppliedAtDeploy);
  const missing = issues.map((issue): MissingValue => ({
    path: parsePath(issue.key as string) as Path,
    issues: [issue],
  }));
  // A key that is built from a missing one has no issue of its own.
  for (const [path, target] of load.references ?? []) {
    const lacked = issuesOfAll(missingAt({ missing }, target));
    if (lacked.length) missing.push({ path, issues: lacked });
  }
  return [...load.missing, ...missing];
}

/** The missing values that reading `pattern` would meet: at it, above it or below it. */
export function missingAt(load: Pick<Load, "missing">, pattern: PathPattern): MissingValue[] {
  const meets = ({ path }: MissingValue): boolean =>
    path.every((step, depth) => String(pattern[depth] ?? step) === String(step));
  return load.missing?.filter(meets) ?? [];
}

/** Throws if the value at `path` is missing, or with `isWhole`, if any part of it is. */
export function requireValue(load: Load, path: Path, isWhole: boolean): void {
  if (!load.missing) return;
  const met = missingAt(load, path).filter((each) => isWhole || each.path.length <= path.length);
  throwErrors(issuesOfAll(met));
}

/** Whether the rule of the key at `path` cannot be judged, since it reads a missing value. */
export function readsMissing(load: Load, rule: Rule, path: Path): boolean {
  // A CEL rule of format 1 does not say what it reads, so it may read anything.
  const reads = isCelRule(rule.name) ? (rule.reads ?? [[]]) : [path];
  return reads.some((pattern) => missingAt(load, pattern).length);
}

/** A list that grows by each missing value that a hook reads from `draft`, its copy of the values. */
export function noteMissingReads(load: Load, draft: Table): MissingValue[] {
  const read: MissingValue[] = [];
  for (const missing of findMissing(load)) {
    const table = valueAt(draft, missing.path.slice(0, -1));
    const key = missing.path.at(-1);
    // With no place to watch, the hook is taken to read it.
    if (key === undefined || !isContainer(table)) {
      read.push(missing);
      continue;
    }
    const before = Object.getOwnPropertyDescriptor(table, key);
    // A value may be missing for two reasons, and is watched once.
    if (before?.get) continue;
    putLazily(table, key, () => {
      read.push(missing);
      return before?.value;
    });
  }
  return read;
}
