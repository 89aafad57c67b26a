import type { Span } from "../outline/scanner.js";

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
  return offset && text.lastIndexOf("\n", offset - 1) + 1;
}

/** The offset at which each line starts, by its number from 1. */
export function lineStarts(text: string): number[] {
  return [0, 0, ...[...text.matchAll(/\n/g)].map(({ index }) => index + 1)];
}
