// The editor's operation that sets a value, and the spelling of the values that it writes.

import {
  children,
  formatPath,
  isContainer,
  isEmpty,
  isList,
  isTable,
  nest,
  startsWith,
  walk,
} from "../../core/internal.js";
import type { Path, Table } from "../../core/internal.js";
import type { Syntax } from "../format.js";
import type { Entry, Outline } from "../outline/outline.js";
import { splitName, type Step } from "../read/flat-entries.js";
import { edited, removeEntry } from "./editor.js";
import { insertEntry, spellPath } from "./insert.js";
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
  const spelled =
    syntax.nesting === "indentation" && !inBraces
      ? spellAfterBlockKey(outline, value)
      : syntax.assignment + spellInline(syntax, value);
  const body = { commentsAbove: "", value: spelled, commentAfter: "" };
  return edited(outline, insertEntry(outline, path, body));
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
    if (isContainer(part)) return;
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

/** A value on one line. Text keeps the quotes of `replaced`, the old value, where it can. */
function spellInline(syntax: Syntax, value: unknown, replaced?: string): string {
  if (typeof value === "string") return syntax.spellText(value, replaced);
  if (typeof value === "number") return spellNumber(syntax, value);
  if (isList(value)) return `[${value.map((item) => spellInline(syntax, item)).join(", ")}]`;
  if (!isTable(value)) return String(value);
  return isEmpty(value) ? "{}" : `{ ${spellPairs(syntax, value).join(", ")} }`;
}

/** Each key of a table with its value on one line. */
function spellPairs(syntax: Syntax, table: Table): string[] {
  return Object.entries(table).map(
    ([name, value]) => syntax.spellKey(name) + syntax.assignment + spellInline(syntax, value),
  );
}

function spellNumber({ nonFinite }: Syntax, value: number): string {
  if (nonFinite && Number.isNaN(value)) return nonFinite.nan;
  if (nonFinite && !Number.isFinite(value)) return (value < 0 ? "-" : "") + nonFinite.infinity;
  if (Object.is(value, -0)) return "-0.0";
  // Written out in digits, so large a number would read back as a bigint.
  return Math.abs(value) > Number.MAX_SAFE_INTEGER ? value.toExponential() : String(value);
}

/** For formats that nest by indentation: a table or list with a line for each key or item. */
function spellBlock(outline: Outline, value: unknown): string {
  if (!isContainer(value) || isEmpty(value)) return spellInline(outline.syntax, value);
  const lines = children(value).map(([step, child]) => {
    if (typeof step === "number")
      return `- ${indentFurtherLines(spellBlock(outline, child), "  ")}`;
    return outline.syntax.spellKey(step) + spellAfterBlockKey(outline, child);
  });
  return lines.join("\n");
}

/** What follows a key in a block. Tables go on lines of their own; a list of scalars does not. */
function spellAfterBlockKey(outline: Outline, value: unknown): string {
  const { syntax } = outline;
  const holdsKeys = isList(value) ? value.some(isTable) : isTable(value) && !isEmpty(value);
  if (!holdsKeys) return syntax.assignment + spellInline(syntax, value);
  const lines = `${syntax.assignment.trimEnd()}\n${spellBlock(outline, value)}`;
  return indentFurtherLines(lines, outline.indentUnit);
}
