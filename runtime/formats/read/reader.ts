import type { ConfigError } from "../../core/internal.js";
import type { FileText } from "./file-text.js";
import type { CommentLine, Node, TableNode } from "./node.js";

export interface Tree {
  root: TableNode;
  looseComments: CommentLine[];
}

/** A format as `parseFile` uses it. Extensions are in lower case, without the dot. */
export interface Reader {
  name: string;
  extensions: readonly string[];
  read(file: FileText): Tree | Promise<Tree>;
}

export function emptyTable(file: FileText, offset = 0): TableNode {
  return { kind: "table", fields: new Map(), ...file.position(offset) };
}

export function requireTable(file: FileText, root: Node): TableNode {
  if (root.kind === "table") return root;
  throw file.error("syntax", file.offset(root), {
    message: `The top level must be a table of keys, but is ${root.kind === "list" ? "a list" : "a single value"}.`,
    hint: "Put it under a key, or check the separator between the first key and its value.",
  });
}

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
