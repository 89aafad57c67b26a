import { isCollection, isMap, isNode, isPair, isScalar, isSeq, parseDocument } from "yaml";
import type { Node } from "yaml";
import { isEmpty, isList, isTable, nest, type Path } from "../../core/internal.js";
import { doubleQuoted, fitsSingleQuotes, inline, member, type Spelling } from "../edit/inline.js";
import {
  addMember,
  append,
  indentUnit,
  insertBelow,
  lineBefore,
  lineEnd,
  splice,
  type Range,
} from "../edit/splice.js";

/** Text goes without quotes only where no version of YAML reads it as something else. */
function spell(text: string): string {
  const isPlain =
    /^([a-z_/]|\d+[ac-df-nq-wyz])[\w./@-]*$/i.test(text) &&
    !/^(y|n|yes|no|on|off|true|false|null)$/i.test(text);
  return isPlain ? text : doubleQuoted(text);
}

const YAML: Spelling = { key: spell, text: spell, separator: ": ", infinity: ".inf", nan: ".nan" };

function rangeOf(node: unknown): Range {
  return (node as Node).range as Range;
}

function isBlock(node: unknown): boolean {
  return isCollection(node) ? !node.flow : isScalar(node) && !!node.type?.startsWith("BLOCK");
}

/** Where the last of a node's own text ends, before any comment or blank line. */
function endOf(text: string, node: unknown): number {
  if (isPair(node)) return endOf(text, node.value ?? node.key);
  if (isCollection(node) && !node.flow) return endOf(text, node.items.at(-1));
  const [start, end] = rangeOf(node);
  // The blank lines at the end of a `|+` block are a part of its value.
  const keepsBlanks = isBlock(node) && /^[|>]\d?\+/.test(text.slice(start, end));
  const upToEnd = text.slice(0, end);
  return (keepsBlanks ? upToEnd.replace(/\r?\n *$/, "") : upToEnd.trimEnd()).length;
}

function columnOf(text: string, node: unknown): string {
  return " ".repeat(lineBefore(text, rangeOf(node)[0]).length);
}

/** Tables and lists with a line for each value. The first line has no indentation. */
function block(value: unknown, indent: string, unit: string): string {
  if (isEmpty(value) || !(isList(value) || isTable(value))) return inline(value, YAML);
  const lines = isList(value)
    ? value.map((item) => `- ${block(item, `${indent}  `, unit)}`)
    : Object.entries(value).map(([name, child]) =>
        !isEmpty(child) && (isTable(child) || (isList(child) && child.some(isTable)))
          ? `${spell(name)}:\n${indent}${unit}${block(child, indent + unit, unit)}`
          : member(name, child, YAML),
      );
  return lines.join(`\n${indent}`);
}

function replace(text: string, node: Node, value: unknown): string {
  const [start, end] = rangeOf(node);
  if (isCollection(node) && isBlock(node)) {
    const lines = block(value, columnOf(text, node), indentUnit(text));
    // A list may stand in its key's column, and no other value may.
    const shift = isSeq(node) && !lines.startsWith("- ") ? "  " : "";
    return splice(text, [start, lineEnd(text, endOf(text, node))], shift + lines);
  }
  const quote = typeof value === "string" ? text[start] : undefined;
  const spelt =
    quote === "'" && fitsSingleQuotes(value as string)
      ? `'${value as string}'`
      : inline(value, quote === '"' ? { ...YAML, text: doubleQuoted } : YAML);
  if (isBlock(node)) {
    const comment = /\s+#.*/.exec(text.slice(start, lineEnd(text, start)))?.[0] ?? "";
    return splice(text, [start, endOf(text, node)], spelt + comment);
  }
  if (start < end) return splice(text, [start, end], spelt);
  const colon = endOf(text, node);
  return splice(text, [colon, colon], ` ${spelt}`);
}

function setIn(text: string, node: unknown, path: Path, value: unknown): string | undefined {
  const [step, ...rest] = path;
  if (!isNode(node)) return undefined;
  if (typeof step === "number")
    return isSeq(node) ? setIn(text, node.items[step], rest, value) : undefined;
  if (step === undefined || !isMap(node)) return replace(text, node, nest(path, value));
  const pair = node.items.find(({ key }) => isScalar(key) && (key.source ?? key.value) === step);
  if (pair) return setIn(text, pair.value, rest, value);
  const last = node.items.at(-1);
  if (node.flow) {
    const lastRange: Range | undefined = last && [rangeOf(last.key)[0], endOf(text, last)];
    return addMember(text, rangeOf(node), lastRange, member(step, nest(rest, value), YAML));
  }
  const indent = columnOf(text, node);
  return insertBelow(
    text,
    endOf(text, last),
    indent + block(nest(path, value), indent, indentUnit(text)),
  );
}

export function edit(text: string, path: Path, value: unknown): string | undefined {
  const { contents } = parseDocument(text, { uniqueKeys: false });
  if (isMap(contents)) return setIn(text, contents, path, value);
  // The blank line keeps a comment at the top from becoming the key's.
  return append(text, (/#.*\n?$/.test(text) ? "\n" : "") + block(nest(path, value), "", "  "));
}
