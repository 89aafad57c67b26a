import { parse, type ValueNode } from "@humanwhocodes/momoa";
import { attachComments, claimOfItem, type Claim } from "../read/comments.js";
import type { Fault, FileText } from "../read/file-text.js";
import type { Node, ScalarNode } from "../read/node.js";
import { syntaxError } from "../read/paste-errors.js";
import { duplicateKey, emptyTable, requireTable, type Reader, type Tree } from "../read/reader.js";
import { readInteger, warnOfOverflow } from "../read/scalars.js";
import { fillSpans } from "../read/scan.js";
import { scanJson } from "./limits.js";

type Mode = "json" | "json5";

export const json: Reader = {
  name: "json",
  extensions: ["json"],
  read: (file) => read(file, "json"),
};
export const jsonc: Reader = { ...json, name: "jsonc", extensions: ["jsonc"] };
export const json5: Reader = {
  name: "json5",
  extensions: ["json5"],
  read: (file) => read(file, "json5"),
};

function read(file: FileText, mode: Mode): Tree {
  const comments = scanJson(file);
  // The parser recurses once for each comment in a row, so it gets none.
  const text = fillSpans(file.text, comments, (length) => " ".repeat(length));
  const claims: Claim[] = [];
  const root = text.trim()
    ? requireTable(file, toNode(file, parseValue(file, text, mode), claims))
    : emptyTable(file);
  return { root, looseComments: attachComments(file, comments, claims) };
}

function parseValue(file: FileText, text: string, mode: Mode): ValueNode {
  try {
    return parse(text, { mode, allowTrailingCommas: true }).body;
  } catch (thrown) {
    const { message, offset = 0 } = thrown as Error & { offset?: number };
    const end = text.trimEnd().length;
    if (
      message.startsWith("Unexpected end") ||
      (offset >= end - 1 && !/[}\]]/.test(text.charAt(offset)))
    ) {
      throw syntaxError(file, end - 1, {
        message: "Invalid JSON: the file does not end with the bracket that closes its first one.",
        hint: "Look for a missing } or ], or for text after the last one.",
      });
    }
    throw syntaxError(file, offset, describeFault(message, mode));
  }
}

function describeFault(parserMessage: string, mode: Mode): Fault {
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

function toNode(
  file: FileText,
  value: ValueNode,
  claims: Claim[],
  start = value.loc.start.offset,
): Node {
  if (value.type === "Array") {
    const items = value.elements.map(({ value: element }) => {
      const item = toNode(file, element, claims);
      const span = { start: element.loc.start.offset, end: element.loc.end.offset };
      claims.push(...claimOfItem(file, item, span));
      return item;
    });
    return { kind: "list", items, ...file.position(start) };
  }
  if (value.type !== "Object") return toScalar(file, value, start);
  const table = emptyTable(file, start);
  for (const { name, value: member, loc } of value.members) {
    const key = name.type === "String" ? name.value : name.name;
    const first = table.fields.get(key);
    if (first) throw duplicateKey(file, loc.start.offset, key, first);
    const node = toNode(file, member, claims, loc.start.offset);
    table.fields.set(key, node);
    claims.push({ node, start: loc.start.offset, end: loc.end.offset });
  }
  return table;
}

function toScalar(file: FileText, source: ValueNode, start: number): ScalarNode {
  const position = file.position(start);
  if (source.type === "String") return { kind: "scalar", value: source.value, ...position };
  const raw = file.text.slice(source.loc.start.offset, source.loc.end.offset);
  let value: ScalarNode["value"] = null;
  if (source.type === "Boolean") value = source.value;
  else if (/^[+-]?(?:\d+|0x[\da-f]+)$/i.test(raw)) value = readInteger(raw);
  else if (source.type !== "Null") value = Number(raw);
  if (Number.isNaN(value) && source.type !== "NaN") {
    throw syntaxError(file, start, { message: "The number has no digits.", hint: "Add them." });
  }
  warnOfOverflow(file, start, value, raw);
  return { kind: "scalar", value, raw, ...position };
}
