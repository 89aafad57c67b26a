import type { Path } from "../../core/internal.js";
import type { Entry, Scanner, Token } from "./scanner.js";

function scanNames(scanner: Scanner, parent: Path, isDotenv: boolean): Token[] {
  const name = isDotenv ? /(?:(?!__)[^\s=[])+/y : /[^\s.=:[\]]+/y;
  const names: Token[] = [];
  let path = parent;
  do {
    const token = scanner.token("key", name, path);
    if (!token) break;
    names.push(token);
    const index = scanner.take(/\[\d*\]/y);
    path = index ? [...token.path, Number(index.slice(1, -1))] : token.path;
  } while (scanner.take(isDotenv ? /__/y : /\./y));
  return names;
}

/** INI, properties and .env files: a name and some text on each line. */
export function scanFlat(scanner: Scanner, isDotenv: boolean): void {
  let header: Entry | undefined;
  for (scanner.skip(); scanner.next; scanner.skip()) {
    const start = scanner.at;
    if (scanner.token("comment", /[;!].*/y, [])) continue;
    const isHeader = !!scanner.take(/\[[ \t]*/y);
    if (isDotenv) scanner.take(/export[ \t]+/y);
    const names = scanNames(scanner, isHeader ? [] : (header?.path ?? []), isDotenv);
    const entry = scanner.entry(isHeader ? "header" : "pair", names, start);
    scanner.take(/[ \t]*[=:\]]?[ \t]*/y);
    if (isHeader) header = entry;
    else scanner.token("value", /"(?:[^"\\]|\\[^])*"|(?:\\\r?\n|.)+/y, entry.path);
    entry.end = scanner.at;
    if (header) header.end = scanner.at;
    if (scanner.at === start) scanner.at++;
  }
}
