// Reads one config file into nodes, in the format that its name, an option or its content tells. The
// generator and the deployed app both read files through here.

import { readByContent } from "./detect.js";
import type { Format } from "./read/custom.js";
import { openText, readNodes, type ParsedFile } from "./read/read-file.js";
import { formatNamed, formatOfFile, FORMATS } from "./table.js";

export type { Format, ParsedFile };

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
  const isUsersOwn = format !== undefined && !FORMATS.includes(format);
  return readNodes(openText(content, name, format, isUsersOwn), (file) =>
    format ? format.read(file) : readByContent(file),
  );
}

/** Whether the name's extension, in any case, is that of a format. */
export function isConfigFile(name: string, formats?: readonly Format[]): boolean {
  return formatOfFile(name, formats) !== undefined;
}
