import type { FileText, Span } from "../read/file-text.js";
import { syntaxError } from "../read/paste-errors.js";
import { endOfBlockComment, endOfQuoted, ValueBudget } from "../read/scan.js";

export interface HclToken extends Span {
  kind: "string" | "number" | "name" | "mark" | "end";
  text: string;
}

/**
 * Captures the start of a comment, the start of a string or heredoc, a number or a name; any other
 * character is a mark. Names are matched loosely, since the library checks them later.
 */
const TOKEN =
  /(#|\/\/|\/\*)|("|<<-?[\w-]+\n)|(-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?)|([\w\u00C0-\u1FFF\u3001-\uFEFE-]+)|[^ \t\n]/g;

/** Checks the limits before any node is built. Labels are left for the tree builder to count. */
export function scanHcl(file: FileText): void {
  const budget = new ValueBudget(file);
  const tokens = new HclTokens(file);
  const brackets: string[] = [];
  for (let previous = ""; tokens.next.kind !== "end";) {
    const { text, start } = tokens.take();
    const isItem = brackets.at(-1) === "[" && (previous === "[" || previous === ",");
    if (text === "]" || text === "}") brackets.pop();
    else if (isItem || previous === "=" || previous === ":" || text === "{")
      budget.spend(start, brackets.length + 1);
    if (text === "[" || text === "{") brackets.push(text);
    previous = text;
  }
}

/** HCL's tokens one at a time, with the comments set aside. */
export class HclTokens {
  readonly comments: Span[] = [];
  /** The token that `take` returns next. */
  next: HclToken;
  /** Where the last token taken ends. */
  end = 0;
  readonly #file: FileText;

  constructor(file: FileText) {
    this.#file = file;
    this.next = this.#read(0);
  }

  take(): HclToken {
    const token = this.next;
    this.end = token.end;
    this.next = this.#read(token.end);
    return token;
  }

  takeIf(text: string): boolean {
    const isNext = this.next.text === text;
    if (isNext) this.take();
    return isNext;
  }

  #read(from: number): HclToken {
    const file = this.#file;
    const { text } = file;
    TOKEN.lastIndex = from;
    for (let match = TOKEN.exec(text); match; match = TOKEN.exec(text)) {
      const { 1: comment, 2: opening, 3: number, 4: name, index: start } = match;
      if (comment) {
        TOKEN.lastIndex = comment === "/*" ? endOfBlockComment(file, start) : file.lineEnd(start);
        this.comments.push({ start, end: TOKEN.lastIndex });
        continue;
      }
      const end = opening ? this.#endOfString(start, opening) : TOKEN.lastIndex;
      let kind: HclToken["kind"] = "mark";
      if (opening) kind = "string";
      else if (number) kind = "number";
      else if (name) kind = "name";
      return { kind, text: text.slice(start, end), start, end };
    }
    return { kind: "end", text: "", start: text.length, end: text.length };
  }

  #endOfString(start: number, opening: string): number {
    const { text } = this.#file;
    if (opening === '"') {
      const end = endOfQuoted(text, start + 1, '"', true);
      if (end >= 0 && !text.slice(start, end).includes("\n")) return end;
    } else {
      const heredocName = opening.replace(/^<<-?|\n/g, "");
      const closing = new RegExp(`\\n[ \\t]*${heredocName}[ \\t]*(?=\\n|$)`, "g");
      closing.lastIndex = start;
      if (closing.test(text)) return closing.lastIndex;
    }
    throw syntaxError(this.#file, start, {
      message: "The string never ends.",
      hint: "Close a quote on its own line, and a heredoc with its name alone on a line.",
    });
  }
}
