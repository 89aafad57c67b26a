import path from "node:path";
import { SETTINGS_FILE } from "../../../generator/discover/settings.js";
import type { RedactedModel } from "../../../generator/model/redacted.js";
import { looksLikeSecretLine, SourceMasker } from "../../../generator/model/source-masker.js";
import { printable, type Issue, type IssueCode } from "../../../runtime/core/internal.js";
import { readBytes } from "../../../runtime/disk/read.js";
import { decode } from "../../../runtime/formats/read/decode.js";

const WIDTH = 100;
/** Their line is a directive, not a value. */
const DIRECTIVES: readonly IssueCode[] = ["missing-import", "import-cycle"];
const KEY = /^\s*(?:- +)?(?:\{ *)?(?:"[\w.-]+" *:|[\w.-]+(?::(?= |$)| +=))/;
const TAGS = /(?<=(?:#|\/\/) *)@[A-Za-z]+(?=\s|$)/;

/** Keeps the key, the punctuation and a first tag, and every column in its place. */
function redact(line: string): string {
  const key = KEY.exec(line)?.[0] ?? "";
  const hide = (text: string): string => text.replace(/[^\s"'[\]{},:=#/“”‘’`]/g, "•");
  const rest = line.slice(key.length);
  const tag = TAGS.exec(rest);
  return (
    key +
    (tag
      ? hide(rest.slice(0, tag.index)) + tag[0] + hide(rest.slice(tag.index + tag[0].length))
      : hide(rest))
  );
}

/** Shows the line that an issue is about. Its values show only once they are known to hold no secret. */
export class Frames {
  private readonly dir: string;
  private readonly model: RedactedModel | undefined;
  private readonly files = new Map<string, string[]>();
  private masker: SourceMasker | undefined;

  constructor(dir: string, model: RedactedModel | undefined) {
    this.dir = dir;
    this.model = model;
  }

  /** The line's text, and the column of the caret in it. */
  at({ file, line, column, code }: Issue): { text: string; caret: number | undefined } | undefined {
    const written = file && line ? this.linesOf(file)[line - 1] : undefined;
    if (!written?.trim()) return undefined;
    const isDirective =
      DIRECTIVES.includes(code) && /^\s*(pp_imports\s*[:=]|- )[^#{]*$/.test(written);
    // A misspelt key may be meant for a secret one.
    const isKnown =
      code !== "near-miss" &&
      (file === SETTINGS_FILE ||
        isDirective ||
        !this.mayHoldSecret(file as string, line as number));
    const safe = isKnown && !looksLikeSecretLine(written) ? written : redact(written);
    const start = Math.max(0, (column ?? 1) - WIDTH + 20);
    const shown = (text: string): string => printable(text.replaceAll("\t", " "));
    const caret = column === undefined ? undefined : shown(safe.slice(start, column - 1)).length;
    return { text: shown(safe.slice(start, start + WIDTH)), caret };
  }

  /** With no model, nothing says which lines hold a secret. */
  private mayHoldSecret(file: string, line: number): boolean {
    if (!this.model) return true;
    return (this.masker ??= new SourceMasker([this.model])).isSecretLine(
      file,
      line,
      this.linesOf(file),
    );
  }

  private linesOf(file: string): string[] {
    if (!this.files.has(file)) {
      try {
        this.files.set(
          file,
          decode(readBytes(path.resolve(this.dir, file), file), file).split(/\r\n?|\n/),
        );
      } catch {
        // The issue itself says why the file cannot be read.
        this.files.set(file, []);
      }
    }
    return this.files.get(file) ?? [];
  }
}
