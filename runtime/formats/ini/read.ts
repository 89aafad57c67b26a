import type { Span } from "../read/comments.js";
import type { FileText } from "../read/file-text.js";
import { nestEntries, splitName, type FlatEntry, type Step } from "../read/flat-entries.js";
import { refuseLookalikes, strayLineFault, syntaxError } from "../read/paste-errors.js";
import type { Reader, Tree } from "../read/reader.js";
import { endOfQuoted, skipSpace } from "../read/scan.js";

interface Value {
  value: string;
  end: number;
}

export const ini = { name: "ini", extensions: ["ini"], read } satisfies Reader;

function read(file: FileText): Tree {
  const comments: Span[] = [];
  return nestEntries(file, entries(file, comments), comments, ".");
}

function* entries(file: FileText, comments: Span[]): Generator<FlatEntry> {
  const { text } = file;
  let section: Step[] = [];
  for (let at = skipSpace(text, 0); at < text.length; at = skipSpace(text, at)) {
    if (text[at] === ";" || text[at] === "#") {
      comments.push({ start: at, end: (at = file.lineEnd(at)) });
      continue;
    }
    const entry = text[at] === "[" ? readHeader(file, at) : readPair(file, at, section);
    if (entry.value === undefined) section = entry.path;
    yield entry;
    at = entry.end;
  }
}

/** `[a.b]`, or git's `[a "b"]`. */
function readHeader(file: FileText, start: number): FlatEntry {
  const line = file.text.slice(start, file.lineEnd(start));
  const [header, name = "", label] =
    /^\[([^[\]"]+)(?:"([^"]*)")?\](?=\s*(?:[;#]|$))/.exec(line) ?? [];
  if (!header || !name.trim()) {
    throw syntaxError(file, start, {
      message: "Expected a section's name in brackets, alone on its line.",
      hint: "Write it as [name].",
    });
  }
  const path = [...splitName(name.trim(), "."), ...(label === undefined ? [] : [label])];
  return { path, start, end: start + header.length };
}

function readPair(file: FileText, start: number, section: readonly Step[]): FlatEntry {
  const line = file.text.slice(start, file.lineEnd(start));
  // A colon with no space after it is part of the name in `Logging:Level = debug`.
  const equals = line.search(/=|:[ \t]/);
  const separator = equals < 0 ? line.indexOf(":") : equals;
  if (separator <= 0 || strayLineFault(line)) {
    throw syntaxError(file, start, {
      message: "Expected key = value.",
      hint: "Give a flag a value (name = true), and start a comment with ; or #.",
    });
  }
  const name = line.slice(0, separator).trimEnd();
  refuseLookalikes(file, name, start);
  const from = start + separator + 1 + line.slice(separator + 1).search(/[^ \t]|$/);
  const { value, end } = quoted(file, from) ?? continued(file, start, unquoted(file, from));
  return { path: section.concat(splitName(name, ".")), value, start, end };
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
  const end = [true, false]
    .map((escapes) => endOfQuoted(line, 1, quote, escapes))
    .find((close) => close > 0 && /^\s*(?:[;#]|$)/.test(line.slice(close)));
  if (end === undefined) return undefined;
  return { value: line.slice(1, end - 1).replaceAll(`\\${quote}`, quote), end: start + end };
}

/** A comment starts at a `;` or `#` after a space, but `color = #fff` keeps its value. */
function unquoted(file: FileText, start: number): Value {
  const line = file.text.slice(start - 1, file.lineEnd(start));
  const comment = line.search(/(?!^.#[^\s@])[ \t][;#]/);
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
    const startsEntry = /^\s*(?:[;#[]|[\w.[\]-]+[ \t]*(?:=(?!=)|:(?:\s|$)))/.test(line);
    if (startsEntry || indent < file.position(keyStart).column) return { value, end };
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
