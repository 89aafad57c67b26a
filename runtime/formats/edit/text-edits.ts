// Edits to text by offset, and the line arithmetic that goes with them. A line ends in LF or CRLF.

import type { Span } from "../read/file-text.js";

/** Replaces a stretch of the original text. */
export interface TextEdit extends Span {
  text: string;
}

/** An edit that overlaps an earlier one is left out: one place may be found by several routes. */
export function applyEdits(text: string, edits: readonly TextEdit[]): string {
  let result = "";
  let at = 0;
  for (const edit of edits.toSorted((a, b) => a.start - b.start || b.end - a.end)) {
    if (edit.start < at) continue;
    result += text.slice(at, edit.start) + edit.text;
    at = edit.end;
  }
  return result + text.slice(at);
}

export function insertion(at: number, text: string): TextEdit {
  return { start: at, end: at, text };
}

export function lineStart(text: string, offset: number): number {
  return offset === 0 ? 0 : text.lastIndexOf("\n", offset - 1) + 1;
}

/** The offset of the line break at or after `offset`, or the end of the text. */
export function lineEnd(text: string, offset: number): number {
  return offset + text.slice(offset).search(/\r?\n|$/);
}

/** What stands before `offset` on its line. */
export function lineBefore(text: string, offset: number): string {
  return text.slice(lineStart(text, offset), offset);
}

/** The indentation of the line that holds `offset`. */
export function indentAt(text: string, offset: number): string {
  return /^[ \t]*/.exec(lineBefore(text, offset))?.[0] ?? "";
}

/** Indents each line but the first, which continues a line of the file. Blank lines stay empty. */
export function indentFurtherLines(text: string, indent: string): string {
  return text.replace(/\n(?![\r\n])/g, `\n${indent}`);
}
