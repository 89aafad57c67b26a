// Turns the bytes of a file into text, or says why they are not text.

import { configError, MAX_BYTES, type ConfigError } from "../../core/internal.js";
import { refuseEncryptedBytes } from "./encrypted.js";

type Encoding = "utf-8" | "utf-16le" | "utf-16be" | "utf-32";

export function fileTooLarge(file: string): ConfigError {
  const message = `The file is larger than the limit of ${MAX_BYTES / 2 ** 20} MiB.`;
  return configError("limit", message, { file, hint: "Split it, or move data out." });
}

/** The text of a file, without byte-order mark, and with CRLF (or CR throughout) as LF. */
export function decode(content: Uint8Array | string, file: string): string {
  if (isTooLarge(content)) throw fileTooLarge(file);
  const text = typeof content === "string" ? content : decodeBytes(content, file);
  const nul = text.indexOf("\0");
  if (nul >= 0) {
    // A caller may have read an encrypted file as text.
    refuseEncryptedBytes(new TextEncoder().encode(text.slice(0, 64)), file);
    const message = "The file holds a NUL character, so it is binary or in an unknown encoding.";
    throw encodingError(message, file, text.slice(0, nul));
  }
  const unmarked = text.replace(/^\uFEFF/, "");
  // A file that was converted to CRLF twice has two CRs before each LF.
  return unmarked.replace(unmarked.includes("\n") ? /\r\r?\n/g : /\r/g, "\n");
}

function isTooLarge(content: Uint8Array | string): boolean {
  if (content.length > MAX_BYTES) return true;
  // A UTF-16 unit takes at most three bytes.
  if (typeof content !== "string" || content.length * 3 <= MAX_BYTES) return false;
  return new TextEncoder().encode(content).length > MAX_BYTES;
}

/** The exact text, with its byte-order mark and line ends. */
export function decodeBytes(bytes: Uint8Array, file: string): string {
  refuseEncryptedBytes(bytes, file);
  const encoding = detectEncoding(bytes);
  if (encoding === "utf-32") {
    throw encodingError("The file is UTF-32 or binary, which is not read.", file, "");
  }
  try {
    return new TextDecoder(encoding, { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    const message =
      encoding === "utf-8"
        ? "The file is not valid UTF-8. It may use a legacy code page, such as Windows-1252."
        : "The file starts as UTF-16, but is not valid UTF-16.";
    throw encodingError(message, file, validStart(bytes, encoding));
  }
}

/**
 * Tells the encoding by the byte-order mark, or else by the zero bytes of a first character that is
 * ASCII.
 */
export function detectEncoding([first, second, third, fourth]: Uint8Array): Encoding {
  const littleEndian = (first === 0xff && second === 0xfe) || second === 0;
  if ((first === 0 && second === 0) || (littleEndian && third === 0 && fourth === 0)) {
    return "utf-32";
  }
  if (littleEndian) return "utf-16le";
  return (first === 0xfe && second === 0xff) || first === 0 ? "utf-16be" : "utf-8";
}

/** The text before the first bad byte. A file may spell U+FFFD itself, so that proves nothing. */
function validStart(bytes: Uint8Array, encoding: Encoding): string {
  const text = new TextDecoder(encoding, { ignoreBOM: true }).decode(bytes);
  if (encoding !== "utf-8") return text.slice(0, text.indexOf("\uFFFD"));
  const repaired = new TextEncoder().encode(text);
  const end = repaired.findIndex((byte, index) => byte !== bytes[index]);
  return new TextDecoder().decode(bytes.subarray(0, end), { stream: true });
}

/** `before` is the text up to the place of the error. */
function encodingError(message: string, file: string, before: string): ConfigError {
  const lines = before.split(/\r\n?|\n/);
  const place = { file, line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 };
  return configError("encoding", message, { ...place, hint: "Save the file as UTF-8." });
}
