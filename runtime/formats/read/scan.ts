import type { Span } from "./comments.js";
import type { FileText } from "./file-text.js";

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

/** `text` with each span replaced by a filler of its length, so that offsets hold. */
export function fillSpans(
  text: string,
  spans: readonly Span[],
  filler: (length: number) => string,
): string {
  const parts = spans.map(
    ({ start, end }, index) => text.slice(spans[index - 1]?.end, start) + filler(end - start),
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
