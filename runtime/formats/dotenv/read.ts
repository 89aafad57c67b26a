import type { Span } from "../read/comments.js";
import { decode } from "../read/decode.js";
import { FileText } from "../read/file-text.js";
import { nestEntries, splitName, type FlatEntry } from "../read/flat-entries.js";
import { refuseLookalikes, syntaxError } from "../read/paste-errors.js";
import type { Reader, Tree } from "../read/reader.js";
import { endOfQuoted, skipSpace } from "../read/scan.js";
import { ValueBudget } from "../read/value-budget.js";

export interface DotenvVariable {
  name: string;
  value: string;
  line: number;
}

interface Assignment extends Span {
  name: string;
  value: string;
}

const ESCAPES: Record<string, string> = { n: "\n", r: "\r" };

export const dotenv = { name: "dotenv", extensions: ["env"], read } satisfies Reader;

/** Every assignment in order, a repeated name too. Nothing is expanded. */
export function parseDotenv(text: string, fileName: string): DotenvVariable[] {
  const file = new FileText(fileName, decode(text, fileName).replaceAll("\r", "\n"));
  const budget = new ValueBudget(file);
  return Array.from(assignments(file, []), ({ name, value, start }) => {
    budget.spend(start, 1);
    return { name, value, line: file.position(start).line };
  });
}

function read(file: FileText): Tree {
  const comments: Span[] = [];
  function* entries(): Generator<FlatEntry> {
    for (const { name, value, start, end } of assignments(file, comments)) {
      yield { path: splitName(name, "__"), value, start, end };
    }
  }
  return nestEntries(file, entries(), comments, "__");
}

function* assignments(file: FileText, comments: Span[]): Generator<Assignment> {
  const { text } = file;
  const head = /(?:export[ \t]+)?([\p{L}\p{N}_.-]+)[ \t]*=[ \t]*/uy;
  for (let at = skipSpace(text, 0); at < text.length; at = skipSpace(text, at)) {
    if (text[at] === "#") {
      comments.push({ start: at, end: (at = file.lineEnd(at)) });
      continue;
    }
    head.lastIndex = at;
    const name = head.exec(text)?.[1];
    if (name === undefined) {
      throw syntaxError(file, at, {
        message: "Expected NAME=value.",
        hint: "Start a comment with #, and put a value of several lines in quotes.",
      });
    }
    const from = head.lastIndex;
    const { value, end } = /["'`]/.test(text.charAt(from))
      ? quoted(file, from)
      : unquoted(file, from);
    yield { name, value, start: at, end };
    at = end;
  }
}

function quoted(file: FileText, start: number): { value: string; end: number } {
  const quote = file.text.charAt(start);
  const end = endOfQuoted(file.text, start + 1, quote, quote === '"');
  if (end < 0 || !/^[ \t]*(?:#|$)/.test(file.text.slice(end, file.lineEnd(end)))) {
    throw syntaxError(file, start, {
      message: "The quote that opens the value does not close at its end.",
      hint: "Close it, or put the whole value in the other kind of quotes.",
    });
  }
  const value = file.text.slice(start + 1, end - 1);
  if (quote !== '"') return { value, end };
  return { value: value.replace(/\\([nr"\\])/g, (_, code: string) => ESCAPES[code] ?? code), end };
}

/** `#` starts a comment only after a space, so that `a#b` and `#fff` keep theirs. */
function unquoted(file: FileText, start: number): { value: string; end: number } {
  const line = file.text.slice(start - 1, file.lineEnd(start));
  const comment = line.search(/[ \t]#/);
  const written = line.slice(1, comment < 0 ? undefined : comment);
  const value = written.trimEnd();
  refuseLookalikes(file, value, start);
  return { value, end: start + value.length };
}
