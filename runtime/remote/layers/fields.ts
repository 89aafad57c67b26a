import { ConfigError } from "../../core/internal.js";
import { parseFile } from "../../formats/parse.js";
import type { Node, TableNode } from "../../formats/read/node.js";
import { toPlain } from "../../formats/read/plain.js";
import type { Content, Entry } from "../store/store.js";
import { valueOf } from "./entries.js";

/** Unlike `JSON.parse`, this keeps every digit. Undefined for anything but a JSON object. */
export async function parseTable(content: Uint8Array | string): Promise<TableNode | undefined> {
  try {
    return (await parseFile(content, { file: "", format: "json" })).root;
  } catch (thrown) {
    if (thrown instanceof ConfigError && thrown.issues[0]?.code !== "limit") return undefined;
    throw thrown;
  }
}

/** A scalar is given as it was spelled, so that a password of digits is still text. */
export function fieldEntry(name: string, node: Node, place: string): Entry {
  const isSpelled = node.kind === "scalar" && node.value !== null && typeof node.value !== "string";
  const value = isSpelled ? (node.raw ?? String(node.value)) : toPlain(node);
  return { name, value, place: `${place}#${name}` };
}

export function fieldEntries({ fields }: TableNode, place: string): Entry[] {
  return Array.from(fields, ([name, node]) => fieldEntry(name, node, place));
}

/** The text of the entry with this name, for `${secret:name}`. A list or table is given as JSON. */
export function fieldText(content: Content | undefined, name: string): string | undefined {
  const entry = Array.isArray(content) ? content.find((each) => each.name === name) : undefined;
  const value = (entry && valueOf(entry)) ?? undefined;
  if (value === undefined || typeof value === "string") return value;
  return JSON.stringify(value, (_, part: unknown) =>
    typeof part === "bigint" ? String(part) : part,
  );
}

/** `path#field` as its two parts. */
export function splitField(name: string): [path: string, field: string | undefined] {
  const mark = name.indexOf("#");
  return mark < 0 ? [name, undefined] : [name.slice(0, mark), name.slice(mark + 1)];
}
