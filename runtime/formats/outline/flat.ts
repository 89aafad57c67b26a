// Makes a whole format out of the little that sets a flat one apart, and outlines such files.

import { ConfigError } from "../../core/internal.js";
import { lineEnd } from "../edit/text-edits.js";
import type { FileFormat, Syntax, TokenPatterns } from "../format.js";
import { FileText } from "../read/file-text.js";
import { NEXT_INDEX, readFlat, splitName, type FlatDialect } from "../read/flat-entries.js";
import type { Entry, Token } from "./outline.js";
import { DOUBLE_QUOTED } from "./quotes.js";
import { BLANKS, type Scanner } from "./scanner.js";

/** The name in `[name]` or `[name "label"]`, without the spaces around it. */
const SECTION_NAME = /[^[\]"\r\n]*[^\s[\]"]/y;
const ASSIGNMENT = /[ \t]*[=:]/y;
const BLANKS_TO_LINE_END = /[ \t]+(?=[\r\n]|$)/y;
const REST_OF_LINE = /[^\r\n]*/y;

type FlatDescription = FlatDialect &
  Omit<FileFormat, "read" | "syntax"> &
  Pick<Syntax, "readKey" | "nesting" | "assignment" | "spellKey" | "spellText" | "spellIndex"> &
  // Here `key` matches a whole name, with its separators.
  Pick<TokenPatterns, "key" | "prefix">;

export function flatFormat(flat: FlatDescription): FileFormat {
  const comment = new RegExp(`[${flat.commentMarks}][^\\r\\n]*`, "y");
  const syntax: Syntax = {
    ...flat,
    outline: (scanner) => outlineFlat(scanner, flat),
    patterns: { ...flat, comment, value: REST_OF_LINE },
    commentMark: flat.commentMarks.charAt(0),
    textOnly: true,
  };
  return { ...flat, read: (file) => readFlat(file, flat), syntax };
}

function outlineFlat(scanner: Scanner, dialect: FlatDialect): void {
  const { root, syntax, text } = scanner;
  // A reader knows only LF. Lines and columns are the same in both texts, though offsets are not.
  const file = new FileText("", text);
  const withLf = new FileText("", text.replaceAll("\r\n", "\n"));
  let section = root;

  /** Takes a dotted name, with a token for each part. */
  function addNamedEntry(parent: Entry, start: number, pattern: RegExp): Entry {
    const written = scanner.peek(pattern) ?? "";
    const end = scanner.at + written.length;
    const names: Token[] = [];
    let { path } = parent;
    for (const step of written ? splitName(written, dialect.keySeparator) : []) {
      if (typeof step === "number") {
        path = scanner.addItem(path, step === NEXT_INDEX ? undefined : step);
        continue;
      }
      scanner.at = text.indexOf(step, scanner.at);
      const name = scanner.addToken("key", path, step);
      names.push(name);
      path = name.path;
    }
    scanner.at = end;
    return scanner.addEntry(parent, start, path, names);
  }

  function scanHeader(start: number): void {
    section = addNamedEntry(root, start, SECTION_NAME);
    section.isHeader = true;
    scanner.take(BLANKS);
    const label = scanner.token("key", section.path, DOUBLE_QUOTED);
    if (label) section.names.push(label);
    section.path = label?.path ?? section.path;
    scanner.take(/\]/y);
    scanner.extend(section);
  }

  function scanPair(start: number): void {
    scanner.take(syntax.patterns.prefix);
    const entry = addNamedEntry(section, start, syntax.patterns.key);
    scanner.take(ASSIGNMENT);
    scanner.take(BLANKS_TO_LINE_END);
    scanner.extend(entry);
    scanner.take(BLANKS);
    const value = text.slice(scanner.at, endOfValue(start));
    if (!value) return;
    entry.valueStart = scanner.addToken("value", entry.path, value).start;
    scanner.extend(entry);
  }

  /** The reader knows best where a value ends. A line that it refuses is half typed. */
  function endOfValue(start: number): number {
    try {
      const { end } = dialect.readLine(withLf, withLf.offset(file.position(start)));
      return file.offset(withLf.position(end));
    } catch (thrown) {
      if (!(thrown instanceof ConfigError)) throw thrown;
      return lineEnd(text, start);
    }
  }

  scanner.untilEnd(() => {
    const start = scanner.at;
    if (syntax.nesting === "sections" && scanner.take(/\[[ \t]*/y)) scanHeader(start);
    else scanPair(start);
    // In a section's header or after a closing quote, the rest of a broken line is no new entry.
    scanner.skip(BLANKS);
    scanner.take(syntax.patterns.value);
  });
}
