// JSON, which may have comments and trailing commas here, and JSON5. They share one syntax: what
// only JSON5 allows is written only in place of a token that was spelled so already.

import { parse, type MemberNode, type ValueNode } from "@humanwhocodes/momoa";
import type { Issue } from "../../core/internal.js";
import type { FileFormat, Syntax } from "../format.js";
import { anyOf, DOUBLE_QUOTED, isQuoted, quote, readEscapes } from "../outline/quotes.js";
import { noteListItem } from "../read/comments.js";
import type { FileText, IssueText } from "../read/file-text.js";
import { duplicateKey, emptyTable, requireTable } from "../read/node.js";
import type { Node, ScalarNode, TableNode } from "../read/node.js";
import { syntaxError } from "../read/paste-errors.js";
import { readInteger, warnOfOverflow } from "../read/scalars.js";
import { fillSpans } from "../read/scan.js";
import { OGHAM_SPACE, scanJson } from "./limits.js";

type Mode = "json" | "json5";

const INTEGER = /^[+-]?(?:\d+|0x[\da-f]+)$/i;
const STRING = anyOf(DOUBLE_QUOTED, /'[^'\\\r\n]*(?:\\(?:\r\n|[^])[^'\\\r\n]*)*'?/);
const IDENTIFIER = /^[A-Za-z_]\w*$/;

/**
 * A backslash starts an escape in JSON5's single quotes too, so text with one gets double quotes.
 */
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

function readJson(file: FileText, mode: Mode): TableNode {
  const { comments, unparsable } = scanJson(file, mode === "json5");
  file.comments = comments;
  // The parser recurses once for each comment in a row, so it gets none.
  const withoutComments = fillSpans(file.text, comments, (written) => " ".repeat(written.length));
  const text = fillSpans(withoutComments, unparsable, parsableStandIn);
  if (!text.trim()) return emptyTable(file);
  return requireTable(file, toNode(file, parseValue(file, text, mode)));
}

/**
 * A token of the same kind and length, for valid JSON5 that the parser refuses. The nodes still get
 * what was written, since numbers and bare keys are read from the file's own text.
 */
function parsableStandIn(written: string): string {
  if (written === OGHAM_SPACE) return " ";
  if (/^[+-]\./.test(written)) return `0${written.slice(1)}`;
  if (/^[a-z]+$/.test(written)) return written.toUpperCase();
  // Compiled at use, since a Unicode class in a literal slows the import.
  const letterBeyondFFFF = new RegExp("(?=[\\u{10000}-\\u{10FFFF}])\\p{ID_Continue}", "gu");
  return written.replace(letterBeyondFFFF, "__");
}

function parseValue(file: FileText, text: string, mode: Mode): ValueNode {
  try {
    return parse(text, { mode, allowTrailingCommas: true }).body;
  } catch (thrown) {
    const { message, offset = 0 } = thrown as Error & { offset?: number };
    const end = text.trimEnd().length;
    const failsAtEnd = offset >= end - 1 && !/[}\]]/.test(text.charAt(offset));
    if (message.startsWith("Unexpected end") || failsAtEnd) {
      throw syntaxError(file, end - 1, {
        message: "Invalid JSON: the file does not end with the bracket that closes its first one.",
        hint: "Look for a missing } or ], or for text after the last one.",
      });
    }
    throw syntaxError(file, offset, describeError(message, mode));
  }
}

/** The parser's own message may quote the file, so it only picks one of ours. */
function describeError(parserMessage: string, mode: Mode): IssueText {
  if (parserMessage.startsWith("Unexpected token")) {
    return {
      message: "Invalid JSON: a key, value or bracket is out of place.",
      hint: "Look for a missing or extra comma, colon, quote or bracket just before it.",
    };
  }
  return {
    message: "Invalid JSON: a character is not allowed here.",
    hint:
      mode === "json"
        ? "Put keys and text in double quotes, write a backslash as \\\\ and start comments with //. Name a JSON5 file .json5."
        : "Put text in quotes, and start comments with //.",
  };
}

/** `start` is where the value's key starts, if it has one. */
function toNode(file: FileText, value: ValueNode, start = value.loc.start.offset): Node {
  if (value.type === "Array") {
    const items = value.elements.map(({ value: element }) => {
      const item = toNode(file, element);
      noteListItem(file, item, { start: element.loc.start.offset, end: element.loc.end.offset });
      return item;
    });
    return { kind: "list", items, ...file.position(start) };
  }
  if (value.type !== "Object") return toScalar(file, value, start);
  const table = emptyTable(file, start);
  for (const { name, value: member, loc } of value.members) {
    const key = keyOf(file, name);
    const first = table.fields.get(key);
    if (first) {
      const refusal = duplicateKey(file, loc.start.offset, key, first);
      if (!file.lastKeyWins) throw refusal;
      file.warnings.push({ ...(refusal.issues[0] as Issue), severity: "warning" });
    }
    const node = toNode(file, member, loc.start.offset);
    table.fields.set(key, node);
    file.commentOwners.push({ node, start: loc.start.offset, end: loc.end.offset });
  }
  return table;
}

function keyOf(file: FileText, name: MemberNode["name"]): string {
  if (name.type === "String") return name.value;
  return readEscapes(file.text.slice(name.loc.start.offset, name.loc.end.offset));
}

function toScalar(file: FileText, source: ValueNode, start: number): ScalarNode {
  const position = file.position(start);
  if (source.type === "String") return { kind: "scalar", value: source.value, ...position };
  const raw = file.text.slice(source.loc.start.offset, source.loc.end.offset);
  let value: ScalarNode["value"] = null;
  if (source.type === "Boolean") value = source.value;
  else if (INTEGER.test(raw)) value = readInteger(raw);
  else if (source.type !== "Null") value = Number(raw);
  if (Number.isNaN(value) && source.type !== "NaN") {
    throw syntaxError(file, start, { message: "The number has no digits.", hint: "Add them." });
  }
  warnOfOverflow(file, start, value, raw);
  return { kind: "scalar", value, raw, ...position };
}
