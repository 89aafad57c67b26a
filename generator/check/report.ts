// Turns the issues of all stages into the list that users see.

import {
  isError,
  isFatal,
  isKeyWithin,
  LATER_BUILD_WARNINGS,
} from "../../runtime/core/internal.js";
import type { Issue, Strictness } from "../../runtime/core/internal.js";
import type { Ignore, Settings } from "../discover/settings.js";
import { isTagName, TAGS } from "../tags/table.js";

/** Equal for two issues that a user would take for the same one. */
function identity({ code, file, line, column, message }: Issue): string {
  return JSON.stringify([code, file, line, column, message]);
}

/** Joins the issues that several environments share, and names them: "In dev, prod: …". */
export function mergeAcrossEnvironments(byEnvironment: Map<string, Issue[]>): Issue[] {
  const merged = new Map<string, { issue: Issue; names: Set<string> }>();
  for (const [name, issues] of byEnvironment) {
    for (const issue of issues) {
      const entry = merged.get(identity(issue)) ?? { issue, names: new Set<string>() };
      merged.set(identity(issue), entry);
      entry.names.add(name);
    }
  }
  return [...merged.values()].map(({ issue, names }) => ({
    ...issue,
    message: `In ${[...names].join(", ")}: ${issue.message}`,
  }));
}

/** Whether an entry of the `ignore` setting covers the issue. Its key covers all below it too. */
function isIgnored(issue: Issue, ignore: Ignore): boolean {
  const { code, key, file } = typeof ignore === "string" ? { code: ignore } : ignore;
  if (issue.code !== code || (file !== undefined && file !== issue.file)) return false;
  if (key === undefined) return true;
  return issue.key !== undefined && isKeyWithin(issue.key, key);
}

/**
 * A tag that came after the first release was prose there, so a folder that misuses or misspells it
 * has built before, and must go on building.
 */
function sparingProse(issue: Issue): Issue {
  const isLaterTag = (text = ""): boolean => {
    const name = text.slice(1);
    return isTagName(name) && !!TAGS[name].wasProse;
  };
  const mayBeProse =
    issue.code === "invalid-tag" && [issue.subject, issue.suggestion].some(isLaterTag);
  return mayBeProse ? { ...issue, code: "unclear-tag", severity: "warning" } : issue;
}

function byPlace(a: Issue, b: Issue): number {
  const [fileA, fileB] = [a.file ?? "", b.file ?? ""];
  if (fileA === fileB) return (a.line ?? 0) - (b.line ?? 0);
  return fileA < fileB ? -1 : 1;
}

/**
 * The issues as users see them: each once, in file order, less the ignored warnings. `strict` and
 * `pedantic` turn the remaining warnings into errors, and an option wins over its setting.
 */
export function finalIssues(
  issues: Issue[],
  settings: Pick<Settings, "ignore"> & Strictness,
  options: Strictness = {},
): Issue[] {
  const { strict = settings.strict, pedantic = settings.pedantic } = options;
  const isShown = (issue: Issue): boolean =>
    isError(issue) || !settings.ignore.some((ignore) => isIgnored(issue, ignore));
  const applyStrictness = (issue: Issue): Issue => {
    // A private file exists on one machine only, and must not fail a strict build there.
    const isSpared = issue.code === "private-file" || LATER_BUILD_WARNINGS.includes(issue.code);
    const fails = isFatal(issue, { strict: strict && !isSpared, pedantic });
    return fails ? { ...issue, severity: "error" } : issue;
  };
  const unique = new Map(issues.map(sparingProse).map((issue) => [identity(issue), issue]));
  return [...unique.values()].filter(isShown).map(applyStrictness).sort(byPlace);
}
