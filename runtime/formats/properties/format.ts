// Java's properties. The format has no quotes, so whatever is special gets a backslash.

import { parseLines } from "dot-properties";
import { flatFormat } from "../outline/flat.js";
import { readEscapes, unicodeEscape } from "../outline/quotes.js";
import type { FileText, IssueText } from "../read/file-text.js";
import type { FlatLine } from "../read/flat-entries.js";
import { refuseLookalikes, strayLineIssue } from "../read/paste-errors.js";
import { endOfQuoted } from "../read/scan.js";
import { strayTag, tagInValue } from "../read/tag-in-value.js";

/** Backslashes, control characters, and characters that the reader takes for badly pasted text. */
const SPECIAL_ANYWHERE = /[\\\p{Cc}\u200B\u2060‘“”„]|[^\S ]/gu;
/** What would end a name, or make its line a comment. */
const SPECIAL_IN_KEY = /[ =:]|^[#!]/g;
/** What the reader would trim, or would warn of as a likely mistake. */
const SPECIAL_IN_VALUE = /^[ =:"']| $|(?<= )#/g;
const SHORT_ESCAPES: Record<string, string> = { "\\": "\\\\", "\n": "\\n", "\t": "\\t" };

const QUOTED: IssueText = {
  message: "The quotes are part of the value: this format has no quoting.",
  hint: "Remove them, or put a backslash before each.",
};

const TAG_ABOVE = "Put the tag on a # line above the key. If it is meant as text, write \\@.";

const IN_QUOTES = /^(?:"[^"]*"|'[^']*')$/;
const BAD_UNICODE_ESCAPE = /\\u(?![\da-fA-F]{4})/;
const UNKNOWN_ESCAPE = /\\(?![fnrtu])[a-zA-Z\d]/;

export const properties = flatFormat({
  name: "properties",
  extensions: ["properties"],
  readLine,
  keySeparator: ".",
  commentMarks: "#!",
  key: /(?:\\.|[^ \t\f\r\n=:\\])+/y,
  readKey: readEscapes,
  nesting: "names",
  assignment: "=",
  spellKey: (name) => escape(name, SPECIAL_IN_KEY),
  spellText,
  spellIndex: (index) => `[${index}]`,
});

/** The library gets one entry at a time, so that the limits can stop it. */
function readLine(file: FileText, start: number): FlatLine {
  // An entry ends at the first line break that no backslash escapes.
  const afterBreak = endOfQuoted(file.text, start, "\n", true);
  const end = afterBreak < 0 ? file.text.length : afterBreak - 1;
  const source = file.text.slice(start, end);
  const [name = "", value = ""] = parseLines(source)[0] ?? [];
  checkSpelling(file, source, start);
  if (IN_QUOTES.test(value) && !/\\["']/.test(source)) file.warn("ambiguous-value", start, QUOTED);
  // A character that is written as an escape, such as \u00A0, is meant.
  if (!source.includes("\\u")) {
    refuseLookalikes(file, name, start);
    refuseLookalikes(file, value, start);
  }
  return { name, value, start, end, misreads: tagInValue(source, TAG_ABOVE) };
}

/** Nearly any line is valid in this format, so what people seldom mean is pointed out. */
function checkSpelling(file: FileText, source: string, start: number): void {
  const stray = strayLineIssue(source);
  if (stray) throw file.error("syntax", start, stray);
  // Escaped backslashes are blanked out, so that each one that is left starts an escape.
  const escapes = source.includes("\\") ? source.replaceAll("\\\\", "__") : "";
  const hint = "Write a backslash as \\\\.";
  if (BAD_UNICODE_ESCAPE.test(escapes)) {
    throw file.error("syntax", start, { message: "Expected four hex digits after \\u.", hint });
  }
  if (UNKNOWN_ESCAPE.test(escapes)) {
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

function spellText(text: string): string {
  const spelled = escape(text, SPECIAL_IN_VALUE);
  return strayTag(`=${spelled}`) ? spelled.replaceAll("@", "\\@") : spelled;
}

function escape(text: string, special: RegExp): string {
  return text
    .replace(SPECIAL_ANYWHERE, (character) => SHORT_ESCAPES[character] ?? unicodeEscape(character))
    .replace(special, "\\$&");
}
