// `.env` has no standard. This file finds the lines that dotenv, dotenv-expand or Docker Compose
// read otherwise than confold does, since one file often serves several of them.

import type { Misread } from "../read/node.js";

type Quoting = "unquoted" | "single" | "double" | "backtick";

interface Difference extends Omit<Misread, "code"> {
  quoting: readonly Quoting[];
  /** Matches the value as it is written, without its quotes. */
  pattern: RegExp;
}

const QUOTING: Record<string, Quoting> = { "'": "single", '"': "double", "`": "backtick" };

const EXPANDED_BY_OTHERS = "has a $ that dotenv-expand or Docker Compose would expand or unescape";

/** The first that matches a line is the one that is reported. */
const DIFFERENCES: readonly Difference[] = [
  {
    quoting: ["backtick"],
    pattern: /^/,
    problem: "is in backticks, which Docker Compose keeps as a part of the value.",
    hint: "Put it in single or double quotes.",
  },
  {
    quoting: ["unquoted"],
    pattern: /#/,
    problem: "has a # that confold keeps, and that dotenv takes for the start of a comment.",
    hint: "Put the value in quotes, or a space before the # if it starts a comment.",
  },
  {
    quoting: ["unquoted", "double"],
    pattern: /\$[A-Za-z_{$(]|\\\$/,
    interpolate: false,
    problem: `${EXPANDED_BY_OTHERS}, and that confold keeps.`,
    hint: "Write the value out in full. If the $ is text, put the value in single quotes.",
  },
  {
    // Where placeholders are resolved, all agree on `${NAME}`, and `$${` is Compose's escape too.
    quoting: ["unquoted", "double"],
    pattern: /\$[A-Za-z_(]|\$\$(?!\{)|\\\$/,
    interpolate: true,
    problem: `${EXPANDED_BY_OTHERS}, and that confold keeps.`,
    hint: "Write a variable as ${NAME}. If the $ is text, put the value in single quotes.",
  },
  {
    // `${key:…}` and `${secret:…}` are confold's own, so nobody means them as text.
    quoting: ["single"],
    pattern: /\$\{[A-Za-z_]\w*(?:\}|:[-?])/,
    interpolate: true,
    problem: "has a ${ in single quotes, which confold resolves and Docker Compose keeps.",
    hint: "Put the value in double quotes, and write $${ for a ${ that is text.",
  },
  {
    quoting: ["double"],
    pattern: /\\[\\"]/,
    problem: 'has the escape \\\\ or \\", which confold reads and dotenv keeps as two characters.',
    hint: "Put the value in single quotes, and write it without escapes.",
  },
  {
    quoting: ["double"],
    pattern: /\\(?:[abftv]|0[0-3][0-7]{2})/,
    problem: "has an escape such as \\t, which Docker Compose reads and confold keeps.",
    hint: "Type the character itself. If the backslash is text, put the value in single quotes.",
  },
  {
    quoting: ["single"],
    pattern: /(?<!\\)(?:\\\\){0,99}\\$/,
    problem: "ends in a backslash, which to Docker Compose escapes the closing quote.",
    hint: "Leave the quotes out.",
  },
];

const TAB_BEFORE_COMMENT: Misread = {
  code: "dotenv-dialect",
  problem: "has a tab before its comment, which Docker Compose keeps as a part of the value.",
  hint: "Put a space before the #.",
};

const NAME_BEYOND_ASCII: Misread = {
  code: "dotenv-dialect",
  problem: "has a name that is not ASCII, so dotenv skips its line.",
  hint: "Name it with the letters A to Z, digits and _.",
};

/** `written` is the value with its quotes, and `after` is the rest of its last line. */
export function dialectDifferences(name: string, written: string, after: string): Misread[] {
  const quoting = QUOTING[written.charAt(0)] ?? "unquoted";
  const text = quoting === "unquoted" ? written : written.slice(1, -1);
  const found: Misread[] = [];
  for (const { quoting: appliesTo, pattern, problem, hint, interpolate } of DIFFERENCES) {
    if (appliesTo.includes(quoting) && pattern.test(text))
      found.push({ code: "dotenv-dialect", problem, hint, interpolate });
  }
  if (quoting === "unquoted" && text && /^[ \t]*\t#/.test(after)) found.push(TAB_BEFORE_COMMENT);
  if (/[^\w.-]/.test(name)) found.push(NAME_BEYOND_ASCII);
  return found;
}
