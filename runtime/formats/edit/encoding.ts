// Decodes a file for editing, and encodes the edited text as the file was: with the same
// byte-order mark, encoding and line ends. `set` and `rename` both go through here.

import { decodeBytes, detectEncoding } from "../read/decode.js";

const BYTE_ORDER_MARK = "\uFEFF";
const LF_WITHOUT_CR = /(?<!\r)\n/;

export interface EditableFile {
  file: string;
  bytes: Uint8Array;
  /** Without a byte-order mark. Its lines end in LF, unless the file mixes line ends. */
  text: string;
  encode: (text: string) => Buffer;
}

/** Throws a `ConfigError` that names `file` if the bytes are neither UTF-8 nor UTF-16. */
export function decodeForEditing(bytes: Uint8Array, file: string): EditableFile {
  const encoding = detectEncoding(bytes);
  const decoded = decodeBytes(bytes, file);
  const mark = decoded.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK : "";
  const lineBreak = lineBreakOf(decoded);
  return {
    file,
    bytes,
    text: decoded.slice(mark.length).replaceAll(lineBreak, "\n"),
    encode(text) {
      const whole = mark + text.replaceAll("\n", lineBreak);
      const encoded = Buffer.from(whole, encoding === "utf-8" ? "utf8" : "utf16le");
      return encoding === "utf-16be" ? encoded.swap16() : encoded;
    },
  };
}

/** What every line ends in. For a file that mixes line ends it is LF, so that none is converted. */
function lineBreakOf(text: string): string {
  if (LF_WITHOUT_CR.test(text) || !text.includes("\r")) return "\n";
  return text.includes("\n") ? "\r\n" : "\r";
}
