// Mistakes that come from pasting text: merge-conflict marks, Markdown fences, invisible spaces
// and curly quotes. They are hard to see, so the error names them in place of a parser's guess.

import type { ConfigError } from "../../core/internal.js";
import type { FileText, IssueText } from "./file-text.js";

const CONFLICT: IssueText = {
  message: "The file holds the marks of a merge conflict.",
  hint: "Resolve the conflict, and remove the lines of <<<<<<<, ======= and >>>>>>>.",
};
const FENCE: IssueText = {
  message: "The line is a Markdown code fence.",
  hint: "Remove the ``` lines that were pasted with the text.",
};
const ODD_SPACE: IssueText = {
  message: "A non-breaking space or another invisible character stands where syntax is expected.",
  hint: "Retype it as an ordinary space, or put the text in straight quotes if it is meant.",
};
const CURLY_QUOTES: IssueText = {
  message: "Curly quotes stand where straight quotes are expected.",
  hint: "Retype them as \" or ', or put straight quotes around them if they are part of the text.",
};

const INVISIBLE = "[\\u00A0\\u2000-\\u200B\\u202F\\u2060\\u3000\\uFEFF]";
const ANY_INVISIBLE = new RegExp(INVISIBLE);
/** After a dash or a colon, at either end of the text, or before a comment. */
const INVISIBLE_AS_SYNTAX = new RegExp(`^(?:-|[\\w.-]+:)?${INVISIBLE}|${INVISIBLE}(?:$|#)`);
const CURLY = /[‘’‚“”„]/;
const FENCE_LINE = /^[ \t]*(?:```|~~~)/;
const CONFLICT_LINE = /^(?:<{7}|={7}|>{7}|\|{7})(?: |$)/;
/** An apostrophe, which has a letter after it, closes nothing. */
const CLOSING_CURLY = /[‘“”]|’(?!\p{L})/u;
const STRING_OR_COMMENT = /"[^"]*"|'[^']*'|(?:#|\/\/).*/g;

/** A whole conflict is refused before parsing, since a multi-line string would swallow it. */
export function refuseConflict(file: FileText): void {
  const start = file.text.search(/^<{7}(?: |$)/m);
  if (start >= 0 && /^>{7}(?: |$)/m.test(file.text.slice(start))) {
    throw file.error("syntax", start, CONFLICT);
  }
}

/** What is wrong with a line that no format means: a fence, or what is left of a conflict. */
export function strayLineIssue(line: string): IssueText | undefined {
  if (FENCE_LINE.test(line)) return FENCE;
  return CONFLICT_LINE.test(line) ? CONFLICT : undefined;
}

/** Unquoted text is valid with these characters in it, but would not be what its writer sees. */
export function refuseLookalikes(file: FileText, unquoted: string, offset: number): void {
  if (!/[^ -~]/.test(unquoted)) return;
  if (INVISIBLE_AS_SYNTAX.test(unquoted)) throw file.error("syntax", offset, ODD_SPACE);
  if (!/^[‘“”„]/.test(unquoted)) return;
  // A quotation with more text after it is prose.
  const closing = unquoted.slice(1).search(CLOSING_CURLY);
  if (closing < 0 || closing === unquoted.length - 2) {
    throw file.error("syntax", offset, CURLY_QUOTES);
  }
}

/** A syntax error, which blames pasted text if the line shows some, and else says `otherwise`. */
export function syntaxError(file: FileText, offset: number, otherwise: IssueText): ConfigError {
  // YAML takes a stray first line for text, and fails further down.
  const opening = strayLineIssue(file.text.slice(0, file.lineEnd(0)));
  if (opening) return file.error("syntax", 0, opening);
  const start = offset - file.position(offset).column + 1;
  const line = file.text.slice(start, Math.min(file.lineEnd(offset), start + 10_000));
  const stray = strayLineIssue(line);
  if (stray) return file.error("syntax", start, stray);
  const syntax = line.replace(STRING_OR_COMMENT, (text) => " ".repeat(text.length));
  const space = syntax.search(ANY_INVISIBLE);
  if (space >= 0) return file.error("syntax", start + space, ODD_SPACE);
  const quote = syntax.search(CURLY);
  if (quote >= 0) return file.error("syntax", start + quote, CURLY_QUOTES);
  return file.error("syntax", offset, otherwise);
}
