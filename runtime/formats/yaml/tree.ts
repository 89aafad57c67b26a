import { isAlias, isMap, isScalar, isSeq } from "yaml";
import type { Alias, ParsedNode, YAMLMap, YAMLSeq } from "yaml";
import { MAX_BYTES } from "../../core/internal.js";
import { claimOfItem, type Claim } from "../read/comments.js";
import type { FileText } from "../read/file-text.js";
import type { Node, TableNode } from "../read/node.js";
import { syntaxError } from "../read/paste-errors.js";
import { duplicateKey, emptyTable } from "../read/reader.js";
import { TOO_LONG, ValueBudget } from "../read/value-budget.js";
import { UNKNOWN_TAG } from "./errors.js";
import { CORE_TAG, toScalar } from "./scalar.js";

/** What an alias stands for, with the values and levels that it adds wherever it is used. */
interface Anchored {
  node: Node;
  size: number;
  height: number;
  characters: number;
}

/** Builds nodes from a YAML document. An alias shares its anchor's children and is never copied. */
export class YamlTreeBuilder {
  readonly claims: Claim[] = [];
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
    const [spent, deepest, before] = [this.#budget.spent, this.#deepest, this.#characters];
    this.#deepest = depth;
    const node = this.#build(source, depth, start);
    slot.anchored = {
      node,
      size: this.#budget.spent - spent,
      height: this.#deepest - depth,
      characters: this.#characters - before,
    };
    this.#deepest = Math.max(deepest, this.#deepest);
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
    return list.items.map((source) => {
      const item = this.toNode(source, depth + 1);
      const [start, end] = source.range;
      if (isMap(source) && source.flow) {
        this.claims.push(...claimOfItem(this.#file, item, { start, end }));
      }
      return item;
    });
  }

  #toTable(map: YAMLMap.Parsed, depth: number, tableStart: number): TableNode {
    const table = emptyTable(this.#file, tableStart);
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
      table.fields.set(name, node);
      this.claims.push({ node, start, end: endOfInline(value) });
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
