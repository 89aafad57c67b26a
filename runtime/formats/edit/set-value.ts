// The editor's operation that sets a value.

import { formatPath, isList, isTable, nest, startsWith, walk } from "../../core/internal.js";
import type { Path } from "../../core/internal.js";
import type { Entry, Outline } from "../outline/outline.js";
import { splitName, type Step } from "../read/flat-entries.js";
import { edited, removeEntry } from "./editor.js";
import { insertEntry } from "./insert.js";
import { spellAfterBlockKey, spellBlock, spellInline, spellPairs, spellPath } from "./spell.js";
import { indentFurtherLines, insertion, lineEnd, type TextEdit } from "./text-edits.js";

/** Puts `value` at `path`, in place of the old value or as a new entry. */
export function setValue(outline: Outline, path: Path, value: unknown): Outline {
  const { syntax } = outline;
  if (syntax.textOnly) return setLines(outline, path, value);
  const sections = outline.entries.filter((each) => each.isHeader && startsWith(each.path, path));
  if (sections.length) return replaceSections(outline, sections, path, value);
  return setEntry(outline, path, value);
}

function setEntry(outline: Outline, path: Path, value: unknown): Outline {
  const { syntax } = outline;
  const entry = outline.closestEntry(path);
  const rest = path.slice(entry.path.length);
  const inBraces = outline.hasBraces(entry);
  const hasKeys = outline.childrenOf(entry).some(({ names }) => names.length > 0);
  const isTableEntry = entry === outline.root || entry.isHeader === true || inBraces || hasKeys;
  if (!rest.length || !isTableEntry) {
    return edited(outline, [replaceValue(outline, entry, nest(rest, value))]);
  }
  // Without dotted keys, the tables on the way that the file lacks are a part of the new value.
  const keyLength = syntax.keySeparator ? path.length : entry.path.length + 1;
  const whole = nest(path.slice(keyLength), value);
  const spelled =
    syntax.nesting === "indentation" && !inBraces
      ? spellAfterBlockKey(outline, whole)
      : syntax.assignment + spellInline(syntax, whole);
  const body = { commentsAbove: "", value: spelled, commentAfter: "" };
  return edited(outline, insertEntry(outline, path.slice(0, keyLength), body));
}

function replaceValue(outline: Outline, entry: Entry, value: unknown): TextEdit {
  const { text, syntax } = outline;
  const { valueStart: start, end } = entry;
  if (start === undefined) {
    // The key has no value yet, and may even lack its `:` or `=`.
    const space = syntax.assignment.endsWith(" ") && text[end - 1] !== " " ? " " : "";
    const gap = end === entry.names.at(-1)?.end ? syntax.assignment : space;
    return insertion(end, gap + spellInline(syntax, value));
  }
  const [firstChild] = outline.childrenOf(entry);
  const isInBrackets = text[entry.parent?.valueStart ?? -1] === "[";
  if (firstChild?.start === start && !isInBrackets) {
    // An indented block stays one. A list may stand in its key's column, but no other value may.
    const lines = spellBlock(outline, value);
    const column = outline.columnOf(firstChild);
    const shift = column === outline.columnOf(entry) && !lines.startsWith("- ") ? "  " : "";
    const block = shift + indentFurtherLines(lines, " ".repeat(column) + shift);
    return { start, end: lineEnd(text, end), text: block };
  }
  // A block of text has its comment on its first line, as in `key: | # comment`.
  const [comment] = firstChild ? [] : outline.commentsWithin(start, lineEnd(text, start));
  const kept = comment && comment.start < end ? ` ${comment.written}` : "";
  return { start, end, text: spellInline(syntax, value, text.slice(start, end)) + kept };
}

/** A list that is written as `[[name]]` sections gets new ones, where the first one stood. */
function replaceSections(outline: Outline, old: Entry[], path: Path, value: unknown): Outline {
  const { syntax } = outline;
  if (!isList(value) || !value.length || !value.every(isTable)) {
    return setEntry(removeAll(outline, old), path, value);
  }
  const header = `[[${spellPath(syntax, path)}]]`;
  const text = value.map((item) => [header, ...spellPairs(syntax, item)].join("\n")).join("\n\n");
  const { start, end } = old[0] as Entry;
  const rest = removeAll(outline, old.slice(1));
  return edited(rest, [{ start, end: lineEnd(rest.text, end), text }]);
}

/** Where there are no brackets, each scalar of a list has a line. Lines that are left over go. */
function setLines(outline: Outline, keyPath: Path, value: unknown): Outline {
  const { keySeparator = "" } = outline.syntax;
  // Beside `log = x`, the reader keeps `log.level` as one name, but the outline splits every name.
  const isInOutline = outline.entries.some((entry) => startsWith(entry.path, keyPath));
  const split = (step: Step): Path =>
    typeof step === "string" ? splitName(step, keySeparator) : [step];
  const path = isInOutline ? keyPath : keyPath.flatMap(split);
  const written = new Set<string>();
  let result = outline;
  const setLine = (part: unknown, partPath: Path): void => {
    if (typeof part !== "string") return;
    result = setEntry(result, partPath, part);
    written.add(formatPath(partPath));
  };
  walk(value, setLine, path);
  const isLeftOver = (entry: Entry): boolean =>
    startsWith(entry.path, path) && !written.has(formatPath(entry.path));
  return removeAll(result, result.entries.filter(isLeftOver));
}

/** Goes from last to first, so that the offsets of the entries still to go stay right. */
function removeAll(outline: Outline, entries: readonly Entry[]): Outline {
  return entries.reduceRight((rest, entry) => edited(rest, removeEntry(rest, entry)), outline);
}
