// The last part of a load: placeholders, the user's `transform`, the rules, and the user's
// `validate`.
import type { Hook, Hooks, StandardResult } from "../api.js";
import { formatPath, parsePath, type Path } from "../data/path.js";
import { equal, isTable, mapChildren, own, type Table } from "../data/table.js";
import {
  ConfigError,
  describeIssue,
  error,
  isError,
  isFatal,
  isSuppliedAtDeploy,
  messageOf,
  throwErrors,
  type Issue,
} from "../issue.js";
import { wait, type Steps } from "../steps.js";
import { copyForHook } from "../view/hand-out.js";
import { check } from "./check.js";
import { convertLayer } from "./layers.js";
import { merge } from "./merge.js";
import { findMissing, issuesOfAll, missingAt, noteMissingReads, readsMissing } from "./missing.js";
import { placeOf } from "./origins.js";
import { copiedSecrets, scrub } from "./secrets.js";
import type { Load, MissingValue } from "./state.js";

/** Hands a warning to `onWarning`, or prints it. */
export function announce(load: Load, warning: Issue): void {
  if (load.options.onWarning) load.options.onWarning(warning);
  else console.warn(`confold: ${describeIssue(warning)}`);
}

/** From merged layers to checked values. Throws all that is wrong at once. */
export function* finish(load: Load): Steps<void> {
  const { definition, options, issues } = load;
  // A file that is read at load may hold forms that the definition has not brought along.
  const resolve = [load.layers.find((layer) => layer.merging), definition, ...load.layers].find(
    (each) => each?.placeholders,
  )?.placeholders;
  if (resolve) yield* resolve(load as never);
  const isDeferred = (issue: Issue): boolean => !!load.missing && isSuppliedAtDeploy(issue);
  const dropDeferred = (): void => {
    for (const issue of issues.splice(0)) if (!isDeferred(issue)) issues.push(issue);
  };
  // The user's hooks are typed, so they run only while every value fits its type.
  const mayRunHooks = (): boolean => issues.every((issue) => !isError(issue) || isDeferred(issue));
  if (options.transform && mayRunHooks()) {
    yield* transform(load);
    // It may have supplied a value that a placeholder was waiting for.
    if (resolve && mayRunHooks()) {
      dropDeferred();
      yield* resolve(load as never);
    }
  }
  load.missing?.splice(0, Infinity, ...findMissing(load));
  check(load, load.missing && ((rule, path) => readsMissing(load, rule, path)));
  if (mayRunHooks()) yield* validate(load);
  dropDeferred();

  for (const issue of issues) if (isFatal(issue, options)) issue.severity = "error";
  // A misspelt variable is often why another key is missing, so warnings go out even on failure.
  for (const issue of issues) if (!isError(issue)) announce(load, issue);
  throwErrors(issues);
}

/** Reports a hook's complaint. Its message may quote the values, so secrets are taken out of it. */
function refuse(load: Load, message: string, path: Path): void {
  const key = formatPath(path);
  const text = `${key || "The config"} is refused: ${scrub(load, message)}`;
  load.issues.push(error("validation", text, { ...(key && { key }), ...placeOf(load, path) }));
}

/** Runs a user's function or schema on the value at `path`. Its complaints become issues. */
export function* runHook(
  load: Load,
  hook: Hook<never>,
  value: unknown,
  path: Path,
): Steps<unknown> {
  try {
    if (!("~standard" in hook)) return yield hook(value as never);
    const result: StandardResult<unknown> = yield* wait(hook["~standard"].validate(value));
    if (!result.issues) return result.value;
    for (const { message, path: below = [] } of result.issues) {
      const steps = below.map((step) => (typeof step === "object" ? step.key : step)) as Path;
      refuse(load, message, [...path, ...steps]);
    }
  } catch (thrown) {
    if (thrown instanceof ConfigError) load.issues.push(...thrown.issues);
    else refuse(load, messageOf(thrown), path);
  }
  return undefined;
}

function listOf(hooks: Hooks<never> | undefined): Hook<never>[] {
  return [hooks ?? []].flat();
}

/** The parts of `after` that `before` does not have. */
function changesOf(before: unknown, after: unknown): unknown {
  if (!isTable(after)) return equal(before, after) ? undefined : after;
  const changes = mapChildren(after, (child, key) => changesOf(own(before, key), child));
  return Object.keys(changes).length ? changes : undefined;
}

interface HookRun {
  /** The copy of the values that the hook was given. */
  draft: Table;
  result: unknown;
  /** The missing values that it read, under `deferMissing`. */
  lacked: MissingValue[];
}

function* runOnCopy(load: Load, hook: Hook<never>): Steps<HookRun> {
  const draft = copyForHook(load, []) as Table;
  const read = noteMissingReads(load, draft);
  const known = load.issues.length;
  const result = yield* runHook(load, hook, draft, []);
  // A refusal stands unless it is about a missing value, or about a table that holds one.
  for (const issue of load.issues.splice(known)) {
    if (!missingAt({ missing: read }, parsePath(issue.key ?? "") ?? []).length)
      load.issues.push(issue);
  }
  return { draft, result, lacked: [...read] };
}

function* transform(load: Load): Steps<void> {
  for (const hook of listOf(load.options.transform)) {
    const { draft, result, lacked } = yield* runOnCopy(load, hook);
    const values = isTable(result) ? result : draft;
    // A secret that was copied or built into another key is a secret there too.
    for (const path of copiedSecrets(load, values, [])) load.secretPaths.add(path);
    const layer = convertLayer(load, { source: "transform", values });
    // Only what the hook changed has `transform` as its origin.
    load.layers.push({ ...layer, values: { ...(changesOf(load.values, layer.values) as object) } });
    for (const key of Object.keys({ ...load.values, ...layer.values })) load.unchecked.add(key);
    load.values = merge(undefined, layer.values, load.shape(), undefined) as Table;
    // If it read a missing value and did not supply it, nothing tells what it would have done.
    const missing = findMissing(load);
    const unmet = lacked.filter(({ path }) => missingAt({ missing }, path).length);
    if (unmet.length) load.missing?.push({ path: [], issues: issuesOfAll(unmet) });
  }
}

function* validate(load: Load): Steps<void> {
  for (const hook of listOf(load.options.validate)) {
    const { result, lacked } = yield* runOnCopy(load, hook);
    for (const each of lacked.length ? [] : [result].flat()) {
      // An error that is returned, alone or as zod's safeParse does, must not pass for approval.
      const fault = own(each, "success") === false ? ((each as Table)["error"] ?? false) : each;
      if (fault === false || fault instanceof Error || (fault && typeof fault === "string")) {
        refuse(load, fault ? messageOf(fault) : "validate returned false.", []);
      }
    }
  }
}
