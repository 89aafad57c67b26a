import { isUtf8 } from "node:buffer";
import { bigintAsText, configError, ConfigError } from "../../core/internal.js";
import { parseFile } from "../../formats/parse.js";
import type { Node, TableNode } from "../../formats/read/node.js";
import { toPlain } from "../../formats/read/plain.js";
import type { Content, Entry } from "./store.js";

// Reads the values of entries, and makes entries of the fields of a JSON secret.

/** An entry's value, with bytes decoded as UTF-8. */
export function decodeEntry({ value, place }: Entry): unknown {
  if (!(value instanceof Uint8Array)) return value;
  if (isUtf8(value)) return new TextDecoder().decode(value);
  const details = { file: place, hint: "Store it as text, such as base64." };
  throw configError("encoding", "The value is not valid UTF-8.", details);
}

/** The text of the entry with this name, for `${secret:name}`. A list or table is given as JSON. */
export function entryText(content: Content | undefined, name: string): string | undefined {
  const entry = Array.isArray(content) ? content.find((entry) => entry.name === name) : undefined;
  const value = entry && decodeEntry(entry);
  if (value === undefined || value === null) return undefined;
  return typeof value === "string" ? value : JSON.stringify(value, bigintAsText);
}

/**
 * Parses a JSON object and, unlike `JSON.parse`, keeps every digit of its numbers. Any other text
 * gives undefined; only text that is over a limit, or that sops has encrypted, is an error.
 */
export async function parseTable(
  content: Uint8Array | string,
  file = "",
): Promise<TableNode | undefined> {
  try {
    return (await parseFile(content, { file, format: "json" })).root;
  } catch (thrown) {
    const code = thrown instanceof ConfigError ? thrown.issues[0]?.code : undefined;
    if (code && code !== "limit" && code !== "still-encrypted") return undefined;
    throw thrown;
  }
}

/**
 * The entry for one field of the secret or document at `place`. A number or boolean becomes the
 * text that it was written as, so that a password of digits still suits a key that takes text.
 */
export function fieldEntry(name: string, node: Node, place: string): Entry {
  const isTyped = node.kind === "scalar" && node.value !== null && typeof node.value !== "string";
  const value = isTyped ? (node.raw ?? String(node.value)) : toPlain(node);
  return { name, value, place: `${place}#${name}` };
}

export function fieldEntries({ fields }: TableNode, place: string): Entry[] {
  return Array.from(fields, ([name, node]) => fieldEntry(name, node, place));
}

/** Splits the name in `${secret:path#field}` at its first `#`. */
export function splitField(name: string): { path: string; field?: string } {
  const mark = name.indexOf("#");
  return mark < 0 ? { path: name } : { path: name.slice(0, mark), field: name.slice(mark + 1) };
}
