import { isAlias, isMap, isScalar, isSeq } from "yaml";
import type { Alias, ParsedNode, Scalar, YAMLMap, YAMLSeq } from "yaml";
import { MAX_BYTES } from "../../core/internal.js";
import { noteListItem } from "../read/comments.js";
import { ANSIBLE_VAULT, encryptedBy } from "../read/encrypted.js";
import type { FileText } from "../read/file-text.js";
import { addMisreads, duplicateKey, emptyTable } from "../read/node.js";
import type { Node, ScalarNode, TableNode } from "../read/node.js";
import { refuseLookalikes, syntaxError } from "../read/paste-errors.js";
import { isImpossibleDate, readInteger, warnOfOverflow } from "../read/scalars.js";
import { TOO_LONG, ValueBudget } from "../read/scan.js";
import { COMMENT_AFTER_SPACE, tagInValue } from "../read/tag-in-value.js";
import { encryptedValueError, UNKNOWN_TAG } from "./errors.js";
import { checkItems, checkKeyInBraces, checkValueBelowKey } from "./missing-space.js";

const CORE_TAG = "tag:yaml.org,2002:";
const INTEGER = /^(?:[-+]?\d+|0o[0-7]+|0x[\da-fA-F]+)$/;

/**
 * What an alias stands for, with the values, levels and characters that it adds wherever it is
 * used.
 */
interface Anchored {
  node: Node;
  size: number;
  height: number;
  characters: number;
}

/** Builds nodes from a YAML document. An alias shares its anchor's children and is never copied. */
export class YamlTreeBuilder {
  readonly #file: FileText;
  readonly #budget: ValueBudget;
  /** An anchor whose value is still being read has no entry in its slot. */
  readonly #anchors = new Map<string, { anchored?: Anchored }>();
  #deepest = 0;
  #characters = 0;

  constructor(file: FileText) {
    this.#file = file;
    this.#budget = new ValueBudget(file);
  }

  /** `start` is where the value's key starts, if it has one. */
  toNode(source: ParsedNode | null, depth: number, start = source?.range[0] ?? 0): Node {
    if (isAlias(source)) {
      const { node, size, height, characters } = this.#resolve(source);
      this.#characters += characters;
      if (this.#characters > MAX_BYTES) throw this.#file.error("limit", start, TOO_LONG);
      this.#spend(start, depth + height, Math.max(size, 1));
      return { ...node, ...this.#file.position(start), like: node };
    }
    if (!source?.anchor) return this.#build(source, depth, start);
    const slot: { anchored?: Anchored } = {};
    this.#anchors.set(source.anchor, slot);
    // What the counters gain while the value is built is what each alias of it will cost.
    const before = { size: this.#budget.spent, depth: this.#deepest, characters: this.#characters };
    this.#deepest = depth;
    const node = this.#build(source, depth, start);
    slot.anchored = {
      node,
      size: this.#budget.spent - before.size,
      height: this.#deepest - depth,
      characters: this.#characters - before.characters,
    };
    this.#deepest = Math.max(before.depth, this.#deepest);
    return node;
  }

  #spend(offset: number, depth: number, count: number): void {
    this.#budget.spend(offset, depth, count);
    this.#deepest = Math.max(depth, this.#deepest);
  }

  #build(source: Exclude<ParsedNode, Alias> | null, depth: number, start: number): Node {
    const file = this.#file;
    this.#spend(start, depth, 1);
    if (!source) return { kind: "scalar", value: null, raw: "", ...file.position(start) };
    if (isScalar(source)) {
      this.#characters += source.source.length;
      return toScalar(file, source, start);
    }
    if (source.tag && !["!", CORE_TAG + (isMap(source) ? "map" : "seq")].includes(source.tag)) {
      throw file.error("syntax", start, UNKNOWN_TAG);
    }
    if (isMap(source)) return this.#toTable(source, depth, start);
    return { kind: "list", items: this.#toItems(source, depth), ...file.position(start) };
  }

  #toItems(list: YAMLSeq.Parsed, depth: number): Node[] {
    const items = list.items.map((source) => {
      const item = this.toNode(source, depth + 1);
      const [start, end] = source.range;
      if (isMap(source) && source.flow) noteListItem(this.#file, item, { start, end });
      return item;
    });
    checkItems(items);
    return items;
  }

  #toTable(map: YAMLMap.Parsed, depth: number, tableStart: number): TableNode {
    const table = emptyTable(this.#file, tableStart);
    // The names that `<<` brought in. The table may set each of them once more.
    const merged = new Set<string>();
    for (const { key, value } of map.items) {
      const [start] = key.range;
      if (isScalar(key) && key.type === "PLAIN" && key.source === "<<" && !key.tag) {
        for (const { fields } of this.#mergedTables(value, depth, start)) {
          for (const [name, node] of fields) {
            if (table.fields.has(name)) continue;
            table.fields.set(name, node);
            merged.add(name);
          }
        }
        continue;
      }
      const name = this.#nameOf(key);
      this.#characters += name.length;
      const first = table.fields.get(name);
      if (first && !merged.delete(name)) throw duplicateKey(this.#file, start, name, first);
      const node = this.toNode(value, depth + 1, start);
      if (first) node.like ??= first;
      if (map.flow && !value && isScalar(key) && key.type === "PLAIN") checkKeyInBraces(name, node);
      if (isScalar(value) && this.#file.position(value.range[0]).line > node.line)
        checkValueBelowKey(node);
      table.fields.set(name, node);
      this.#file.commentOwners.push({ node, start, end: endOfInline(value) });
    }
    return table;
  }

  #mergedTables(value: ParsedNode | null, depth: number, start: number): TableNode[] {
    // The tables' keys land at this table's level, with or without a list around them.
    const node = this.toNode(value, isSeq(value) ? depth - 1 : depth, start);
    const tables = node.kind === "list" ? node.items : [node];
    if (tables.every((table) => table.kind === "table")) return tables;
    throw this.#file.error("syntax", start, {
      message: "The merge key << takes a table or a list of tables.",
      hint: 'Write <<: *name, or "<<" in quotes for a key of that name.',
    });
  }

  /** A key keeps its spelling: `1.10`, `0x1F` and `null` are names. */
  #nameOf(key: ParsedNode): string {
    const node = this.toNode(key, 0);
    if (node.kind === "scalar") return node.raw ?? String(node.value);
    throw syntaxError(this.#file, key.range[0], {
      message: "A key must be text, but this one is a list or a table.",
      hint: "Put it in quotes. A template such as {{ name }} needs quotes too.",
    });
  }

  #resolve(alias: Alias.Parsed): Anchored {
    const slot = this.#anchors.get(alias.source);
    if (slot?.anchored) return slot.anchored;
    throw this.#file.error("syntax", alias.range[0], {
      message: slot
        ? "The alias is inside the value that it stands for."
        : "The value starts with *, which makes it an alias, but no anchor above has that name.",
      hint: "Define the anchor (&name) in an earlier value, or put the text in quotes.",
    });
  }
}

/** Where a value ends, unless it is an indented block or empty. */
function endOfInline(value: ParsedNode | null): number | undefined {
  if (!value || value.range[0] === value.range[1]) return undefined;
  const isBlock = isScalar(value)
    ? value.type?.startsWith("BLOCK")
    : !isAlias(value) && !value.flow;
  return isBlock ? undefined : value.range[1];
}

/** A scalar's node, with a warning where unquoted text reads as something that was hardly meant. */
function toScalar(file: FileText, scalar: Scalar.Parsed, start: number): ScalarNode {
  const { source, tag, type, range } = scalar;
  const isInteger = INTEGER.test(source);
  let value = scalar.value as ScalarNode["value"];
  if (tag === `${CORE_TAG}float` && isInteger) value = Number(source);
  else if (typeof value === "number" && isInteger) value = readInteger(source);
  const isText = tag === "!" || tag === `${CORE_TAG}str`;
  // The library leaves as text whatever a tag fails to resolve.
  if (tag && !isText && typeof value === "string") {
    const tool = tag === "!vault" ? ANSIBLE_VAULT : encryptedBy(value);
    throw tool
      ? encryptedValueError(file, start, tool)
      : file.error("syntax", range[0], UNKNOWN_TAG);
  }
  if (isText || type !== "PLAIN") return { kind: "scalar", value, ...file.position(start) };

  if (typeof value === "string") refuseLookalikes(file, value, range[0]);
  if (isImpossibleDate(source)) {
    file.warn("ambiguous-value", range[0], {
      message: "The value looks like a date, but that date does not exist.",
      hint: "Correct it, or put it in quotes if it is text.",
    });
  }
  if (scalar.anchor && !source) {
    file.warn("ambiguous-value", start, {
      message: "The value starts with &, which makes it the name of an anchor, and reads as null.",
      hint: "Put it in quotes if it is text.",
    });
  }
  warnOfOverflow(file, range[0], value, source);
  const node: ScalarNode = { kind: "scalar", value, raw: source, ...file.position(start) };
  addMisreads(node, tagInValue(source, COMMENT_AFTER_SPACE));
  return node;
}
