// The steps of reading a file that are the same in every format. It imports no format, so that code
// which knows the one that it needs can load that one alone.

import type { Issue } from "../../core/internal.js";
import type { FileFormat } from "../format.js";
import { attachComments } from "./comments.js";
import { decode } from "./decode.js";
import { refuseEncryptedTable, refuseEncryptedText } from "./encrypted.js";
import { FileText } from "./file-text.js";
import type { CommentLine, TableNode } from "./node.js";
import { refuseConflict } from "./paste-errors.js";

export interface ParsedFile {
  root: TableNode;
  warnings: Issue[];
  /** The comments that belong to no key. */
  looseComments?: CommentLine[];
}

/**
 * Decodes a file, and refuses one that is encrypted or has a merge conflict. `mayDecrypt` is for a
 * format of the user's own, whose parser may take ciphertext.
 */
export function openText(
  content: Uint8Array | string,
  name: string,
  format: FileFormat | undefined,
  mayDecrypt = false,
): FileText {
  const text = decode(content, name);
  if (!mayDecrypt) refuseEncryptedText(text, name);
  const file = new FileText(name, format?.forbidsLoneCr ? text : text.replaceAll("\r", "\n"));
  refuseConflict(file);
  return file;
}

/** Parses the text with `read`, and gives each comment to its key. */
export function readNodes(
  file: FileText,
  read: FileFormat["read"],
): ParsedFile | Promise<ParsedFile> {
  function finish(root: TableNode): ParsedFile {
    refuseEncryptedTable(root, file.name);
    return { root, looseComments: attachComments(file, root), warnings: file.warnings };
  }
  const root = read(file);
  return root instanceof Promise ? root.then(finish) : finish(root);
}
