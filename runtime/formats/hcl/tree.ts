import type { ConfigError } from "../../core/internal.js";
import { addComment, noteListItem } from "../read/comments.js";
import type { FileText, Span } from "../read/file-text.js";
import { duplicateKey, emptyTable } from "../read/node.js";
import type { Node, ScalarNode, TableNode } from "../read/node.js";
import { syntaxError } from "../read/paste-errors.js";
import { readInteger, warnOfOverflow } from "../read/scalars.js";
import { endOfBlockComment, endOfQuoted, ValueBudget } from "../read/scan.js";

interface HclToken extends Span {
  kind: "string" | "number" | "name" | "mark" | "end";
  text: string;
}

/**
 * Captures the start of a comment, the start of a string or heredoc, a number or a name; any other
 * character is a mark. Names are matched loosely, since the library checks them later.
 */
const TOKEN =
  /(#|\/\/|\/\*)|("|<<-?[\w-]+\n)|(-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?)|([\w\u00C0-\u1FFF\u3001-\uFEFE-]+)|[^ \t\n]/g;

const KEYWORDS = new Map([
  ["true", true],
  ["false", false],
  ["null", null],
]);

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
class HclTokens {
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
        addComment(text, this.comments, { start, end: TOKEN.lastIndex });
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

/**
 * Builds nodes from the part of HCL that is data. The library reports no positions or comments,
 * rounds integers and drops repeated keys, so it only checks the syntax and decodes strings.
 */
export class HclTreeBuilder {
  /** Each string, with the node that waits for its text. */
  readonly strings: { token: HclToken; node: ScalarNode }[] = [];
  readonly tokens: HclTokens;
  readonly #file: FileText;
  readonly #budget: ValueBudget;
  /** What blocks made, as opposed to attributes: their bodies, and the tables of their labels. */
  readonly #roles = new Map<Node, "body" | "labels">();

  constructor(file: FileText) {
    this.#file = file;
    this.#budget = new ValueBudget(file);
    this.tokens = new HclTokens(file);
  }

  /** Reads entries up to `closing`, which is empty for the end of the file. */
  table(start: number, depth: number, closing: string): TableNode {
    const { tokens } = this;
    const table = emptyTable(this.#file, start);
    while (!tokens.takeIf(closing)) {
      const key = tokens.take();
      const name = this.#nameOf(key);
      if (tokens.takeIf("=") || tokens.takeIf(":")) {
        const first = table.fields.get(name);
        if (first) throw duplicateKey(this.#file, key.start, name, first);
        const node = this.#value(key.start, depth + 1);
        table.fields.set(name, node);
        this.#file.commentOwners.push({ node, start: key.start, end: tokens.end });
        tokens.takeIf(",");
      } else this.#block(table, name, key.start, depth + 1);
    }
    return table;
  }

  /** Labels nest, and a block that is repeated becomes a list. */
  #block(parent: TableNode, name: string, start: number, depth: number): void {
    const file = this.#file;
    const known = parent.fields.get(name);
    const role = this.tokens.takeIf("{") ? "body" : "labels";
    if (known && this.#roles.get(known) !== role) throw duplicateKey(file, start, name, known);
    this.#budget.spend(start, depth, known && role === "labels" ? 0 : 1);
    let node: Node;
    if (role === "labels") {
      node = known?.kind === "table" ? known : emptyTable(file, start);
      this.#block(node, this.#nameOf(this.tokens.take()), start, depth + 1);
    } else {
      const body = this.table(start, known ? depth + 1 : depth, "}");
      node = known?.kind === "table" ? this.#turnIntoList(known) : (known ?? body);
      if (node.kind === "list") node.items.push(body);
      this.#file.commentOwners.push({ node, start, end: this.tokens.end });
    }
    this.#roles.set(node, role);
    parent.fields.set(name, node);
  }

  /** Changes the node in place, so that the first block's comments go to the list. */
  #turnIntoList(table: TableNode): Node {
    const items = [{ ...table }];
    Reflect.deleteProperty(table, "fields");
    return Object.assign(table as object, { kind: "list", items }) as Node;
  }

  #value(start: number, depth: number): Node {
    const file = this.#file;
    this.#budget.spend(start, depth);
    const token = this.tokens.take();
    const { kind, text: raw } = token;
    if (raw === "{") return this.table(start, depth, "}");
    if (raw === "[") return { kind: "list", items: this.#items(depth), ...file.position(start) };
    const node: ScalarNode = { kind: "scalar", value: "", ...file.position(start) };
    if (kind === "string") {
      this.strings.push({ token, node });
      return node;
    }
    const number = /^-?\d+$/.test(raw) ? readInteger(raw) : Number(raw);
    const value = kind === "number" ? number : KEYWORDS.get(raw);
    if (value === undefined) throw this.#unexpected(token);
    warnOfOverflow(file, start, value, raw);
    return { ...node, value, raw };
  }

  #items(depth: number): Node[] {
    const { tokens } = this;
    const items: Node[] = [];
    while (!tokens.takeIf("]")) {
      const { start } = tokens.next;
      const item = this.#value(start, depth + 1);
      items.push(item);
      noteListItem(this.#file, item, { start, end: tokens.end });
      if (!tokens.takeIf(",") && tokens.next.text !== "]") throw this.#unexpected(tokens.next);
    }
    return items;
  }

  #nameOf(token: HclToken): string {
    if (token.kind === "name" || /^\d/.test(token.text)) return token.text;
    try {
      if (token.kind === "string") return JSON.parse(token.text) as string;
    } catch {
      // A heredoc, or an escape that JSON lacks.
    }
    throw this.#unexpected(token);
  }

  #unexpected({ kind, start }: HclToken): ConfigError {
    return syntaxError(this.#file, start, {
      message: `Expected a key or a literal value, but found ${kind === "end" ? "the end of the file" : "an expression or a stray character"}.`,
      hint: "Put text in quotes and close each bracket. Variables, operators and functions are not evaluated.",
    });
  }
}
