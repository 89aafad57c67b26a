import { startsWith, type Path } from "../../core/internal.js";
import type { Entry, Outline, Token } from "../outline/scanner.js";
import { lineBefore, lineEnd } from "./splice.js";
import { lineStart, type TextEdit } from "./text-edits.js";

/** An entry without its name, ready to stand somewhere else. Its lines have lost their indentation. */
export interface Piece {
  /** The comment lines above it. */
  lead: string[];
  /** From the end of the name, so with its `:` or `=`. */
  value: string;
  /** The comment at the end of its last line, with the space before it. */
  trail: string;
}

/** The white space before an entry that starts its line. */
export function indentOf(text: string, { start }: Entry): string | undefined {
  const before = lineBefore(text, start);
  return before.trim() ? undefined : before;
}

/** What follows an entry that ends its line. */
export function tailOf(text: string, { end }: Entry): { comma: string; trail: string } | undefined {
  const match = /^([ \t]*,)?([ \t]*(?:(?:#|\/\/|\/\*).*)?)\r?$/.exec(
    text.slice(end, lineEnd(text, end)),
  );
  return match ? { comma: match[1] ?? "", trail: match[2]?.trimEnd() ?? "" } : undefined;
}

/** Where the comment lines right above an entry start. */
export function leadStart({ text, tokens }: Outline, entry: Entry): number {
  let start = lineStart(text, entry.start);
  for (const token of tokens
    .filter(({ kind, end }) => kind === "comment" && end <= entry.start)
    .reverse()) {
    const line = lineStart(text, token.start);
    if (!/^[ \t\r]*\n$/.test(text.slice(token.end, start)) || text.slice(line, token.start).trim())
      break;
    start = line;
  }
  return start;
}

/** The entries written right inside the table at `path`. */
export function childrenOf({ entries }: Outline, path: Path): Entry[] {
  return entries.filter(
    (each) =>
      each.style !== "header" &&
      each.path.length - each.names.length === path.length &&
      startsWith(each.path, path),
  );
}

/** Takes an entry out with its comments, and leaves the commas around it right. */
export function cut(outline: Outline, entry: Entry): { piece: Piece; edits: TextEdit[] } {
  const { text } = outline;
  const [indent, tail] = [indentOf(text, entry), tailOf(text, entry)];
  const dedent = (lines: string): string =>
    indent && outline.syntax !== "toml" ? lines.replaceAll(`\n${indent}`, "\n") : lines;
  const value = dedent(text.slice((entry.names.at(-1) as Token).end, entry.end));
  const comma = /^\s*,[ \t]*/.exec(text.slice(entry.end))?.[0] ?? "";
  const siblings = childrenOf(outline, entry.path.slice(0, -entry.names.length));
  const previous = siblings.findLast(({ end }) => end <= entry.start);
  const commaBefore =
    entry.style === "flow" && !comma && previous ? text.indexOf(",", previous.end) : -1;

  if (indent === undefined || !tail) {
    const start = commaBefore < 0 ? entry.start : commaBefore;
    return {
      piece: { lead: [], value, trail: "" },
      edits: [{ start, end: entry.end + comma.length, text: "" }],
    };
  }
  const start = leadStart(outline, entry);
  const lead = dedent(`\n${text.slice(start, lineStart(text, entry.start))}`)
    .split("\n")
    .slice(1, -1);
  const end = lineEnd(text, entry.end) + 1;
  // The blank line that set it apart goes with it.
  const isApart = /(^|\n\n)$/.test(text.slice(0, start));
  const blank = {
    before: isApart && start && end >= text.length ? 1 : 0,
    after: isApart && text[end] === "\n" ? 1 : 0,
  };
  return {
    piece: { lead, value, trail: tail.trail },
    edits: [
      { start: start - blank.before, end: end + blank.after, text: "" },
      ...(commaBefore < 0 ? [] : [{ start: commaBefore, end: commaBefore + 1, text: "" }]),
    ],
  };
}
