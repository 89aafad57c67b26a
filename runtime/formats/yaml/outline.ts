import { MAX_DEPTH, type Path } from "../../core/internal.js";
import type { Entry, Scanner } from "../outline/scanner.js";

/** A key or a dash, which holds the lines that are indented under it. */
interface Block {
  column: number;
  path: Path;
  entry?: Entry;
  items: number;
}

const KEY =
  /(?:"(?:[^"\\\r\n]|\\.)*"|'(?:[^'\r\n]|'')*'|[^\s"'[{#|>](?:[^\s:]|:(?=\S)|[ \t]+(?=[^\s#:]))*)(?=[ \t]*:(?:\s|$))/y;
const PLAIN = /[^\s#](?:\S|[ \t]+(?=[^\s#]))*/y;
const PROPERTIES = /(?:[&!]\S*[ \t]*)+/y;

/** A value that starts here, with the lines that carry it on. `column` is that of its key or dash. */
function scanValue(scanner: Scanner, path: Path, column: number): void {
  const indent = (): number => scanner.sees(/\s*\n */y)?.replace(/^\s*\n/, "").length ?? -1;
  if (/[[{]/.test(scanner.next)) {
    scanner.leavesBrackets = () => scanner.column <= column && !/[\]}]/.test(scanner.next);
    scanner.value(path);
    return;
  }
  const isBlock = /[|>]/.test(scanner.next);
  const isQuoted = /["']/.test(scanner.next);
  if (!(scanner.quoted("value", path) ?? scanner.token("value", PLAIN, path))) return;
  scanner.take(/[ \t]+/y);
  scanner.token("comment", /#.*/y, []);
  while (indent() > column && (isBlock || isQuoted || !scanner.sees(/\s*#/y))) {
    if (
      !isBlock &&
      scanner.sees(/\s*#/y) &&
      /["']/.test(scanner.text.charAt(scanner.contentEnd - 1))
    )
      return;
    scanner.take(/\s+/y);
    if (!scanner.token("value", isBlock || isQuoted ? /.*\S/y : PLAIN, path)) return;
  }
}

/** A word alone on its line is a key with no colon yet, unless it is all that stands below its key. */
function isUnfinishedKey(scanner: Scanner, parent: Block): boolean {
  const line = scanner.sees(/[^\s"'[{|>]+[ \t]*(?:#.*)?(?:\s*\n *|$)/y);
  if (!line) return false;
  const below = scanner.text.slice(scanner.at + line.length, scanner.at + line.length + 200);
  return (
    scanner.entries.at(-1) !== parent.entry ||
    !parent.entry ||
    (line.replace(/^[^]*\n/, "").length > parent.column && /^\S+:(\s|$)/.test(below))
  );
}

function scanLine(scanner: Scanner, blocks: Block[]): void {
  const { column } = scanner;
  const isDash = !!scanner.sees(/-(?=\s|$)/y);
  // A list's dashes may stand in the column of its key.
  const holds = (block: Block): boolean =>
    block.column < column || (isDash && block.column === column && !!block.entry);
  while (!holds(blocks.at(-1) as Block)) blocks.pop();
  let parent = blocks.at(-1) as Block;
  const open = (block: Block): void => void blocks.push((parent = block));

  let isAfterDash = false;
  while (blocks.length < MAX_DEPTH && scanner.sees(/-(?=\s|$)/y)) {
    open({ column: scanner.column, path: [...parent.path, parent.items++], items: 0 });
    scanner.contentEnd = ++scanner.at;
    scanner.take(/[ \t]+/y);
    isAfterDash = true;
  }
  const keyColumn = scanner.column;
  scanner.take(PROPERTIES);
  const name = scanner.token("key", KEY, parent.path);
  if (name) {
    scanner.take(/[ \t]*:/y);
    // What `<<` merges lands in the table that holds it.
    const path = name.path.at(-1) === "<<" ? parent.path : name.path;
    open({ column: keyColumn, path, entry: scanner.entry("block", [name]), items: 0 });
    scanner.take(/[ \t]+/y);
    scanner.take(PROPERTIES);
    scanner.contentEnd =
      scanner.at - (/[ \t]*$/.exec(scanner.text.slice(name.end, scanner.at))?.[0].length ?? 0);
  }
  if (!name && !isAfterDash && isUnfinishedKey(scanner, parent))
    scanner.token("key", PLAIN, parent.path);
  else scanValue(scanner, parent.path, parent.column);
  for (const { entry } of blocks) if (entry) entry.end = scanner.contentEnd;
}

export function scanYaml(scanner: Scanner): void {
  const blocks: Block[] = [{ column: -1, path: [], items: 0 }];
  for (scanner.skip(); scanner.next; scanner.skip()) {
    const start = scanner.at;
    if (scanner.column || !scanner.take(/(?:---|\.\.\.)(?=\s|$)|%.*/y)) scanLine(scanner, blocks);
    if (scanner.at === start) scanner.at++;
  }
}
