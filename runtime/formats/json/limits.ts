import type { FileText, Span } from "../read/file-text.js";
import { syntaxError } from "../read/paste-errors.js";
import { endOfBlockComment, endOfQuoted, ValueBudget } from "../read/scan.js";

/** Checks the limits before any tree is built, and finds the comments. */
export function scanJson(file: FileText): Span[] {
  const { text } = file;
  const budget = new ValueBudget(file);
  const comments: Span[] = [];
  const tokens = /\/[/*]|["'[\]{},]|[^\s"'[\]{},/]+/g;
  let depth = 0;
  let startsEntry = false;
  for (let match = tokens.exec(text); match; match = tokens.exec(text)) {
    const { 0: token, index: start } = match;
    if (token === "//" || token === "/*") {
      tokens.lastIndex = token === "//" ? file.lineEnd(start) : endOfBlockComment(file, start);
      comments.push({ start, end: tokens.lastIndex });
      continue;
    }
    if (token === "]" || token === "}") depth = Math.max(0, depth - 1);
    else if (startsEntry) budget.spend(start, depth);
    startsEntry = token === "[" || token === "{" || token === ",";
    if (token === "[" || token === "{") depth++;
    else if (token === '"' || token === "'") tokens.lastIndex = endOfString(file, start, token);
  }
  return comments;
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
