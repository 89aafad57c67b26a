import { addComment } from "../read/comments.js";
import type { FileText, Span } from "../read/file-text.js";
import { syntaxError } from "../read/paste-errors.js";
import { endOfBlockComment, endOfQuoted, ValueBudget } from "../read/scan.js";

export interface JsonScan {
  comments: Span[];
  /** Each stretch of a JSON5 file that is valid, but that the parser refuses. */
  unparsable: Span[];
}

/** In JSON5, a `//` comment also ends at Unicode's line and paragraph separators. */
const JSON5_LINE_END = /[\n\u2028\u2029]|$/g;
/** The one space of Unicode that the parser does not know. */
export const OGHAM_SPACE = "\u1680";
/** A keyword, or a name with a letter beyond U+FFFF. */
const UNPARSABLE_KEY = /^(?:true|false|null)$|[\uD800-\uDBFF]/;
/** A sign right before the point, as in `-.5`. */
const UNPARSABLE_NUMBER = /^[+-]\.\d+(?:e[+-]?\d+)?$/i;

/** Checks the limits before any tree is built, and finds what must be kept from the parser. */
export function scanJson(file: FileText, isJson5: boolean): JsonScan {
  const { text } = file;
  const budget = new ValueBudget(file);
  const scan: JsonScan = { comments: [], unparsable: [] };
  const tokens = /\/[/*]|["'[\]{},:\u1680]|[^\s"'[\]{},:/]+/g;
  const brackets: string[] = [];
  let startsEntry = false;
  for (let match = tokens.exec(text); match; match = tokens.exec(text)) {
    const { 0: token, index: start } = match;
    if (token === "//" || token === "/*") {
      tokens.lastIndex =
        token === "//" ? endOfLineComment(file, start, isJson5) : endOfBlockComment(file, start);
      addComment(text, scan.comments, { start, end: tokens.lastIndex });
      continue;
    }
    const isKey: boolean = startsEntry && brackets.at(-1) === "{";
    const isUnparsable =
      token === OGHAM_SPACE || (isKey ? UNPARSABLE_KEY : UNPARSABLE_NUMBER).test(token);
    if (isJson5 && isUnparsable) scan.unparsable.push({ start, end: tokens.lastIndex });
    if (token === OGHAM_SPACE) continue;

    if (token === "]" || token === "}") brackets.pop();
    else if (startsEntry) budget.spend(start, brackets.length);
    startsEntry = token === "[" || token === "{" || token === ",";
    if (token === "[" || token === "{") brackets.push(token);
    else if (token === '"' || token === "'") tokens.lastIndex = endOfString(file, start, token);
  }
  return scan;
}

function endOfLineComment(file: FileText, start: number, isJson5: boolean): number {
  if (!isJson5) return file.lineEnd(start);
  JSON5_LINE_END.lastIndex = start;
  return JSON5_LINE_END.exec(file.text)?.index ?? file.text.length;
}

/** The parser lets a string run over lines, which turns a missing quote into a wrong value. */
function endOfString(file: FileText, start: number, quote: string): number {
  const end = endOfQuoted(file.text, start + 1, quote, true);
  if (end >= 0 && !/[^\\]\n/.test(file.text.slice(start, end))) return end;
  throw syntaxError(file, start, {
    message: "The string does not end on its line.",
    hint: "Add the closing quote. Write a line break as \\n and a backslash as \\\\.",
  });
}
