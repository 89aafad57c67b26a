// The editor behind `set`, `saveValue`, `rename` and the language server's quick fixes. It changes
// only the text that it must, so comments and layout stay.
//
// This file renames, moves and removes. `insert.ts` adds entries and comments, `set-value.ts` sets
// a value, and `spell.ts` writes values in a format's syntax.
//
// An operation of one step returns edits, which a caller may apply together with others. One of
// several steps returns the new outline. None of them checks its result: the outline is tolerant
// and knows nothing of anchors, so a caller reads the new text back with the format's reader.

import { matches, type Path } from "../../core/internal.js";
import type { Entry, Outline, Token } from "../outline/outline.js";
import { scanOutline } from "../outline/scanner.js";
import { insertEntry, type EntryBody } from "./insert.js";
import { spellPath } from "./spell.js";
import { applyEdits, indentAt, lineBefore, type TextEdit } from "./text-edits.js";

export function edited({ syntax, text }: Outline, edits: readonly TextEdit[]): Outline {
  return scanOutline(syntax, applyEdits(text, edits));
}

/** Gives a key token a new name, or a value token new text, in the quotes that it had. */
export function replaceToken({ syntax }: Outline, token: Token, text: string): TextEdit {
  const spell = token.kind === "key" ? syntax.spellKey : syntax.spellText;
  return { start: token.start, end: token.end, text: spell(text, token.written) };
}

/** Moves an entry with its comments, so that `name`, one of its names, comes to stand at `to`. */
export function moveEntry(outline: Outline, entry: Entry, name: Token, to: Path): Outline {
  const { syntax } = outline;
  const target = [...to, ...(entry.names.at(-1) as Token).path.slice(name.path.length)];
  const parent = entry.parent as Entry;
  const isDottedKey = syntax.textOnly || parent.isHeader === true || entry.names.length > 1;
  const staysInSection =
    isDottedKey &&
    !outline.hasBraces(parent) &&
    matches(outline.closestEntry(target.slice(0, -1)).path, parent.path);
  // A header or a dotted key says by itself where it belongs, so only its names need to change.
  if (entry.isHeader || staysInSection) {
    const { start } = entry.names[0] as Token;
    const text = spellPath(syntax, to.slice(parent.path.length));
    return edited(outline, [{ start, end: name.end, text }]);
  }
  const withCopy = edited(outline, insertEntry(outline, target, bodyOf(outline, entry)));
  const original = withCopy.entries.find((each) => matches(each.path, entry.path));
  return original ? edited(withCopy, removeEntry(withCopy, original)) : withCopy;
}

/** An entry that shares its line with others has no comments of its own to take along. */
function hasOwnLines(outline: Outline, entry: Entry): boolean {
  return !lineBefore(outline.text, entry.start).trim() && outline.suffixOf(entry).endsLine;
}

function bodyOf(outline: Outline, entry: Entry): EntryBody {
  const { text, syntax } = outline;
  const dedent = (lines: string): string =>
    lines.replaceAll(`\n${indentAt(text, entry.start)}`, "\n");
  const written = text.slice(entry.names.at(-1)?.end, entry.end);
  // Formats with dotted keys do not nest by lines, so indentation inside a value is a part of it.
  const value = syntax.keySeparator ? written : dedent(written);
  if (!hasOwnLines(outline, entry)) return { commentsAbove: "", value, commentAfter: "" };
  const commentsAbove = dedent(text.slice(outline.startOfCommentsAbove(entry), entry.start));
  const commentAfter = outline.suffixOf(entry).text.replace(/^[ \t]*,/, "");
  return { commentsAbove: commentsAbove.trimStart(), value, commentAfter };
}

export function removeEntry(outline: Outline, entry: Entry): TextEdit[] {
  const { text, entries } = outline;
  const commaAfter = /^\s*,[ \t]*/.exec(text.slice(entry.end))?.[0] ?? "";
  const previous = entries.findLast(
    (each) => each.parent === entry.parent && each.end <= entry.start,
  );
  // The last entry in braces has no comma of its own, and takes the one before it instead.
  const takesCommaBefore = previous && !commaAfter && outline.hasBraces(entry.parent as Entry);
  const commaBefore = takesCommaBefore ? text.indexOf(",", previous.end) : undefined;
  if (!hasOwnLines(outline, entry)) {
    return [{ start: commaBefore ?? entry.start, end: entry.end + commaAfter.length, text: "" }];
  }
  let start = outline.startOfCommentsAbove(entry);
  let end = text.indexOf("\n", outline.suffixOf(entry).end) + 1 || text.length;
  // A blank line that set the entry apart goes with it: the one below, or at the end the one above.
  if (start === 0 || text.endsWith("\n\n", start)) {
    if (text[end] === "\n") end++;
    else if (end === text.length && start > 0) start--;
  }
  const edits = [{ start, end, text: "" }];
  if (commaBefore !== undefined) edits.push({ start: commaBefore, end: commaBefore + 1, text: "" });
  return edits;
}
