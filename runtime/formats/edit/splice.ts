import type { Path } from "../../core/internal.js";

/** Gives `text` with `value` at `path`, and all else as it was; undefined if it cannot. */
export type Editor = (text: string, path: Path, value: unknown) => string | undefined;

export type Range = readonly [start: number, end: number, ...more: number[]];

export function splice(text: string, [start, end]: Range, replacement: string): string {
  return text.slice(0, start) + replacement + text.slice(end);
}

export function lineEnd(text: string, offset: number): number {
  return offset + text.slice(offset).search(/\r?\n|$/);
}

/** What stands before `offset` on its line. */
export function lineBefore(text: string, offset: number): string {
  return text.slice(text.slice(0, offset).lastIndexOf("\n") + 1, offset);
}

export function indentAt(text: string, offset: number): string {
  return /^[ \t]*/.exec(lineBefore(text, offset))?.[0] ?? "";
}

/** One level of the file's indentation. */
export function indentUnit(text: string): string {
  return /^[ \t]+(?=[^\s#*/-])/m.exec(text)?.[0] ?? "  ";
}

/** Adds lines below the one that holds `offset`, so that a comment at its end stays there. */
export function insertBelow(text: string, offset: number, lines: string): string {
  const end = lineEnd(text, offset);
  return splice(text, [end, end], `\n${lines}`);
}

export function append(text: string, lines: string): string {
  return `${text}${/(^|\n)$/.test(text) ? "" : "\n"}${lines}\n`;
}

/** Adds a member to a table in braces, after the member `last`. */
export function addMember(
  text: string,
  braces: Range,
  last: Range | undefined,
  member: string,
): string {
  const [open, close] = [braces[0] + 1, braces[1] - 1];
  if (!last) {
    if (text.slice(open, close).trim()) return splice(text, [close, close], ` ${member} `);
    return splice(text, [open, close], ` ${member} `);
  }
  const end = last[1];
  // JSON's comments that start on the last member's line are its own, however far they reach.
  const tail = /^(?:[ \t,]*\/\*[^]*?\*\/)*/.exec(text.slice(end, close))?.[0] ?? "";
  const after = end + tail.length;
  const rest = text.slice(end, close).replace(/\/\*[^]*?\*\//g, "");
  const hasComma = /^[ \t]*,/.test(rest);
  if (lineEnd(text, after) > close) {
    const separator = tail && hasComma && !/^[ \t]*,/.test(text.slice(after)) ? "\n" : ", ";
    return splice(text, [after, after], separator + member);
  }
  const longer = insertBelow(text, after, indentAt(text, last[0]) + member + (hasComma ? "," : ""));
  return hasComma ? longer : splice(longer, [end, end], ",");
}
