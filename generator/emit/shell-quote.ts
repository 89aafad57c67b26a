// Text as shell commands spell it.

/** Single-quotes text for a POSIX shell: `it's` becomes `'it'\''s'`. */
export function shellQuote(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}
