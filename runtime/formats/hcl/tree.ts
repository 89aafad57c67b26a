import type { ConfigError } from "../../core/internal.js";
import { noteListItem } from "../read/comments.js";
import type { FileText } from "../read/file-text.js";
import { duplicateKey, emptyTable } from "../read/node.js";
import type { Node, ScalarNode, TableNode } from "../read/node.js";
import { syntaxError } from "../read/paste-errors.js";
import { readInteger, warnOfOverflow } from "../read/scalars.js";
import { ValueBudget } from "../read/scan.js";
import { HclTokens, type HclToken } from "./tokens.js";

const KEYWORDS = new Map([
  ["true", true],
  ["false", false],
  ["null", null],
]);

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
