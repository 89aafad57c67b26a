// TOML 1.1.

import type { FileFormat } from "../format.js";
import type { Entry } from "../outline/outline.js";
import { anyOf, DOUBLE_QUOTED, quote, quoteUnless, unquote } from "../outline/quotes.js";
import type { Scanner } from "../outline/scanner.js";
import { readToml } from "./read.js";

const MULTI_LINE_STRING = /"""[^\\"]*(?:(?:\\[^]|"(?!""))[^\\"]*)*"{3,5}|'''[^]*?'{3,5}/;
const STRING = anyOf(MULTI_LINE_STRING, DOUBLE_QUOTED, /'[^'\r\n]*'?/);
/** A number, boolean or date. A space may stand between a date and its time. */
const LITERAL = /[^\s,[\]{}#]+(?: \d\d:[^\s,[\]{}#]+)?/;
const BARE_KEY = /^[\w-]+$/;
const START_OF_PAIR = /[\w.-]+[ \t]*=/y;
/** A header alone on its line, and no nested list such as `[true]`. */
const HEADER_LINE = /\[\[?(?!(?:true|false|inf|nan)\])[A-Za-z_][\w.-]*\]\]?[ \t]*(?:#|\r?\n|$)/y;

export const toml: FileFormat = {
  name: "toml",
  extensions: ["toml"],
  read: readToml,
  forbidsLoneCr: true,
  syntax: {
    outline,
    patterns: {
      comment: /#[^\r\n]*/y,
      key: anyOf(STRING, /[^\s.=,[\]{}#"']+/),
      value: anyOf(STRING, LITERAL),
    },
    readKey: unquote,
    nesting: "sections",
    keySeparator: ".",
    assignment: " = ",
    commentMark: "#",
    spellKey: (name, replaced) => quoteUnless(BARE_KEY, name, replaced),
    spellText: quote,
    nonFinite: { infinity: "inf", nan: "nan" },
    textOnly: false,
  },
};

function outline(scanner: Scanner): void {
  let section = scanner.root;
  scanner.leavesBrackets = (isList) =>
    (isList && scanner.peek(START_OF_PAIR) !== undefined) ||
    (scanner.column === 0 && scanner.peek(HEADER_LINE) !== undefined);
  scanner.untilEnd(() => {
    if (scanner.next === "[") section = scanHeader(scanner);
    else scanner.pair(section, false);
  });
}

/** Takes `[table]` or `[[list]]`. */
function scanHeader(scanner: Scanner): Entry {
  const start = scanner.at;
  const isListItem = scanner.take(/\[\[?[ \t]*/y)?.startsWith("[[");
  const names = scanner.names([]);
  scanner.take(/[ \t]*\]\]?/y);
  const named = names.at(-1)?.path ?? [];
  const path = isListItem ? scanner.addItem(named) : named;
  const header = scanner.addEntry(scanner.root, start, path, names);
  header.isHeader = true;
  return header;
}
