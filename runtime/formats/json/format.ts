// JSON, which may have comments and trailing commas here, and JSON5. They share one syntax: what
// only JSON5 allows is written only in place of a token that was spelled so already.

import type { FileFormat, Syntax } from "../format.js";
import { anyOf, DOUBLE_QUOTED, isQuoted, quote, readEscapes } from "../outline/quotes.js";
import { readJson } from "./read.js";

const STRING = anyOf(DOUBLE_QUOTED, /'(?:[^'\\\r\n]|\\\r\n|\\[^])*'?/);
const IDENTIFIER = /^[A-Za-z_]\w*$/;

/** A backslash starts an escape in JSON5's single quotes too, so text with one gets double quotes. */
function spellText(text: string, replaced?: string): string {
  return text.includes("\\") ? quote(text) : quote(text, replaced);
}

const syntax: Syntax = {
  outline(scanner) {
    scanner.skip();
    scanner.value(scanner.root);
    scanner.skip();
  },
  patterns: {
    comment: /\/\/[^\r\n]*|\/\*[^]*?(?:\*\/|$)/y,
    key: anyOf(STRING, /[^\s:,[\]{}/]+/),
    value: anyOf(STRING, /[^\s,[\]{}/]+/),
  },
  readKey: (written) => readEscapes(isQuoted(written) ? written.slice(1, -1) : written),
  nesting: "braces",
  keySeparator: undefined,
  assignment: ": ",
  commentMark: "//",
  spellKey: (name, replaced = '"') =>
    IDENTIFIER.test(name) && !isQuoted(replaced) ? name : spellText(name, replaced),
  spellText,
  textOnly: false,
};

export const json: FileFormat = {
  name: "json",
  extensions: ["json"],
  read: (file) => readJson(file, "json"),
  syntax,
};
export const jsonc: FileFormat = { ...json, name: "jsonc", extensions: ["jsonc"] };
export const json5: FileFormat = {
  name: "json5",
  extensions: ["json5"],
  read: (file) => readJson(file, "json5"),
  syntax,
};
