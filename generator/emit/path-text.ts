// File paths and other text, as messages and shell commands spell them.
import path from "node:path";

/** A file path with `/` between its parts, on Windows too. */
export function forwardSlashes(file: string): string {
  return file.replaceAll(path.sep, "/");
}

/** Single-quotes text for a POSIX shell: `it's` becomes `'it'\''s'`. */
export function shellQuote(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}
