// Reads one config file into nodes: picks its format, decodes it, parses it, and gives each
// comment to its key. The generator and the deployed app both read files through here.

import type { Issue } from "../core/internal.js";
import { readByContent } from "./detect.js";
import { attachComments } from "./read/comments.js";
import type { Format } from "./read/custom.js";
import { decode } from "./read/decode.js";
import { FileText } from "./read/file-text.js";
import type { CommentLine, TableNode } from "./read/node.js";
import { refuseConflict } from "./read/paste-errors.js";
import { formatNamed, formatOfFile } from "./table.js";

export type { Format };

export interface ParsedFile {
  root: TableNode;
  warnings: Issue[];
  /** The comments that belong to no key. */
  looseComments?: CommentLine[];
}

export interface ParseOptions {
  /** The name used in issues. Its extension picks the format. */
  file: string;
  /** A format's name, which wins over the extension. */
  format?: string | undefined;
  /** The user's own formats, which win over the built-in ones. */
  formats?: readonly Format[] | undefined;
}

/** Reads one file. The result is a promise only for a format whose parser is asynchronous. */
export function parseFile(
  content: Uint8Array | string,
  { file: name, format: formatName, formats }: ParseOptions,
): ParsedFile | Promise<ParsedFile> {
  const format =
    formatName === undefined ? formatOfFile(name, formats) : formatNamed(formatName, name, formats);
  const text = decode(content, name);
  const file = new FileText(name, format?.forbidsLoneCr ? text : text.replaceAll("\r", "\n"));
  refuseConflict(file);
  const read = format ? format.read(file) : readByContent(file);
  function finish(root: TableNode): ParsedFile {
    return { root, looseComments: attachComments(file, root), warnings: file.warnings };
  }
  return read instanceof Promise ? read.then(finish) : finish(read);
}

/** Whether the name's extension, in any case, is that of a format. */
export function isConfigFile(name: string, formats?: readonly Format[]): boolean {
  return formatOfFile(name, formats) !== undefined;
}
