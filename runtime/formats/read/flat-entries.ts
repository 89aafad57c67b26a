import { MAX_DEPTH } from "../../core/internal.js";
import { attachComments, type Claim, type Span } from "./comments.js";
import type { FileText } from "./file-text.js";
import type { Node, TableNode } from "./node.js";
import { duplicateKey, emptyTable, type Tree } from "./reader.js";
import { ValueBudget } from "./value-budget.js";

/** A key's name, or the index of a list item. */
export type Step = string | number;

/** The index in `hosts[]`: whichever comes next. */
const NEXT = -1;

/** One line of a format that has only names and text. A section's header has no value. */
export interface FlatEntry extends Span {
  path: Step[];
  value?: string;
}

/** The paths of all entries, as a tree. */
interface PathTree {
  hasValue: boolean;
  children: Map<Step, PathTree> | undefined;
}

/** The steps of `db.hosts[0].name`. A name with an empty part, such as `.hidden`, stays whole. */
export function splitName(name: string, separator: string): Step[] {
  const parts = name.includes(separator) ? name.split(separator, MAX_DEPTH + 1) : [name];
  if (parts.includes("")) return [name];
  if (!name.includes("[")) return parts;
  return parts.flatMap((part) => {
    const [, list, index] = /^([^[]+)\[(\d{0,7})\]$/.exec(part) ?? [];
    return list ? [list, index ? Number(index) : NEXT] : [part];
  });
}

/** Nests entries by their paths. `comments` may still be filling while `source` is read. */
export function nestEntries(
  file: FileText,
  source: Iterable<FlatEntry>,
  comments: readonly Span[],
  separator: string,
): Tree {
  const entries = collect(file, source);
  const tree = pathTreeOf(file, entries);
  const root = emptyTable(file);
  const claims = entries.map((entry): Claim => {
    const path = avoidValues(file, entry, tree, separator);
    return {
      node: insert(file, root, path, entry),
      start: entry.start,
      end: entry.end,
    };
  });
  return { root, looseComments: attachComments(file, comments, claims) };
}

function collect(file: FileText, source: Iterable<FlatEntry>): FlatEntry[] {
  const budget = new ValueBudget(file);
  const entries: FlatEntry[] = [];
  for (const entry of source) {
    budget.spend(entry.start, entry.path.length);
    entries.push(entry);
  }
  return entries;
}

/** Checks the limits with the tables counted in, before any node is built. */
function pathTreeOf(file: FileText, entries: readonly FlatEntry[]): PathTree {
  const budget = new ValueBudget(file);
  const root: PathTree = { hasValue: false, children: undefined };
  for (const { path, value, start } of entries) {
    let tree = root;
    for (const step of path) {
      const children = (tree.children ??= new Map<Step, PathTree>());
      const known = step === NEXT ? undefined : children.get(step);
      tree = known ?? { hasValue: false, children: undefined };
      if (known) continue;
      budget.spend(start, path.length);
      children.set(step, tree);
    }
    tree.hasValue ||= value !== undefined;
  }
  return root;
}

/** With both `log = x` and `log.level = y`, `log` cannot be a table, so `log.level` stays one name. */
function avoidValues(
  file: FileText,
  { path, start }: FlatEntry,
  root: PathTree,
  separator: string,
): Step[] {
  let tree: PathTree | undefined = root;
  for (const [index, step] of path.slice(0, -1).entries()) {
    tree = tree?.children?.get(step);
    if (!tree?.hasValue) continue;
    const rest = path.slice(index);
    if (rest.some((part) => typeof part === "number")) break;
    const name = rest.join(separator);
    file.warn("ambiguous-value", start, {
      message: `${JSON.stringify(rest[0])} has a value of its own, so ${JSON.stringify(name)} is one key beside it.`,
      hint: "Rename one of them if you want them nested.",
    });
    return [...path.slice(0, index), name];
  }
  return path;
}

function insert(
  file: FileText,
  root: TableNode,
  path: readonly Step[],
  { value, start }: FlatEntry,
): Node {
  const position = file.position(start);
  let parent: Node = root;
  for (const [index, step] of path.entries()) {
    const next = path[index + 1];
    const known: Node | undefined = childOf(file, parent, step, start);
    let node: Node;
    if (typeof next === "number") node = { kind: "list", items: [], ...position };
    else if (next !== undefined || value === undefined) node = emptyTable(file, start);
    else node = { kind: "scalar", value, untyped: true, ...position };
    if (known && (known.kind !== node.kind || known.kind === "scalar")) {
      throw duplicateKey(file, start, path.slice(0, index + 1).join("."), known);
    }
    if (!known) {
      if (parent.kind === "list") parent.items.push(node);
      else if (parent.kind === "table") parent.fields.set(String(step), node);
    }
    // The comment on `hosts[] = a` is about the list.
    if (next === undefined && parent.kind === "list" && node.kind === "scalar") break;
    parent = known ?? node;
  }
  return parent;
}

function childOf(file: FileText, parent: Node, step: Step, start: number): Node | undefined {
  if (parent.kind === "table") return parent.fields.get(String(step));
  if (parent.kind === "list" && Number(step) <= parent.items.length)
    return parent.items[Number(step)];
  throw file.error("syntax", start, {
    message: "The list's index skips an item.",
    hint: "Number the items from 0, in order.",
  });
}
