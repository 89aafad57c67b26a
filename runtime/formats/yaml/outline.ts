// The outline of YAML's indented blocks. The scanner itself handles what stands in brackets.

import { MAX_DEPTH, type Path } from "../../core/internal.js";
import { lineBefore } from "../edit/text-edits.js";
import type { TokenPatterns } from "../format.js";
import type { Entry, Token } from "../outline/outline.js";
import { anyOf, DOUBLE_QUOTED, isQuoted } from "../outline/quotes.js";
import { BLANKS, type Scanner } from "../outline/scanner.js";

const SINGLE_QUOTED = /'[^'\r\n]*(?:''[^'\r\n]*)*'?/y;
/** Quoted text whose further lines are indented. Its closing quote must end the value. */
const DOUBLE_QUOTED_LINES = /"[^"\\\n]*(?:(?:\\.|\\\r?\n|\n(?=\s))[^"\\\n]*)*"(?=\s|[,\]}]|$)/;
const SINGLE_QUOTED_LINES = /'[^'\n]*(?:(?:''|\n(?=\s))[^'\n]*)*'(?=\s|[,\]}]|$)/;
const QUOTED = anyOf(DOUBLE_QUOTED_LINES, SINGLE_QUOTED_LINES, DOUBLE_QUOTED, SINGLE_QUOTED);

/** Unquoted text, up to a comment or the end of its line. */
const PLAIN = /[^\s#][^\r\n]*?(?=[ \t]+#|[ \t]*(?:[\r\n]|$))/y;
/** Inside brackets, it also ends at a comma, a bracket, or a colon with a space after it. */
const FLOW_PLAIN = /(?:[^\s,[\]{}:]|:(?![\s,[\]{}]|$)|[ \t]+(?=[^\s#,[\]{}:]))+/y;
/** It may go on over further lines, as long as none of them is a key. */
const FLOW_PLAIN_LINES = new RegExp(
  String.raw`${FLOW_PLAIN.source}(?:[ \t\r]*\n\s*(?![#\s])${FLOW_PLAIN.source}(?=[ \t]*[,\]}\r\n]))*`,
);

/** A quoted or plain name with a colon after it. */
const BLOCK_KEY =
  /(?:"(?:[^"\\\r\n]|\\.)*"|'(?:[^'\r\n]|'')*'|[^\s"'[{#|>](?:[^\s:]|:(?=\S)|[ \t]+(?=[^\s#:]))*)(?=[ \t]*:(?:\s|$))/y;
const DASH = /-(?=\s|$)/y;
/** The `|` or `>` that starts a block of text, with options as in `|2+`; or any other scalar. */
const BLOCK_VALUE = anyOf(/[|>][\d+-]*/, QUOTED, PLAIN);
const ANCHOR_AND_TAG = /[&!]\S*(?:[ \t]+[&!]\S*)?/y;
const DOCUMENT_MARK_OR_DIRECTIVE = /(?:---|\.\.\.)(?=\s|$)|%.*/y;
const WORD_ALONE_ON_LINE = /[^\s"'[{|>]+[ \t]*(?:#.*)?(?:\s*\n *|$)/y;
const BLANK_LINES = /(?:[ \t]*\r?\n *(?=\r?\n))+/y;

export const YAML_PATTERNS: TokenPatterns = {
  comment: /#[^\r\n]*/y,
  key: anyOf(DOUBLE_QUOTED, SINGLE_QUOTED, FLOW_PLAIN),
  value: anyOf(QUOTED, FLOW_PLAIN_LINES),
  // Anchors, tags, and the `?` of an explicit key.
  prefix: /(?:[&!][^\s,[\]{}]*[ \t]*|\?[ \t]+)+/y,
  pairAsItem: /(?:"[^"\n]*"|[^\s"'[\]{},]+):\s/y,
};

export function outlineYaml(scanner: Scanner): void {
  let last = scanner.root;
  scanner.untilEnd(() => {
    if (scanner.column === 0 && scanner.take(DOCUMENT_MARK_OR_DIRECTIVE)) return;
    last = scanLine(scanner, enclosingEntry(scanner, last));
  });
}

/** The key or dash that the line here is indented under: `entry`, or one of those around it. */
function enclosingEntry(scanner: Scanner, entry: Entry): Entry {
  const indent = scanner.column - scanner.columnOf(entry);
  // A list's dashes may stand in the column of its key.
  const isItsList = indent === 0 && entry.names.length > 0 && scanner.peek(DASH) !== undefined;
  return indent > 0 || isItsList || !entry.parent ? entry : enclosingEntry(scanner, entry.parent);
}

/**
 * Takes a line's dashes, key and value. Returns the last entry that it opened, or else `parent`.
 */
function scanLine(scanner: Scanner, parent: Entry): Entry {
  let entry = parent;
  function open(start: number, path: Path, names: Token[]): void {
    entry.valueStart ??= start;
    entry = scanner.addEntry(entry, start, path, names);
    scanner.take(BLANKS);
  }

  while (entry.path.length < MAX_DEPTH && scanner.take(DASH)) {
    open(scanner.at - 1, scanner.addItem(entry.path), []);
  }
  const start = scanner.at;
  skipAnchor(scanner, entry);
  // In the explicit form, `? key` has its colon on the next line.
  const isExplicit = scanner.take(/\?[ \t]+/y) !== undefined;
  const name = scanner.token(
    "key",
    scanner.pathInside(entry),
    isExplicit ? BLOCK_VALUE : BLOCK_KEY,
  );
  if (name) {
    scanner.take(/\s*:/y);
    open(start, name.path, [name]);
    // What follows that colon is like a line of its own, and may start with a key or a dash.
    if (isExplicit) return entry;
    skipAnchor(scanner, entry);
  }
  if (entry === parent && isUnfinishedKey(scanner, entry)) scanner.token("key", entry.path, PLAIN);
  else scanValue(scanner, entry);
  return entry;
}

/** An anchor or tag is a part of its entry, even with no value after it. */
function skipAnchor(scanner: Scanner, entry: Entry): void {
  if (scanner.take(ANCHOR_AND_TAG)) scanner.extend(entry);
  scanner.take(BLANKS);
}

/**
 * A word alone on its line is a key with no colon yet, unless it is all that stands below its key.
 */
function isUnfinishedKey(scanner: Scanner, parent: Entry): boolean {
  const line = scanner.peek(WORD_ALONE_ON_LINE);
  if (!line) return false;
  if (parent.valueStart !== undefined || parent === scanner.root) return true;
  const next = scanner.at + line.length;
  const isKeyNext = /^\S+:(\s|$)/.test(scanner.text.slice(next, next + 200));
  return isKeyNext && lineBefore(scanner.text, next).length > scanner.columnOf(parent);
}

/** Takes the value that starts here, if any, with the lines that continue it. */
function scanValue(scanner: Scanner, entry: Entry): void {
  const column = scanner.columnOf(entry);
  if (/[[{]/.test(scanner.next)) {
    scanner.leavesBrackets = () => scanner.column <= column && !/[\]}]/.test(scanner.next);
    scanner.value(entry);
    return;
  }
  const first = scanner.token("value", entry.path, BLOCK_VALUE);
  if (!first) return;
  entry.valueStart ??= first.start;
  scanner.extend(entry);
  scanner.skip(BLANKS);
  if (/^[|>]/.test(first.written)) scanTextBlock(scanner, entry, first.written);
  else if (!isQuoted(first.written)) scanFurtherLines(scanner, entry, column + 1, PLAIN);
}

/** The header gives the indentation of the text, or else its first line does. */
function scanTextBlock(scanner: Scanner, entry: Entry, header: string): void {
  const column = scanner.columnOf(entry);
  const given = Number(/\d/.exec(header)?.[0] ?? 0);
  const indent = given ? column + given : Math.max(nextIndent(scanner), column + 1);
  scanFurtherLines(scanner, entry, indent, /[^\r\n]*\S/y);
  // With `+`, the blank lines at the end are a part of the value.
  if (header.includes("+") && scanner.take(BLANK_LINES)) scanner.extend(entry);
}

/** Takes a value token from each line that is indented by at least `indent`. */
function scanFurtherLines(scanner: Scanner, entry: Entry, indent: number, pattern: RegExp): void {
  while (nextIndent(scanner) >= indent) {
    scanner.take(/\s+/y);
    if (!scanner.token("value", entry.path, pattern)) return;
    scanner.extend(entry);
  }
}

/** The indentation of the next line that is not blank, or -1 if this line is not finished. */
function nextIndent(scanner: Scanner): number {
  const space = scanner.peek(/\s*\n *(?=\s*\S)/y);
  return space === undefined ? -1 : lineBefore(space, space.length).length;
}
