import { parseTOML, type AST } from "toml-eslint-parser";
import { isList, isTable, nest, type Path, type Table } from "../../core/internal.js";
import { doubleQuoted, fitsSingleQuotes, inline, member, type Spelling } from "../edit/inline.js";
import { addMember, append, indentAt, insertBelow, lineEnd, splice } from "../edit/splice.js";

const TOML: Spelling = {
  key: (name) => (/^[\w-]+$/.test(name) ? name : doubleQuoted(name)),
  text: doubleQuoted,
  separator: " = ",
  infinity: "inf",
  nan: "nan",
};

function keyOf({ key }: AST.TOMLKeyValue): string[] {
  return key.keys.map((part) => (part.type === "TOMLBare" ? part.name : part.value));
}

function sharedSteps(a: Path, b: Path): number {
  const differs = a.findIndex((step, index) => step !== b[index]);
  return differs < 0 ? a.length : differs;
}

function startsWith(path: Path, start: Path): boolean {
  return sharedSteps(start, path) === start.length;
}

function dotted(path: Path): string {
  return path.map((step) => TOML.key(String(step))).join(".");
}

function assignment(path: Path, value: unknown): string {
  return `${dotted(path)} = ${inline(value, TOML)}`;
}

function setInValue(
  text: string,
  node: AST.TOMLContentNode,
  path: Path,
  value: unknown,
): string | undefined {
  const [step, ...rest] = path;
  if (typeof step === "number") {
    const item = node.type === "TOMLArray" ? node.elements[step] : undefined;
    return item && setInValue(text, item, rest, value);
  }
  if (step !== undefined && node.type === "TOMLInlineTable") {
    const pair = node.body.find((each) => startsWith(path, keyOf(each)));
    if (pair) return setInValue(text, pair.value, path.slice(keyOf(pair).length), value);
    return addMember(text, node.range, node.body.at(-1)?.range, assignment(path, value));
  }
  const whole: unknown = nest(path, value);
  const isLiteral =
    text[node.range[0]] === "'" && typeof whole === "string" && fitsSingleQuotes(whole);
  return splice(text, node.range, isLiteral ? `'${whole}'` : inline(whole, TOML));
}

/** A list that is written as `[[name]]` blocks gets new blocks, where the first one stood. */
function replaceBlocks(
  text: string,
  blocks: AST.TOMLTable[],
  path: Path,
  value: unknown,
): string | undefined {
  if (!isList(value) || !value.length || !value.every(isTable)) return undefined;
  const header = `[[${dotted(path.filter((step) => typeof step === "string"))}]]`;
  const toBlock = (item: Table): string =>
    [header, ...Object.entries(item).map(([name, child]) => member(name, child, TOML))].join("\n");
  return blocks.reduceRight((edited, { range: [start, end] }, index) => {
    const from = index ? edited.slice(0, start).trimEnd().length : start;
    return splice(
      edited,
      [from, lineEnd(edited, end)],
      index ? "" : value.map(toBlock).join("\n\n"),
    );
  }, text);
}

export function edit(text: string, path: Path, value: unknown): string | undefined {
  const { body } = parseTOML(text, { tomlVersion: "1.1" }).body[0];
  const tables = body.filter((node) => node.type === "TOMLTable");
  const blocks = tables.filter(({ resolvedKey }) => startsWith(resolvedKey, path));
  if (blocks.length) return replaceBlocks(text, blocks, path, value);

  const [table] = tables
    .filter(({ resolvedKey }) => startsWith(path, resolvedKey))
    .sort((a, b) => b.resolvedKey.length - a.resolvedKey.length);
  const depth = table?.resolvedKey.length ?? 0;
  const rest = path.slice(depth);
  const pairs = table?.body ?? body.filter((node) => node.type === "TOMLKeyValue");
  const pair = pairs.find((each) => startsWith(rest, keyOf(each)));
  if (pair) return setInValue(text, pair.value, rest.slice(keyOf(pair).length), value);

  const sibling = pairs.findLast((each) => keyOf(each)[0] === rest[0]);
  const hasHeaders =
    !table || tables.some(({ resolvedKey }) => sharedSteps(resolvedKey, path) > depth);
  if (!sibling && rest.length > 1 && hasHeaders) {
    const block = `[${dotted(path.slice(0, -1))}]\n${assignment(path.slice(-1), value)}`;
    return append(text, text.trim() ? `\n${block}` : block);
  }
  const line = assignment(rest, value);
  const above = sibling ?? pairs.at(-1) ?? table;
  if (above) return insertBelow(text, above.range[1], indentAt(text, above.range[0]) + line);
  // The blank lines keep a comment with what it describes.
  return tables.length ? `${line}\n\n${text}` : append(text, text.trim() ? `\n${line}` : line);
}
