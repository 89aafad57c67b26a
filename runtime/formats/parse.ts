import { configError, type Issue } from "../core/internal.js";
import { readByContent } from "./detect.js";
import { dotenv } from "./dotenv/read.js";
import { hcl } from "./hcl/read.js";
import { ini } from "./ini/read.js";
import { json, json5, jsonc } from "./json/read.js";
import { properties } from "./properties/read.js";
import { attachToItems } from "./read/comments.js";
import { toReader, type Format } from "./read/custom.js";
import { decode } from "./read/decode.js";
import { FileText } from "./read/file-text.js";
import type { CommentLine, TableNode } from "./read/node.js";
import { refuseConflict } from "./read/paste-errors.js";
import type { Reader, Tree } from "./read/reader.js";
import { toml } from "./toml/read.js";
import { yaml } from "./yaml/read.js";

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

const BUILT_IN: readonly Reader[] = [yaml, toml, json, jsonc, json5, ini, properties, dotenv, hcl];

/** Reads one file. The result is a promise only for a format whose parser is asynchronous. */
export function parseFile(
  content: Uint8Array | string,
  { file: name, format, formats }: ParseOptions,
): ParsedFile | Promise<ParsedFile> {
  const readers = allReaders(formats);
  const reader =
    format === undefined ? readerForFile(name, readers) : readerNamed(format, name, readers);
  const text = decode(content, name);
  // TOML forbids a stray CR among LF line ends. Elsewhere it ends a line.
  const file = new FileText(name, reader === toml ? text : text.replaceAll("\r", "\n"));
  refuseConflict(file);
  const tree = reader ? reader.read(file) : readByContent(file);
  const finish = (read: Tree): ParsedFile => ({
    ...read,
    looseComments: attachToItems(read.root, read.looseComments),
    warnings: file.warnings,
  });
  return tree instanceof Promise ? tree.then(finish) : finish(tree);
}

/** Whether the name's extension, in any case, is that of a format. */
export function isConfigFile(name: string, formats?: readonly Format[]): boolean {
  return readerForFile(name, allReaders(formats)) !== undefined;
}

function allReaders(formats: readonly Format[] = []): Reader[] {
  return [...formats.map(toReader), ...BUILT_IN];
}

function readerForFile(path: string, readers: readonly Reader[]): Reader | undefined {
  const withSuffix = (name: string): Reader | undefined =>
    readers.find(({ extensions }) => extensions.some((end) => name.endsWith(`.${end}`)));
  const name = path.toLowerCase();
  // `.env.production` has its extension first.
  return (
    withSuffix(name) ?? (/(?:^|[\\/])\.env\.[^\\/]*$/.test(name) ? withSuffix(".env") : undefined)
  );
}

function readerNamed(format: string, file: string, readers: readonly Reader[]): Reader {
  const wanted = format.toLowerCase();
  const reader =
    readers.find(({ name }) => name.toLowerCase() === wanted) ??
    readers.find(({ extensions }) => extensions.includes(wanted));
  if (reader) return reader;
  const hint = `Use one of ${readers.map(({ name }) => name).join(", ")}, or add it with the formats option.`;
  throw configError("unknown-format", `There is no format ${JSON.stringify(format)}.`, {
    file,
    hint,
  });
}
