// What the flat formats (INI, properties, .env) share. Each has a name and some text on a line,
// and nests by a separator inside the name. A format only says how to read one line.

import { MAX_DEPTH } from "../../core/internal.js";
import { addComment } from "./comments.js";
import type { FileText, Span } from "./file-text.js";
import { addMisreads, duplicateKey, emptyTable } from "./node.js";
import type { Misread, Node, TableNode } from "./node.js";
import { skipSpace, ValueBudget } from "./scan.js";

/** A key's name, or the index of a list item. */
export type Step = string | number;

/** The index in `hosts[]`: whichever comes next. */
export const NEXT_INDEX = -1;

/** `hosts[0]` or `hosts[]`. */
const NAME_WITH_INDEX = /^([^[]+)\[(\d{0,7})\]$/;

/** What sets one flat format apart from the others. */
export interface FlatDialect {
  /** Nests the parts of a name. */
  keySeparator: string;
  /** Each of these characters starts a comment. The editor writes the first. */
  commentMarks: string;
  /** Reads the pair or header at `start`, with the lines that continue it, or throws. */
  readLine: (file: FileText, start: number) => FlatLine;
}

/** A name with its value, or a section's header, which has no value. */
export interface FlatLine extends Span {
  name: string;
  value?: string;
  /** The `origin` of the header `[remote "origin"]`. */
  label?: string | undefined;
  misreads?: Misread[] | undefined;
}

/** A line with its whole path, which starts with that of its section. */
interface FlatEntry extends Span {
  path: Step[];
  value: string | undefined;
  misreads: Misread[] | undefined;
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
    const [, list, index] = NAME_WITH_INDEX.exec(part) ?? [];
    if (!list) return [part];
    return [list, index ? Number(index) : NEXT_INDEX];
  });
}

export function readFlat(file: FileText, dialect: FlatDialect): TableNode {
  const entries = readEntries(file, dialect);
  const tree = pathTreeOf(file, entries);
  const root = emptyTable(file);
  for (const entry of entries) {
    const path = pathBesideValues(file, entry, tree, dialect.keySeparator);
    const node = insert(file, root, path, entry);
    file.commentOwners.push({ node, start: entry.start, end: entry.end });
  }
  return root;
}

/** Yields one line at a time, so that the limits can stop a huge file early. */
export function* flatLines(file: FileText, dialect: FlatDialect): Generator<FlatLine> {
  const { text } = file;
  let start = skipSpace(text, 0);
  while (start < text.length) {
    const isComment = dialect.commentMarks.includes(text.charAt(start));
    const line = isComment ? undefined : dialect.readLine(file, start);
    const end = line?.end ?? file.lineEnd(start);
    if (line) yield line;
    else addComment(text, file.comments, { start, end });
    start = skipSpace(text, end);
  }
}

function readEntries(file: FileText, dialect: FlatDialect): FlatEntry[] {
  const budget = new ValueBudget(file);
  const entries: FlatEntry[] = [];
  let section: Step[] = [];
  for (const { name, value, label, misreads, start, end } of flatLines(file, dialect)) {
    let path = splitName(name, dialect.keySeparator);
    if (label !== undefined) path.push(label);
    if (value === undefined) section = path;
    else if (section.length) path = section.concat(path);
    budget.spend(start, path.length);
    entries.push({ path, value, misreads: misreads?.length ? misreads : undefined, start, end });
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
      const known = step === NEXT_INDEX ? undefined : children.get(step);
      tree = known ?? { hasValue: false, children: undefined };
      if (known) continue;
      budget.spend(start, path.length);
      children.set(step, tree);
    }
    tree.hasValue ||= value !== undefined;
  }
  return root;
}

/**
 * With both `log = x` and `log.level = y`, `log` cannot be a table, so `log.level` stays one name.
 */
function pathBesideValues(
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

/** Adds the entry with the tables and lists above it. Returns the node that gets its comments. */
function insert(
  file: FileText,
  root: TableNode,
  path: readonly Step[],
  { value, misreads, start }: FlatEntry,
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
    addMisreads(node, misreads);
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
