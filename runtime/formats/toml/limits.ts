import { addComment } from "../read/comments.js";
import type { FileText, Span } from "../read/file-text.js";
import { endOfQuoted, ValueBudget } from "../read/scan.js";

const LONG_STRING = 1000;
const CHUNK_LENGTH = 10_000;

export interface TomlScan {
  longStrings: Span[];
  comments: Span[];
  /** Where the file can be cut between entries. Each header starts a chunk. */
  cuts: number[];
}

/** A table or list, as far as counting needs it. */
interface Scope {
  depth: number;
  isList?: boolean;
  tables?: Map<string, Scope>;
}

/**
 * Checks the limits before any tree is built, and finds what the second parser needs.
 * It gives no verdict on syntax: on a broken file it counts what it can.
 */
export function scanToml(file: FileText): TomlScan {
  const { text } = file;
  const budget = new ValueBudget(file);
  const longStrings: Span[] = [];
  const comments: Span[] = [];
  const cuts = [0];
  const tokens = /"""|'''|[\n"'#[\]{}=,.]|[^\s"'#[\]{}=,.]+/g;
  const root: Scope = { depth: 0 };
  const brackets: Scope[] = [];
  let [section, scope] = [root, root];
  let expected: "key" | "header" | "value" | "separator" = "key";
  let name = "";

  const enter = (offset: number, isItem: boolean): Scope => {
    const known = scope.tables?.get(name);
    if (known && !isItem) return known;
    const table = { depth: scope.depth + (isItem ? 2 : 1) };
    budget.spend(offset, table.depth, isItem && !known ? 2 : 1);
    (scope.tables ??= new Map()).set(name, table);
    return table;
  };

  for (let match = tokens.exec(text); match; match = tokens.exec(text)) {
    const { 0: token, index: start } = match;
    switch (token) {
      case "#":
        tokens.lastIndex = file.lineEnd(start);
        addComment(text, comments, { start, end: tokens.lastIndex });
        break;
      case "\n":
        if (brackets.length) break;
        if (start - (cuts.at(-1) ?? 0) > CHUNK_LENGTH) cuts.push(start);
        scope = section;
        expected = "key";
        break;
      case ".":
        if (expected === "key" || expected === "header") scope = enter(start, false);
        break;
      case "=":
        expected = "value";
        break;
      case ",":
        scope = brackets.at(-1) ?? section;
        expected = scope.isList ? "value" : "key";
        break;
      case "[":
      case "{":
        if (expected === "value") {
          scope = { depth: scope.depth + 1, isList: token === "[" };
          budget.spend(start, scope.depth);
          brackets.push(scope);
          if (token === "{") expected = "key";
        } else if (expected === "key") {
          cuts.push(start);
          scope = root;
          expected = "header";
        }
        break;
      case "]":
      case "}":
        if (expected === "header") section = enter(start, text[start + 1] === "]");
        else brackets.pop();
        expected = "separator";
        break;
      default: {
        const isString = token.startsWith('"') || token.startsWith("'");
        const end = isString ? endOfString(text, start, token) : tokens.lastIndex;
        tokens.lastIndex = end;
        if (expected === "value") {
          budget.spend(start, scope.depth + 1);
          if (isString && end - start > LONG_STRING) longStrings.push({ start, end });
          expected = "separator";
        } else name = isString ? text.slice(start + 1, end - 1) : token;
      }
    }
  }
  return { longStrings, comments, cuts };
}

function endOfString(text: string, start: number, quote: string): number {
  let end = endOfQuoted(text, start + quote.length, quote, quote.startsWith('"'));
  if (end < 0) return text.length;
  // A multi-line string may end in quotes of its own.
  while (quote.length > 1 && text[end] === quote[0]) end++;
  return end;
}
