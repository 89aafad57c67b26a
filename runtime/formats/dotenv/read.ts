import { decode } from "../read/decode.js";
import { refuseEncryptedText } from "../read/encrypted.js";
import { FileText } from "../read/file-text.js";
import { flatLines, type FlatDialect, type FlatLine } from "../read/flat-entries.js";
import type { Misread } from "../read/node.js";
import { refuseLookalikes, syntaxError } from "../read/paste-errors.js";
import { endOfQuoted, ValueBudget } from "../read/scan.js";
import { COMMENT_AFTER_SPACE, tagInValue } from "../read/tag-in-value.js";
import { dialectDifferences } from "./dialects.js";

export interface DotenvVariable {
  name: string;
  value: string;
  line: number;
}

export interface InspectedVariable extends DotenvVariable {
  misreads: Misread[];
}

/** All before the value. It captures the name. */
const NAME_AND_EQUALS = /(?:export[ \t]+)?([\p{L}\p{N}_.-]+)[ \t]*=[ \t]*/uy;
const COMMENT_OR_NOTHING = /^[ \t]*(?:#|$)/;
const ESCAPES: Record<string, string> = { n: "\n", r: "\r" };

export const DOTENV_DIALECT: FlatDialect = { keySeparator: "__", commentMarks: "#", readLine };

/** The file as variables: every assignment in order, a repeated name too. Nothing is expanded. */
export function parseDotenv(text: string, fileName: string): DotenvVariable[] {
  return inspectDotenv(text, fileName).map(({ name, value, line }) => ({ name, value, line }));
}

/** Like `parseDotenv`, with what may be misread in each line. */
export function inspectDotenv(text: string, fileName: string): InspectedVariable[] {
  const file = new FileText(fileName, decode(text, fileName).replaceAll("\r", "\n"));
  refuseEncryptedText(file.text, fileName);
  const budget = new ValueBudget(file);
  return Array.from(
    flatLines(file, DOTENV_DIALECT),
    ({ name, value = "", misreads = [], start }) => {
      budget.spend(start, 1);
      return { name, value, line: file.position(start).line, misreads };
    },
  );
}

function readLine(file: FileText, start: number): FlatLine {
  NAME_AND_EQUALS.lastIndex = start;
  const name = NAME_AND_EQUALS.exec(file.text)?.[1];
  if (name === undefined) {
    throw syntaxError(file, start, {
      message: "Expected NAME=value.",
      hint: "Start a comment with #, and put a value of several lines in quotes.",
    });
  }
  const valueStart = NAME_AND_EQUALS.lastIndex;
  const isQuoted = /["'`]/.test(file.text.charAt(valueStart));
  const { value, end } = (isQuoted ? quoted : unquoted)(file, valueStart);
  const written = file.text.slice(valueStart, end);
  const misreads = [
    ...(isQuoted ? [] : tagInValue(value, COMMENT_AFTER_SPACE)),
    ...dialectDifferences(name, written, file.text.slice(end, file.lineEnd(end))),
  ];
  return { name, value, start, end, misreads };
}

/** Any of the three quotes may span lines. Only double quotes have escapes. */
function quoted(file: FileText, start: number): { value: string; end: number } {
  const quote = file.text.charAt(start);
  const end = endOfQuoted(file.text, start + 1, quote, quote === '"');
  if (end < 0 || !COMMENT_OR_NOTHING.test(file.text.slice(end, file.lineEnd(end)))) {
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
  const value = line.slice(1, comment < 0 ? undefined : comment).trimEnd();
  refuseLookalikes(file, value, start);
  return { value, end: start + value.length };
}
