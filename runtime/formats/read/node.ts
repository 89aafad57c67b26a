// The tree that every format is read into: values with their positions and comments.

import type { ConfigError, IssueCode } from "../../core/internal.js";
import type { FileText, Position } from "./file-text.js";

/** One line of a comment, without its marker (`#`, `//`, a leading `*`) or outer white space. */
export interface CommentLine {
  text: string;
  line: number;
}

/** Why a valid value is hardly read as its writer meant. No field may quote the value. */
export interface Misread {
  code: IssueCode;
  /** The rest of a sentence that starts with the key. */
  problem: string;
  hint: string;
  /** The tag that it is about. */
  subject?: string;
  /** The name to show in place of the key's own, if that holds a value. */
  name?: string;
  /** Set if it holds only where placeholders are resolved (true), or only where they are not. */
  interpolate?: boolean | undefined;
}

/** The position is where the key starts, or for a list item its value. */
interface Located extends Position {
  /** The comment lines right above the key, then the one at the end of its line. */
  comments?: CommentLine[];
  /** In YAML, the node that this one is an alias of, or that it replaces after `<<`. */
  like?: Node;
}

export interface TableNode extends Located {
  kind: "table";
  fields: Map<string, Node>;
}

interface ListNode extends Located {
  kind: "list";
  items: Node[];
}

export interface ScalarNode extends Located {
  kind: "scalar";
  /** A `bigint` only for an integer that a number would round. Dates and times are ISO text. */
  value: string | number | bigint | boolean | null;
  /** How an unquoted value was spelled: `1.10`, `0755`, `off`, or `""` for a bare YAML `key:`. */
  raw?: string;
  /** Text from a format without types (INI, properties, .env): it takes its key's type. */
  untyped?: true;
  /** What its reader saw in the way it is written, the gravest first. */
  misreads?: Misread[];
}

/** A value as read from a file, in any format. */
export type Node = TableNode | ListNode | ScalarNode;

/** The node of a table's key or a list's item. */
export function childNode(node: Node | undefined, step: string | number): Node | undefined {
  if (node?.kind === "table") return node.fields.get(String(step));
  return node?.kind === "list" ? node.items[+step] : undefined;
}

/** The value of a node that holds text. */
export function textOf(node: Node | undefined): string | undefined {
  return node?.kind === "scalar" && typeof node.value === "string" ? node.value : undefined;
}

/** Most values have none, and then get no list. */
export function addMisreads(node: Node, misreads: readonly Misread[] | undefined): void {
  if (node.kind === "scalar" && misreads?.length) (node.misreads ??= []).push(...misreads);
}

export function emptyTable(file: FileText, offset = 0): TableNode {
  return { kind: "table", fields: new Map(), ...file.position(offset) };
}

/** Refuses a file whose top level is a list or a single value. */
export function requireTable(file: FileText, root: Node): TableNode {
  if (root.kind === "table") return root;
  throw file.error("syntax", file.offset(root), {
    message: `The top level must be a table of keys, but is ${root.kind === "list" ? "a list" : "a single value"}.`,
    hint: "Put it under a key, or check the separator between the first key and its value.",
  });
}

/** The error for a key at `offset` that `first` has set already. */
export function duplicateKey(
  file: FileText,
  offset: number,
  key: string,
  first: Node,
): ConfigError {
  return file.error("duplicate-key", offset, {
    message: `The key ${JSON.stringify(key)} is given twice, first on line ${first.line}.`,
    hint: "Keep one of them.",
  });
}
