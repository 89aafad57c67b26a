import type { FileText } from "../read/file-text.js";
import { endOfQuoted, skipSpace, ValueBudget } from "../read/scan.js";

/** An open block entry or bracket, with the count at which it opened. */
interface Scope {
  column: number;
  isKey: boolean;
  spent: number;
  anchor?: string | undefined;
}

const NAME_END = /[\s,[\]{}]|$/g;
const BLOCK_PLAIN_END = /:(?=\s|$)|[ \t]#|\n|$/g;
const FLOW_PLAIN_END = /:(?=\s)|\s#|[,[\]{}]|$/g;

/**
 * Checks the limits in a fraction of the time and memory that parsing takes, by following only
 * indentation, brackets and anchors. The tree builder has the last word on a file that passes.
 * Returns the number of values that it found.
 */
export function scanYaml(file: FileText): number {
  const budget = new ValueBudget(file);
  const scanner = new Scanner(file, budget);
  for (let at = 0; at < file.text.length; at = file.lineEnd(at) + 1) at = scanner.line(at);
  return budget.spent;
}

class Scanner {
  readonly #file: FileText;
  readonly #text: string;
  readonly #budget: ValueBudget;
  readonly #scopes: Scope[] = [];
  /** How many values lie inside each anchor. */
  readonly #sizes = new Map<string, number>();

  constructor(file: FileText, budget: ValueBudget) {
    this.#file = file;
    this.#text = file.text;
    this.#budget = budget;
  }

  /** Scans from the start of a line, and returns an offset in the last line that it took. */
  line(lineStart: number): number {
    const text = this.#text;
    let anchor: string | undefined;
    for (let at = lineStart; ;) {
      while (text[at] === " " || text[at] === "\t") at++;
      const mark = text[at] ?? "\n";
      if (mark === "\n" || mark === "#") {
        const scope = this.#scopes.at(-1);
        if (scope && anchor) scope.anchor = anchor;
        return at;
      }
      if (mark === "[" || mark === "{") return this.#flow(at, anchor);
      if (mark === "|" || mark === ">") return this.#skipIndented(at);
      if ("-?:".includes(mark) && " \t\n".includes(text.charAt(at + 1))) {
        if (mark !== ":") this.#entry(at, at - lineStart, mark === "?");
        at++;
      } else if ("&*!".includes(mark)) {
        const end = this.#property(at);
        if (mark === "&") anchor = text.slice(at + 1, end);
        at = end;
      } else {
        const end = this.#endOfScalar(at, BLOCK_PLAIN_END);
        if (text[end] !== ":") return this.#skipIndented(end);
        this.#entry(at, at - lineStart, true);
        anchor = undefined;
        at = end + 1;
      }
    }
  }

  #entry(offset: number, column: number, isKey: boolean): void {
    for (let top = this.#scopes.at(-1); top && top.column >= column; top = this.#scopes.at(-1)) {
      // A list's dashes may stand in the column of its key.
      if (top.column === column && top.isKey && !isKey) break;
      this.#close();
    }
    this.#budget.spend(offset, this.#scopes.length + 1);
    this.#scopes.push({ column, isKey, spent: this.#budget.spent });
  }

  #close(): void {
    const scope = this.#scopes.pop();
    if (scope?.anchor) this.#sizes.set(scope.anchor, this.#budget.spent - scope.spent);
  }

  #flow(start: number, outerAnchor: string | undefined): number {
    const text = this.#text;
    const outside = this.#scopes.length;
    let anchor = outerAnchor;
    let startsEntry = false;
    let followsQuote = false;
    let at = start;
    do {
      at = skipSpace(text, at);
      const mark = text.charAt(at);
      if (mark === "#") {
        at = this.#file.lineEnd(at);
        continue;
      }
      if (mark === "]" || mark === "}") this.#close();
      else if (startsEntry) this.#budget.spend(at, this.#scopes.length);
      startsEntry = mark === "[" || mark === "{" || mark === ",";
      if (mark === "[" || mark === "{") {
        this.#scopes.push({ column: Infinity, isKey: false, spent: this.#budget.spent, anchor });
      }
      // As in JSON, a colon after a quoted key needs no space.
      const isSeparator = mark === ":" && (followsQuote || /\s/.test(text.charAt(at + 1)));
      followsQuote = mark === '"' || mark === "'";
      let end = at + 1;
      if ("&*!".includes(mark)) end = this.#property(at);
      else if (!"[]{},".includes(mark) && !isSeparator) end = this.#endOfScalar(at, FLOW_PLAIN_END);
      anchor = mark === "&" ? text.slice(at + 1, end) : undefined;
      at = end;
    } while (this.#scopes.length > outside && at < text.length);
    return at;
  }

  /** Takes an anchor, alias or tag, and returns its end. */
  #property(start: number): number {
    const end = this.#find(NAME_END, start + 1);
    const name = this.#text.slice(start + 1, end);
    if (this.#text[start] === "&") this.#sizes.delete(name);
    if (this.#text[start] === "*") this.#budget.spend(start, 1, this.#sizes.get(name) ?? 0);
    return end;
  }

  #endOfScalar(start: number, plainEnd: RegExp): number {
    const text = this.#text;
    const quote = text.charAt(start);
    if (quote !== '"' && quote !== "'") return this.#find(plainEnd, start + 1);
    let end = start;
    // In single quotes, a doubled quote stands for one.
    while (text[end] === quote) end = endOfQuoted(text, end + 1, quote, quote === '"');
    if (end < 0) return text.length;
    while (text[end] === " ") end++;
    return end;
  }

  /** Passes over the further lines of a scalar: those indented deeper than its key or dash. */
  #skipIndented(from: number): number {
    const text = this.#text;
    const column = this.#scopes.at(-1)?.column ?? Infinity;
    for (let end = this.#file.lineEnd(from); ;) {
      const next = skipSpace(text, end);
      if (next === text.length || next - text.lastIndexOf("\n", next) - 1 <= column) return end;
      end = this.#file.lineEnd(next);
    }
  }

  #find(pattern: RegExp, from: number): number {
    pattern.lastIndex = from;
    return pattern.exec(this.#text)?.index ?? this.#text.length;
  }
}
