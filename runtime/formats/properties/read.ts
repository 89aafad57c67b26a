import { parseLines } from "dot-properties";
import type { Span } from "../read/comments.js";
import type { Fault, FileText } from "../read/file-text.js";
import { nestEntries, splitName, type FlatEntry } from "../read/flat-entries.js";
import { refuseLookalikes, strayLineFault } from "../read/paste-errors.js";
import type { Reader, Tree } from "../read/reader.js";
import { endOfQuoted, skipSpace } from "../read/scan.js";

const QUOTED: Fault = {
  message: "The quotes are part of the value: this format has no quoting.",
  hint: "Remove them, or put a backslash before each.",
};

export const properties = { name: "properties", extensions: ["properties"], read } satisfies Reader;

function read(file: FileText): Tree {
  const comments: Span[] = [];
  return nestEntries(file, entries(file, comments), comments, ".");
}

/** The library gets one entry at a time, so that the limits can stop it. */
function* entries(file: FileText, comments: Span[]): Generator<FlatEntry> {
  const { text } = file;
  for (let at = skipSpace(text, 0); at < text.length; at = skipSpace(text, at)) {
    if (text[at] === "#" || text[at] === "!") {
      comments.push({ start: at, end: (at = file.lineEnd(at)) });
      continue;
    }
    const lineBreak = endOfQuoted(text, at, "\n", true);
    const end = lineBreak < 0 ? text.length : lineBreak - 1;
    const source = text.slice(at, end);
    const [name = "", value = ""] = parseLines(source)[0] ?? [];
    checkSpelling(file, source, at);
    if (/^(?:"[^"]*"|'[^']*')$/.test(value) && !/\\["']/.test(source))
      file.warn("ambiguous-value", at, QUOTED);
    // An escape such as \u00A0 is meant.
    if (!source.includes("\\u")) {
      refuseLookalikes(file, name, at);
      refuseLookalikes(file, value, at);
    }
    yield { path: splitName(name, "."), value, start: at, end };
    at = end;
  }
}

/** Nearly any line is valid in this format, so what people seldom mean is pointed out. */
function checkSpelling(file: FileText, source: string, start: number): void {
  const stray = strayLineFault(source);
  if (stray) throw file.error("syntax", start, stray);
  const escapes = source.includes("\\") ? source.replaceAll("\\\\", "__") : "";
  const hint = "Write a backslash as \\\\.";
  if (/\\u(?![\da-fA-F]{4})/.test(escapes)) {
    throw file.error("syntax", start, { message: "Expected four hex digits after \\u.", hint });
  }
  if (/\\(?![fnrtu])[a-zA-Z\d]/.test(escapes)) {
    file.warn("ambiguous-value", start, {
      message: "A backslash starts no escape, and is dropped.",
      hint,
    });
  }
  if (/[ \t]#[ @]/.test(source)) {
    file.warn("ambiguous-value", start, {
      message:
        "The # and the text after it are part of the value: this format has no comments at the end of a line.",
      hint: "Move the comment above the key, or write \\# if it is text.",
    });
  }
  if (/[ \t]$/.test(source) && !/[=:\\]$/.test(source.trimEnd())) {
    file.warn("ambiguous-value", start, {
      message: "The space at the end of the line is part of the value.",
      hint: "Remove it, or put a backslash before it.",
    });
  }
}
