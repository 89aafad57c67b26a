import type { Issue } from "../../runtime/core/internal.js";
import type { Ignore } from "../discover/settings.js";

function identity({ code, file, line, column, message }: Issue): string {
  return JSON.stringify([code, file, line, column, message]);
}

/** One issue for a fault that several environments share, which names them. */
export function acrossEnvironments(
  byEnvironment: [environment: string, issues: Issue[]][],
): Issue[] {
  const found = new Map<string, { issue: Issue; names: Set<string> }>();
  for (const [name, issues] of byEnvironment) {
    for (const issue of issues) {
      const entry = found.get(identity(issue)) ?? { issue, names: new Set<string>() };
      found.set(identity(issue), entry);
      entry.names.add(name);
    }
  }
  return [...found.values()].map(({ issue, names }) => ({
    ...issue,
    message: `In ${[...names].join(", ")}: ${issue.message}`,
  }));
}

function isIgnored(issue: Issue, ignore: Ignore): boolean {
  const { code, key, file } = typeof ignore === "string" ? { code: ignore } : ignore;
  const isBelow = (path: string): boolean =>
    ["", ".", "["].includes(issue.key?.startsWith(path) ? issue.key.charAt(path.length) : "no");
  return (
    issue.code === code &&
    (key === undefined || isBelow(key)) &&
    (file === undefined || file === issue.file)
  );
}

/** The issues as users see them: each once, in file order, less the ignored warnings. */
export function finalIssues(
  issues: readonly Issue[],
  ignores: readonly Ignore[],
  strict: boolean,
): Issue[] {
  const order = (a = "", b = ""): number => (a < b ? -1 : a > b ? 1 : 0);
  return (
    [...new Map(issues.map((issue) => [identity(issue), issue])).values()]
      .filter(
        (issue) =>
          issue.severity === "error" || !ignores.some((ignore) => isIgnored(issue, ignore)),
      )
      // A private file exists on one machine only, and must not fail the build there.
      .map((issue): Issue =>
        strict && issue.code !== "private-file" ? { ...issue, severity: "error" } : issue,
      )
      .sort((a, b) => order(a.file, b.file) || (a.line ?? 0) - (b.line ?? 0))
  );
}
