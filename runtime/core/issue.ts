// Errors and warnings, as data. Every part of confold reports through these.

export type IssueCode =
  // Reading a file
  | "unreadable-file"
  | "encoding"
  | "syntax"
  | "duplicate-key"
  | "unknown-format"
  | "ambiguous-value"
  | "still-encrypted"
  | "tag-in-value"
  | "dotenv-dialect"
  | "lost-spelling"
  | "missing-space"
  | "limit"
  | "missing-dependency"
  // The folder
  | "invalid-setting"
  | "no-environments"
  | "layout"
  | "duplicate-environment"
  | "detached-environment"
  | "file-not-read"
  | "private-file"
  | "foreign-file"
  | "skipped-parent"
  | "sole-environment"
  | "empty-glob"
  | "invalid-directive"
  | "missing-import"
  | "import-cycle"
  // Merging and types
  | "empty-override"
  | "letter-case"
  | "near-miss"
  | "mixed-types"
  | "invalid-tag"
  | "deprecated"
  | "committed-secret"
  | "untagged-secret"
  | "public-secret"
  | "invalid-placeholder"
  | "unclear-tag"
  | "text-reference"
  | "system-variable"
  | "joined-prefix"
  // Output and code tools
  | "stale-output"
  | "outdated-output"
  | "widened-output"
  | "foreign-output"
  | "write-failed"
  | "unused-key"
  | "unsafe-rename"
  | "not-migrated"
  // Loading
  | "unknown-environment"
  | "assumed-environment"
  | "unmatched-name"
  | "unsupported-version"
  | "unknown-key"
  | "ambiguous-variable"
  | "quoted-variable"
  | "unused-variable"
  | "unresolved-placeholder"
  | "invalid-type"
  | "required"
  | "rule"
  | "validation"
  | "source-failed"
  | "usage"
  | "internal";

/** Where something came from: a file and line, or a source such as `env:APP_PORT`. */
export interface Place {
  file?: string | undefined;
  /** The absolute path of the file, if a source read it from disk. */
  path?: string | undefined;
  line?: number | undefined;
  column?: number | undefined;
  source?: string | undefined;
}

export interface Issue extends Place {
  code: IssueCode;
  severity: "error" | "warning";
  /** What was expected and what was found. */
  message: string;
  key?: string | undefined;
  /** What to do about it. */
  hint?: string | undefined;
  /** The tag or placeholder that it is about, as written: `@min`, `${secret:db}`. */
  subject?: string | undefined;
  /** The name that was probably meant, in place of a misspelt one. */
  suggestion?: string | undefined;
}

export type IssueDetails = Omit<Issue, "code" | "severity" | "message">;

/** The details that offer `suggestion`. With none, the hint is `otherwise`. */
export function didYouMean(suggestion: string | undefined, otherwise?: string): IssueDetails {
  return suggestion ? { hint: `Did you mean ${suggestion}?`, suggestion } : { hint: otherwise };
}

export function error(code: IssueCode, message: string, details?: IssueDetails): Issue {
  return { code, severity: "error", message, ...details };
}

export function warning(code: IssueCode, message: string, details?: IssueDetails): Issue {
  return { code, severity: "warning", message, ...details };
}

export function isError(issue: Issue): boolean {
  return issue.severity === "error";
}

/** Whether an issue only says that a value has yet to come from the deploy. */
export function isSuppliedAtDeploy({ code }: Issue): boolean {
  return code === "required" || code === "unresolved-placeholder";
}

// The warnings that were added after the first release. An upgrade must not fail a build or a load
// that passed, so `strict` leaves these alone. The code of every new warning belongs in one of the
// lists. They are apart, so that an app's bundle holds only the first.

const LATER_WARNINGS: readonly IssueCode[] = [
  "assumed-environment",
  "dotenv-dialect",
  "empty-glob",
  "lost-spelling",
  "missing-space",
  "quoted-variable",
  "sole-environment",
  "still-encrypted",
  "tag-in-value",
  "unmatched-name",
  "unused-variable",
];

export const LATER_BUILD_WARNINGS: readonly IssueCode[] = [
  "foreign-file",
  "joined-prefix",
  "not-migrated",
  "outdated-output",
  "public-secret",
  "skipped-parent",
  "system-variable",
  "text-reference",
  "unclear-tag",
  "untagged-secret",
  "widened-output",
];

export interface Strictness {
  /** Turns warnings into errors, but for those that came after the first release. */
  strict?: boolean | undefined;
  /** Turns every warning into an error. */
  pedantic?: boolean | undefined;
}

/** Whether a warning counts as an error. */
export function isFatal({ code }: Issue, { strict, pedantic }: Strictness): boolean {
  return !!pedantic || (!!strict && !LATER_WARNINGS.includes(code));
}

export function describePlace({ file, path = file, line, source }: Place): string | undefined {
  // The file of a variable, such as `.env`, follows the variable's name.
  if (!file) return path ? `${source as string} (${path})` : source;
  return line ? `${path as string}:${line}` : path;
}

/** Escapes control characters, so that users' text cannot forge a log line or drive a terminal. */
export function printable(text: string): string {
  const escape = (character: string): string =>
    `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`;
  return text.replace(/[^ -~\xa0-\uffff]/g, escape);
}

export function describeIssue(issue: Issue): string {
  const place = describePlace(issue);
  return printable(`${place ? `${place}: ` : ""}${issue.message} ${issue.hint ?? ""}`.trim());
}

export class ConfigError extends Error {
  declare static readonly name = "ConfigError";
  declare readonly name: "ConfigError";
  declare readonly issues: readonly Issue[];

  static {
    // A minifier renames the class, and Node would print that name. A static field cannot mend it:
    // compiled for an older target it becomes an assignment, which a function's `name` refuses.
    Object.defineProperty(this, "name", { value: "ConfigError" });
  }

  constructor(issues: readonly Issue[]) {
    super(["Invalid config", ...issues.map(describeIssue)].join("\n  - "));
    // Not enumerable: the message says it all, and an uncaught error would print it twice.
    Object.defineProperties(this, { name: { value: "ConfigError" }, issues: { value: issues } });
    startStack(this);
  }

  /**
   * `instanceof` goes by name, because a standalone file and the package each hold a copy of this
   * class.
   */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return (value as Partial<Error> | null | undefined)?.name === "ConfigError";
  }
}

/** A `ConfigError` that holds one issue. */
export function configError(code: IssueCode, message: string, details?: IssueDetails): ConfigError {
  return new ConfigError([error(code, message, details)]);
}

// Above an uncaught error, Node prints a line of code, which here would be minified: the line that
// threw it, or in an ES module the one that its stack starts at. It prints no line that holds the
// words "node-do-not-add-exception-line", so the two functions below carry them.

/** Starts the stack of a `ConfigError` at the caller. */
const restack: (thrown: unknown, wordsForNode: string) => unknown = (thrown) => {
  // Only some engines have this function.
  const { captureStackTrace } = Error as Partial<ErrorConstructor>;
  if (thrown instanceof ConfigError) captureStackTrace?.(thrown, restack);
  return thrown;
};

function startStack(created: ConfigError): void {
  restack(created, "node-do-not-add-exception-line");
}

/** Throws an error to the app, so that if it goes uncaught, its message is the first thing shown. */
export function raise(thrown: unknown): never {
  throw restack(thrown, "node-do-not-add-exception-line");
}

/** Throws the errors among `issues`, if there are any. */
export function throwErrors(issues: readonly Issue[]): void {
  const errors = issues.filter(isError);
  if (errors.length) raise(new ConfigError(errors));
}

/** The message of whatever was thrown. */
export function messageOf(thrown: unknown): string {
  return (thrown as Partial<Error> | undefined)?.message ?? String(thrown);
}
