// Adds an entry to a file, for a new key and for a moved one alike. It becomes the last entry of
// its table, in the style of its neighbours. Tables on the way that the file lacks are added too.

import { startsWith, type Path } from "../../core/internal.js";
import type { Entry, Outline } from "../outline/outline.js";
import { spellPath } from "./spell.js";
import { indentAt, indentFurtherLines, insertion, lineBefore, lineEnd } from "./text-edits.js";
import type { TextEdit } from "./text-edits.js";

/** Only indentation, or the dashes of list items. */
export const BEFORE_FIRST_KEY_OF_LINE = /^[\s-]*$/;
/** A blank line before a top-level key. */
const SPACED_OUT = /\n\n\S/;

/** An entry without its key, ready to be inserted. Its lines have lost their indentation. */
export interface EntryBody {
  /** The comment lines above the key, each with its line break. */
  commentsAbove: string;
  /** All from the end of the key to the end of the value, so with the `:` or `=`. */
  value: string;
  /** The comment at the end of its last line, with the space before it. */
  commentAfter: string;
}

export function insertEntry(outline: Outline, path: Path, body: EntryBody): TextEdit[] {
  const { text, syntax, root } = outline;
  const table = outline.closestEntry(path.slice(0, -1));
  if (outline.hasBraces(table)) return insertInBraces(outline, table, path, body);
  if (syntax.keySeparator) return [insertDottedKey(outline, table, path, body)];
  if (table === root && !outline.entries.length) {
    const inBraces = syntax.nesting === "braces";
    const entry = spellEntry(outline, path, body, "", inBraces);
    return [append(text, inBraces ? `{ ${entry} }` : entry)];
  }
  // The first key of a list item stands after the dash, so its column counts, not its indentation.
  const last = outline.childrenOf(table).at(-1);
  const indent = last
    ? " ".repeat(outline.columnOf(last))
    : indentAt(text, table.start) + outline.indentUnit;
  const entry = spellEntry(outline, path.slice(table.path.length), body, indent, false);
  const at = lineEnd(text, table.end);
  const followsText = text[at - 1] !== "\n";
  const isSetApart = table === root && followsText && entry.includes("\n") && SPACED_OUT.test(text);
  return [insertion(at, `${isSetApart ? "\n" : ""}\n${indent}${entry}`)];
}

/** Spells an entry whose key is `names`. Its first line is left for the caller to indent. */
function spellEntry(
  outline: Outline,
  names: Path,
  body: EntryBody,
  indent: string,
  inBraces: boolean,
): string {
  const { syntax } = outline;
  if (syntax.keySeparator || names.length === 1) {
    const key = indentFurtherLines(body.commentsAbove + spellPath(syntax, names), indent);
    const value = syntax.keySeparator ? body.value : indentFurtherLines(body.value, indent);
    return key + value + body.commentAfter;
  }
  // Without dotted keys, each name but the last opens a table.
  const key = spellPath(syntax, names.slice(0, 1)) + syntax.assignment;
  const deeper = indent + outline.indentUnit;
  const inner = spellEntry(outline, names.slice(1), body, deeper, inBraces);
  if (!inBraces) return `${key.trimEnd()}\n${deeper}${inner}`;
  return `${key}{\n${deeper}${inner}\n${indent}}`;
}

function insertInBraces(outline: Outline, table: Entry, path: Path, body: EntryBody): TextEdit[] {
  const { text } = outline;
  const last = outline.childrenOf(table).at(-1);
  const { valueStart: opening = 0 } = table;
  const suffix = last && outline.suffixOf(last);
  const outerIndent = indentAt(text, opening);
  const indent =
    last && suffix?.endsLine ? indentAt(text, last.start) : outerIndent + outline.indentUnit;
  const entry = spellEntry(outline, path.slice(table.path.length), body, indent, true);
  // Where the braces close on the same line, the entry joins that line if it can.
  const needsLines = body.commentsAbove || body.commentAfter || body.value.includes("\n");
  const oneLine = entry.replace(/\n\s*/g, " ");
  const inLine = needsLines ? `\n${indent}${entry}\n${outerIndent}` : ` ${oneLine}`;

  if (!last || !suffix) {
    // Blanks between the braces go; comments stay.
    const end = table.end - 1;
    const isBlank = !text.slice(opening + 1, end).trim();
    return [{ start: isBlank ? opening + 1 : end, end, text: `${inLine} ` }];
  }
  if (suffix.endsLine) {
    // The new last entry has a trailing comma if the old one had.
    const comma = suffix.hasComma && !body.commentAfter ? "," : "";
    const line = insertion(lineEnd(text, suffix.end), `\n${indent}${entry}${comma}`);
    return suffix.hasComma ? [line] : [insertion(last.end, ","), line];
  }
  // A comment after the comma would pass to the new key, if that followed on the same line.
  if (suffix.hasComma && !suffix.text.endsWith(",")) return [insertion(suffix.end, `\n${entry}`)];
  return [insertion(suffix.end, suffix.hasComma ? inLine : `,${inLine}`)];
}

/** Adds a line such as `b.c = 1` to `section`, or else a new section for it. */
function insertDottedKey(outline: Outline, section: Entry, path: Path, body: EntryBody): TextEdit {
  const { text, syntax, root } = outline;
  const depth = section.path.length;
  const headers = outline.entries.filter((entry) => entry.isHeader);
  const lines = outline.childrenOf(section).filter((entry) => !entry.isHeader);
  // The line whose key shares the most names with the new one, if any shares one.
  let relative: Entry | undefined;
  for (let shared = path.length - 1; shared > depth && !relative; shared--) {
    relative = lines.findLast((line) => startsWith(line.path, path.slice(0, shared)));
  }

  // A header can name the key's table, as far as no list lies on the way.
  const firstIndex = path.findIndex((step) => typeof step === "number");
  const table = path.slice(0, firstIndex < 0 ? -1 : firstIndex - 1);
  const isLikeOtherSections =
    section === root || headers.some((header) => startsWith(header.path, path.slice(0, depth + 1)));
  if (syntax.nesting === "sections" && table.length > depth && !relative && isLikeOtherSections) {
    const entry = spellEntry(outline, path.slice(table.length), body, "", false);
    return append(text, `[${spellPath(syntax, table)}]\n${entry}`);
  }

  const above = relative ?? lines.at(-1) ?? section;
  const indent = indentAt(text, above.start);
  const entry = spellEntry(outline, path.slice(depth), body, indent, false);
  if (above !== root) return insertion(lineEnd(text, above.end), `\n${indent}${entry}`);
  // The file's first top-level key must come before every header.
  if (headers[0]) return insertion(outline.startOfCommentsAbove(headers[0]), `${entry}\n\n`);
  return append(text, entry);
}

/** Adds lines at the end, after a blank line so that no comment above becomes theirs. */
function append(text: string, lines: string): TextEdit {
  const lineBreak = text === "" || text.endsWith("\n") ? "" : "\n";
  const blankLine = text.trim() && !text.endsWith("\n\n") ? "\n" : "";
  return insertion(text.length, `${lineBreak}${blankLine}${lines}\n`);
}

/** Adds a comment line right above an entry. Inside brackets, that may break the entry's line. */
export function addCommentAbove({ text, syntax }: Outline, entry: Entry, words: string): TextEdit {
  const before = lineBefore(text, entry.start);
  const indent = indentAt(text, entry.start);
  const comment = `${syntax.commentMark} ${words}\n`;
  if (BEFORE_FIRST_KEY_OF_LINE.test(before)) {
    return insertion(entry.start - before.length, indent + comment);
  }
  const start = entry.start - before.length + before.trimEnd().length;
  return { start, end: entry.start, text: indentFurtherLines(`\n${comment}`, `${indent}  `) };
}
