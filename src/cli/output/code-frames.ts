import path from "node:path";
import { SETTINGS_FILE } from "../../../generator/discover/settings.js";
import type { RedactedModel } from "../../../generator/model/redacted.js";
import { looksLikeSecretLine, SourceMasker } from "../../../generator/model/source-masker.js";
import { printable, type Issue, type IssueCode } from "../../../runtime/core/internal.js";
import { readBytes } from "../../../runtime/disk/read.js";
import { decode } from "../../../runtime/formats/read/decode.js";

// A code frame is the line of a config file that is printed under an issue, with a caret.

/** The most characters of a line that are shown. */
const WIDTH = 100;
/** Issues that point at an import, which is a file name and so no secret. */
const IMPORT_ISSUES: readonly IssueCode[] = ["missing-import", "import-cycle"];
/** Issues about a value that may be a secret, though nothing has marked it as one. */
const UNMARKED_SECRET_ISSUES: readonly IssueCode[] = [
  "dotenv-dialect",
  "lost-spelling",
  "missing-space",
  "public-secret",
  "still-encrypted",
  "tag-in-value",
  "untagged-secret",
];
/** `pp_imports: […]`, or an item of its YAML list, with no comment or inline table on the line. */
const IMPORT_LINE = /^\s*(pp_imports\s*[:=]|- )[^#{]*$/;
/** The key that starts a line, in any format: `port:`, `- port:`, `port =`, `{ "port":`. */
const KEY = /^\s*(?:- +)?(?:\{ *)?(?:"[\w.-]+" *:|[\w.-]+(?::(?= |$)| +=))/;
/** The name of a tag that starts a comment: `@min` in `# @min 1`. */
const TAG = /(?<=(?:#|\/\/) *)@[A-Za-z]+(?=\s|$)/;

/**
 * Hides all of a line but its key, its punctuation and its first tag, and moves no column:
 * `token: "abc" # @min 8` becomes `token: "•••" # @min •`.
 */
function redact(line: string): string {
  const hide = (text: string): string => text.replace(/[^\s"'[\]{},:=#/“”‘’`]/g, "•");
  const key = KEY.exec(line)?.[0] ?? "";
  const rest = line.slice(key.length);
  const tag = TAG.exec(rest);
  if (!tag) return key + hide(rest);
  return (
    key + hide(rest.slice(0, tag.index)) + tag[0] + hide(rest.slice(tag.index + tag[0].length))
  );
}

/** Makes the code frames of issues. A line is redacted unless it is known to hold no secret. */
export class CodeFrames {
  private readonly dir: string;
  private readonly model: RedactedModel | undefined;
  private readonly linesByFile = new Map<string, string[]>();
  private masker: SourceMasker | undefined;

  constructor(dir: string, model: RedactedModel | undefined) {
    this.dir = dir;
    this.model = model;
  }

  /** The printable line that an issue is about, and the offset of the caret in it. */
  frameOf(issue: Issue): { text: string; caret: number | undefined } | undefined {
    const { file, line, column, code } = issue;
    if (!file || !line) return undefined;
    const original = this.linesOf(file)[line - 1];
    if (!original?.trim()) return undefined;
    const text = this.mayHoldSecret(code, file, line, original) ? redact(original) : original;
    // A long line is cut so that the caret and 20 characters after it stay in view.
    const start = Math.max(0, (column ?? 1) - WIDTH + 20);
    const shownUpTo = (end: number): string =>
      printable(text.slice(start, end).replaceAll("\t", " "));
    const caret = column === undefined ? undefined : shownUpTo(column - 1).length;
    return { text: shownUpTo(start + WIDTH), caret };
  }

  private mayHoldSecret(code: IssueCode, file: string, line: number, text: string): boolean {
    // A near miss is a misspelt key, and the key that was meant may be a secret.
    if (code === "near-miss" || looksLikeSecretLine(text)) return true;
    if (UNMARKED_SECRET_ISSUES.includes(code)) return true;
    const isImport = IMPORT_ISSUES.includes(code) && IMPORT_LINE.test(text);
    if (isImport || file === SETTINGS_FILE) return false;
    // Without a model, nothing says which keys are secret.
    if (!this.model) return true;
    this.masker ??= new SourceMasker([this.model]);
    return this.masker.isSecretLine(file, line, this.linesOf(file));
  }

  private linesOf(file: string): string[] {
    let lines = this.linesByFile.get(file);
    try {
      lines ??= decode(readBytes(path.resolve(this.dir, file), file), file).split(/\r\n?|\n/);
    } catch {
      // The issue itself says why the file cannot be read.
      lines = [];
    }
    this.linesByFile.set(file, lines);
    return lines;
  }
}
