// INI, as git and Python write it.

import { flatFormat } from "../outline/flat.js";
import { isQuoted, unquote } from "../outline/quotes.js";
import type { FileText } from "../read/file-text.js";
import type { FlatLine } from "../read/flat-entries.js";
import { refuseLookalikes, strayLineIssue, syntaxError } from "../read/paste-errors.js";
import { endOfQuoted } from "../read/scan.js";
import { COMMENT_AFTER_SPACE, strayTag, tagInValue } from "../read/tag-in-value.js";

/** A name ends at `=`, or at a colon with a space after it. Failing both, it is one word. */
const KEY = /[^=\r\n]*?[^\s=](?=[ \t]*(?:=|:[ \t]))|[^\s=:]+/y;
/** Text that would be trimmed, cut at a comment, or taken for a quoted or badly pasted value. */
const NEEDS_QUOTES = /^$|^[\s"'‘“”„;#]|\s$|\s[;#]|[^\S ]|[\u200B\u2060]/;

/** `[name]` or `[name "label"]`, with at most a comment after it. */
const HEADER = /^\[([^[\]"]+)(?:"([^"]*)")?\](?=\s*(?:[;#]|$))/;
const COMMENT_OR_NOTHING = /^\s*(?:[;#]|$)/;
/** A `;` or `#` after a space, except for the `#` that starts a value such as `#fff`. */
const START_OF_COMMENT = /(?!^.#[^\s@])[ \t][;#]/;
/** A comment, a header or a key: a line that continues no value, however deeply it is indented. */
const START_OF_ENTRY = /^\s*(?:[;#[]|[\w.[\]-]+[ \t]*(?:=(?!=)|:(?:\s|$)))/;

interface Value {
  value: string;
  end: number;
}

export const ini = flatFormat({
  name: "ini",
  extensions: ["ini"],
  readLine: (file, start) => (file.text[start] === "[" ? readHeader : readPair)(file, start),
  keySeparator: ".",
  commentMarks: "#;",
  key: KEY,
  readKey: unquote,
  nesting: "sections",
  assignment: " = ",
  // Only the label in `[remote "origin"]` has quotes.
  spellKey: (name, replaced = "") => (replaced.startsWith('"') ? `"${name}"` : name),
  spellText,
  spellIndex: (index, endsKey) => (endsKey ? "[]" : `[${index}]`),
});

function readHeader(file: FileText, start: number): FlatLine {
  const line = file.text.slice(start, file.lineEnd(start));
  const [header, name = "", label] = HEADER.exec(line) ?? [];
  if (!header || !name.trim()) {
    throw syntaxError(file, start, {
      message: "Expected a section's name in brackets, alone on its line.",
      hint: "Write it as [name].",
    });
  }
  return { name: name.trim(), label, start, end: start + header.length };
}

function readPair(file: FileText, start: number): FlatLine {
  const line = file.text.slice(start, file.lineEnd(start));
  // A colon with no space after it is part of the name in `Logging:Level = debug`.
  const equals = line.search(/=|:[ \t]/);
  const separator = equals < 0 ? line.indexOf(":") : equals;
  if (separator <= 0 || strayLineIssue(line)) {
    throw syntaxError(file, start, {
      message: "Expected key = value.",
      hint: "Give a flag a value (name = true), and start a comment with ; or #.",
    });
  }
  const name = line.slice(0, separator).trimEnd();
  refuseLookalikes(file, name, start);
  const from = start + separator + 1 + line.slice(separator + 1).search(/[^ \t]|$/);
  const inQuotes = quoted(file, from);
  if (inQuotes) return { name, start, ...inQuotes };
  const { value, end } = continued(file, start, unquoted(file, from));
  return { name, value, start, end, misreads: tagInValue(value, COMMENT_AFTER_SPACE) };
}

/** Quotes count only around a whole value. A backslash is text, except before such a quote. */
function quoted(file: FileText, start: number): Value | undefined {
  const quote = file.text.charAt(start);
  if (quote !== '"' && quote !== "'") return undefined;
  const line = file.text.slice(start, file.lineEnd(start));
  if (!line.includes(quote, 1)) {
    throw syntaxError(file, start, {
      message: "The quote that opens the value does not close on its line.",
      hint: "Close it, or put the whole value in the other kind of quotes.",
    });
  }
  // With escapes first. Without them, a Windows path may end in a backslash.
  const end = [true, false]
    .map((escapes) => endOfQuoted(line, 1, quote, escapes))
    .find((close) => close > 0 && COMMENT_OR_NOTHING.test(line.slice(close)));
  if (end === undefined) return undefined;
  return { value: line.slice(1, end - 1).replaceAll(`\\${quote}`, quote), end: start + end };
}

/**
 * Text up to a comment. The line is taken from one character back, to see a space before a mark.
 */
function unquoted(file: FileText, start: number): Value {
  const line = file.text.slice(start - 1, file.lineEnd(start));
  const comment = line.search(START_OF_COMMENT);
  if (comment >= 0 && /[^\s@;#]/.test(line.charAt(comment + 2))) {
    file.warn("ambiguous-value", start + comment, {
      message: "The value is cut at a ; or #, which starts a comment.",
      hint: "Put the value in quotes, or a space after the mark if it is a comment.",
    });
  }
  const value = line.slice(1, comment < 0 ? undefined : comment).trimEnd();
  refuseLookalikes(file, value, start);
  return { value, end: start + value.length };
}

/** As in Python's files, lines indented deeper than the key go on with its value. */
function continued(file: FileText, keyStart: number, { value, end }: Value): Value {
  const { text } = file;
  for (;;) {
    const lineStart = file.lineEnd(end) + 1;
    if (text[lineStart] !== " " && text[lineStart] !== "\t") return { value, end };
    const line = text.slice(lineStart, file.lineEnd(lineStart));
    const indent = line.search(/\S/);
    const isDeeper = indent >= file.position(keyStart).column;
    if (!isDeeper || START_OF_ENTRY.test(line)) return { value, end };
    if (text.slice(end, lineStart).trim()) {
      throw syntaxError(file, end, {
        message: "A comment stands inside a value of several lines.",
        hint: "Move it above the key.",
      });
    }
    const next = unquoted(file, lineStart + indent);
    value = value ? `${value}\n${next.value}` : next.value;
    end = next.end;
  }
}

/** Other readers of INI keep quotes as a part of the value, so they are added only where needed. */
function spellText(text: string, replaced = ""): string {
  // Quotes do not span lines, but lines that are indented deeper than the key continue its value.
  if (text.includes("\n")) return text.replaceAll("\n", "\n    ");
  if (!NEEDS_QUOTES.test(text) && !strayTag(text) && !isQuoted(replaced)) return text;
  // Other readers know no escapes either, so the quotes that the text lacks are the better ones.
  const prefersSingle = replaced.startsWith("'") || text.includes('"');
  const mark = (prefersSingle && !text.includes("'")) || text.includes('\\"') ? "'" : '"';
  return mark + text.replaceAll(mark, `\\${mark}`) + mark;
}
