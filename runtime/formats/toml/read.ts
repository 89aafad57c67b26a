// TOML is read by two parsers. smol-toml judges the file and gives its values. toml-eslint-parser
// gives the positions that smol-toml lacks.

import { parse, TomlError } from "smol-toml";
import { ParseError, parseTOML, type AST } from "toml-eslint-parser";
import type { ConfigError, Table } from "../../core/internal.js";
import { noteListItem } from "../read/comments.js";
import type { FileText, IssueText, Span } from "../read/file-text.js";
import { emptyTable, type Node, type ScalarNode, type TableNode } from "../read/node.js";
import { syntaxError } from "../read/paste-errors.js";
import { isImpossibleDate, toIsoText, warnOfOverflow } from "../read/scalars.js";
import { fillSpans } from "../read/scan.js";
import { scanToml } from "./limits.js";

/** A table being filled, beside the values that smol-toml found for it. */
interface OpenTable {
  table: TableNode;
  values: Table;
}

const NO_SUCH_DATE: IssueText = {
  message: "The date or time does not exist.",
  hint: "Correct it, or put it in quotes if it is text.",
};

/** Captures the key of a pair or header, where it is simple enough to show. */
const LEADING_KEY = /^[ \t]*([\w.-]+)[ \t]*[=\]]/;

export function readToml(file: FileText): TableNode {
  const { longStrings, comments, cuts } = scanToml(file);
  file.comments = comments;
  const root = { table: emptyTable(file), values: parseValues(file) };
  const withoutComments = fillSpans(file.text, comments, ({ length }) => " ".repeat(length));
  // The second parser runs out of stack on a long string, and only its place is needed.
  const structure = fillSpans(
    withoutComments,
    longStrings,
    ({ length }) => `[${" ".repeat(length - 2)}]`,
  );
  const builder = new TreeBuilder(file, root);
  // It also takes kilobytes of memory for each key, so it gets the file in chunks.
  cuts.forEach((cut, index) => {
    builder.addChunk(parseStructure(file, structure.slice(cut, cuts[index + 1]), cut), cut);
  });
  return root.table;
}

function parseValues(file: FileText): Table {
  try {
    return parse(file.text, { integersAsBigInt: "asNeeded" });
  } catch (thrown) {
    if (!(thrown instanceof TomlError)) throw thrown;
    // The first line is a fixed phrase; the rest quotes the file.
    const reason = /: (.*)/.exec(thrown.message)?.[1] ?? "unknown syntax";
    throw tomlError(file, file.offset(thrown), reason);
  }
}

function parseStructure(file: FileText, structure: string, base: number): AST.TOMLProgram {
  try {
    return parseTOML(structure, { tomlVersion: "1.1" });
  } catch (thrown) {
    if (thrown instanceof ParseError) {
      const reason = /date|time/i.test(thrown.message) ? "invalid date" : "unexpected character";
      throw tomlError(file, base + thrown.index, reason);
    }
    throw file.error("limit", base, {
      message: "A key or number is too long to read.",
      hint: "Keep each under 100,000 characters.",
    });
  }
}

function tomlError(file: FileText, offset: number, reason: string): ConfigError {
  if (reason === "invalid date") return file.error("syntax", offset, NO_SUCH_DATE);
  if (reason.includes("redefine")) {
    const key = LEADING_KEY.exec(file.text.slice(offset, offset + 200))?.[1];
    return file.error("duplicate-key", offset, {
      message: `The key${key ? ` "${key}"` : ""} is given twice, or adds to a value that is complete.`,
      hint: "Keep one of them, and write a table's keys in one place.",
    });
  }
  return syntaxError(file, offset, {
    message: `Invalid TOML: ${reason}.`,
    hint: reason.includes("escape")
      ? "Write a backslash as \\\\, or put the text in single quotes."
      : 'Write each entry as key = value on its own line, with text in quotes: name = "text".',
  });
}

function nameOf(key: AST.TOMLBare | AST.TOMLQuoted): string {
  return key.type === "TOMLBare" ? key.name : key.value;
}

/** Builds nodes from the second parser's syntax tree, with the values of the first. */
class TreeBuilder {
  readonly #file: FileText;
  readonly #root: OpenTable;
  #section: OpenTable;
  /** The offset in the file of the chunk in hand. */
  #base = 0;

  constructor(file: FileText, root: OpenTable) {
    this.#file = file;
    this.#root = root;
    this.#section = root;
  }

  addChunk({ body }: AST.TOMLProgram, base: number): void {
    this.#base = base;
    for (const entry of body[0].body) {
      if (entry.type === "TOMLKeyValue") this.#addPair(this.#section, entry);
      else this.#addSection(entry);
    }
  }

  #span({ range: [start, end] }: AST.HasLocs): Span {
    return { start: this.#base + start, end: this.#base + end };
  }

  #addSection(header: AST.TOMLTable): void {
    const { key, kind, body } = header;
    const { start } = this.#span(header);
    const [parent, name] = this.#parentOf(this.#root, key);
    const { fields } = parent.table;
    const position = this.#file.position(start);
    const table = emptyTable(this.#file, start);
    const node =
      fields.get(name) ?? (kind === "array" ? { kind: "list", items: [], ...position } : table);
    if (node.kind === "list") node.items.push(table);
    // `[a]` may follow `[a.b]`, and is then the better place for `a`.
    else Object.assign(node, position);
    fields.set(name, node);
    this.#file.commentOwners.push({ node, start });
    this.#section = this.#enter(parent, name, start);
    for (const pair of body) this.#addPair(this.#section, pair);
  }

  #addPair(open: OpenTable, { key, value }: AST.TOMLKeyValue): void {
    const { start } = this.#span(key);
    const [parent, name] = this.#parentOf(open, key);
    const node = this.#toNode(value, parent.values[name], start);
    parent.table.fields.set(name, node);
    this.#file.commentOwners.push({ node, start, end: this.#span(value).end });
  }

  /** Follows a dotted key: gives the table that holds its last name, and that name. */
  #parentOf(open: OpenTable, key: AST.TOMLKey): [OpenTable, string] {
    const { start } = this.#span(key);
    const names = key.keys.map(nameOf);
    const last = names.pop() ?? "";
    return [names.reduce((parent, name) => this.#enter(parent, name, start), open), last];
  }

  /**
   * The table of that name, or the latest item of that list of tables. smol-toml has checked both.
   */
  #enter({ table, values }: OpenTable, name: string, start: number): OpenTable {
    const node = table.fields.get(name) ?? emptyTable(this.#file, start);
    table.fields.set(name, node);
    if (node.kind !== "list") return { table: node as TableNode, values: values[name] as Table };
    const last = node.items.length - 1;
    const items = values[name] as Table[];
    return { table: node.items[last] as TableNode, values: items[last] as Table };
  }

  #toNode(source: AST.TOMLContentNode, value: unknown, start: number): Node {
    const file = this.#file;
    if (typeof value === "string") return { kind: "scalar", value, ...file.position(start) };
    if (source.type === "TOMLInlineTable") {
      const open = { table: emptyTable(file, start), values: value as Table };
      for (const pair of source.body) this.#addPair(open, pair);
      return open.table;
    }
    if (source.type === "TOMLArray") {
      const items = source.elements.map((element, index) => {
        const span = this.#span(element);
        const item = this.#toNode(element, (value as unknown[])[index], span.start);
        noteListItem(file, item, span);
        return item;
      });
      return { kind: "list", items, ...file.position(start) };
    }
    const span = this.#span(source);
    const raw = file.text.slice(span.start, span.end);
    if (isImpossibleDate(raw)) throw file.error("syntax", span.start, NO_SUCH_DATE);
    warnOfOverflow(file, start, value, raw);
    const exact = value instanceof Date ? toIsoText(raw) : (value as ScalarNode["value"]);
    return { kind: "scalar", value: exact, raw, ...file.position(start) };
  }
}
