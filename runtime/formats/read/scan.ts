// For the readers that look at raw text, before a parser does or without one: small searches, and
// the limits on depth and on the number of values, which keep a bad file from filling the memory.

import { MAX_DEPTH, MAX_VALUES } from "../../core/internal.js";
import type { FileText, IssueText, Span } from "./file-text.js";

/**
 * The offset after the `quote` that closes a string whose text starts at `from`, or -1.
 * A loop, because a pattern for this runs out of stack on a long string.
 */
export function endOfQuoted(text: string, from: number, quote: string, escapes: boolean): number {
  for (let at = text.indexOf(quote, from); at >= 0; at = text.indexOf(quote, at + 1)) {
    let backslashes = 0;
    while (escapes && text[at - backslashes - 1] === "\\") backslashes++;
    if (backslashes % 2 === 0) return at + quote.length;
  }
  return -1;
}

/** `text` with each span replaced. A filler as long as what it replaces keeps the offsets. */
export function fillSpans(
  text: string,
  spans: readonly Span[],
  filler: (written: string) => string,
): string {
  const parts = spans.map(
    ({ start, end }, index) =>
      text.slice(spans[index - 1]?.end, start) + filler(text.slice(start, end)),
  );
  return parts.join("") + text.slice(spans.at(-1)?.end);
}

/** Where the next text starts, past blank lines and ordinary spaces, or the end of `text`. */
export function skipSpace(text: string, from: number): number {
  let at = from;
  while (at < text.length && " \n\t\f".includes(text.charAt(at))) at++;
  return at;
}

export function endOfBlockComment(file: FileText, start: number): number {
  const end = endOfQuoted(file.text, start + 2, "*/", false);
  if (end >= 0) return end;
  throw file.error("syntax", start, { message: "The comment never ends.", hint: "Add */." });
}

/** `toLocaleString` would load the locale's data, which takes longer than reading most files. */
function withCommas(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

export const TOO_DEEP: IssueText = {
  message: `Values are nested deeper than the limit of ${MAX_DEPTH} levels.`,
  hint: "Flatten them, or look for a bracket that is not closed.",
};

export const TOO_MANY: IssueText = {
  message: `The file holds more than the limit of ${withCommas(MAX_VALUES)} values.`,
  hint: "Move bulk data out of the config. An alias counts as all that it stands for.",
};

export const TOO_LONG: IssueText = {
  message: "Aliases expand the file's text past the limit of 16 MiB.",
  hint: "Move bulk data out of the config.",
};

/** Counts a file's values (tables and lists too, but not the top level) against the limits. */
export class ValueBudget {
  spent = 0;
  readonly #file: FileText;

  constructor(file: FileText) {
    this.#file = file;
  }

  /** Counts values, and throws at a limit. `depth` is the length of the value's path. */
  spend(offset: number, depth: number, count = 1): void {
    if (depth > MAX_DEPTH) throw this.#file.error("limit", offset, TOO_DEEP);
    if (depth > 0) this.spent += count;
    if (this.spent > MAX_VALUES) throw this.#file.error("limit", offset, TOO_MANY);
  }
}
