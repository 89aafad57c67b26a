import type { Path } from "../../core/internal.js";
import type { Entry, Scanner } from "../outline/scanner.js";

/** `lists` holds the number of items that each `[[list]]` has so far. */
function scanHeader(scanner: Scanner, lists: Map<string, number>): Entry {
  const start = scanner.at;
  const isList = scanner.take(/\[\[?[ \t]*/y)?.startsWith("[[");
  const enter = (path: Path): Path => {
    const items = lists.get(JSON.stringify(path));
    return items ? [...path, items - 1] : path;
  };
  const names = scanner.names([], enter);
  scanner.take(/[ \t]*\]\]?/y);
  const header = scanner.entry("header", names, start);
  const id = JSON.stringify(header.path);
  if (isList) lists.set(id, (lists.get(id) ?? 0) + 1);
  header.path = enter(header.path);
  return header;
}

export function scanToml(scanner: Scanner): void {
  const lists = new Map<string, number>();
  let header: Entry | undefined;
  scanner.leavesBrackets = (isList) =>
    (isList && !!scanner.sees(/[\w.-]+[ \t]*=/y)) ||
    (!scanner.column && !!scanner.sees(/\[\[?[A-Za-z_][\w.-]*\]\]?[ \t]*(?:#|\r?\n|$)/y));
  for (scanner.skip(); scanner.next; scanner.skip()) {
    const start = scanner.at;
    if (scanner.next === "[") header = scanHeader(scanner, lists);
    else {
      scanner.pair(header?.path ?? [], "pair");
      if (header) header.end = Math.max(header.end, scanner.contentEnd);
    }
    if (scanner.at === start) scanner.at++;
  }
}
