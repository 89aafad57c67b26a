import { unicodeEscape } from "../../../runtime/formats/outline/quotes.js";

// All escaping and naming for generated code, so that users' text can only ever be text in it.

/** Line breaks of any kind, direction marks, and what else an editor would hide or mangle. */
const UNSAFE = /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069\ufeff]/gu;
/** The same, less the line feed, which a comment may hold. */
const UNSAFE_IN_COMMENT = new RegExp(`(?!\\n)${UNSAFE.source}`, "gu");

/** Writes each unsafe character as a `\u` escape, which JavaScript and JSON both read. */
export function escapeUnsafe(text: string): string {
  return text.replace(UNSAFE, unicodeEscape);
}

/**
 * Text as a string literal. It takes single quotes if it holds a double one, as encoded JSON does.
 */
export function stringLiteral(text: string): string {
  const quote = text.includes('"') ? "'" : '"';
  const escaped = text
    .replaceAll("\\", "\\\\")
    .replaceAll(quote, `\\${quote}`)
    .replaceAll("\n", "\\n")
    .replaceAll("\t", "\\t");
  return quote + escapeUnsafe(escaped) + quote;
}

/** Text as a template literal, in which its line breaks stay line breaks. */
export function templateLiteral(text: string): string {
  if (!text) return '""';
  const lines = text.replace(/[\\`]|\$(?=\{)/g, "\\$&").split("\n");
  return `\`${lines.map(escapeUnsafe).join("\n")}\``;
}

/**
 * Plain data as an expression. The keys of its objects are not escaped: they must not be users'
 * text.
 */
export function dataLiteral(value: unknown): string {
  if (typeof value === "string") return stringLiteral(value);
  if (typeof value === "bigint") return `${value}n`;
  if (Array.isArray(value)) return `[${value.map(dataLiteral).join(", ")}]`;
  if (value === null || typeof value !== "object") return String(value);
  const members = Object.entries(value).map(([key, child]) => `${key}: ${dataLiteral(child)}`);
  return `{ ${members.join(", ")} }`;
}

export function propertyName(name: string): string {
  return /^[A-Za-z_$][\w$]*$/.test(name) ? name : stringLiteral(name);
}

/** Text for a JSDoc comment: it cannot end the comment, or start a tag or a compiler directive. */
export function commentText(text: string): string {
  return text
    .replace(UNSAFE_IN_COMMENT, " ")
    .replaceAll("*/", "*\\/")
    .replace(/(?<![\w\\])@/g, "\\@")
    .replace(/^[/*]/gm, "\\$&");
}

/**
 * A key's name as part of an identifier: `café-menu` gives `CafeMenu`. One with no Latin letter or
 * digit gives `Table`.
 */
function pascalCase(name: string): string {
  const withoutAccents = name.normalize("NFKD").replace(/\p{M}/gu, "");
  const words = withoutAccents.match(/[A-Za-z\d]+/g) ?? ["Table"];
  return words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join("");
}

/** Hands out interface names. One that is taken already gets a number: `ServerConfig2`. */
export class TypeNames {
  private readonly counts = new Map<string, number>([
    ["Config", 1],
    ["LoadedConfig", 1],
  ]);

  /**
   * `server.tls` gives `ServerTlsConfig`. Every name has such an ending, so none hides a global.
   */
  take(words: readonly string[], ending: string): string {
    const stem = words.slice(-4).map(pascalCase).join("");
    const name = stem.replace(/^\d/, "_$&") + ending;
    const count = (this.counts.get(name) ?? 0) + 1;
    this.counts.set(name, count);
    return count > 1 ? `${name}${count}` : name;
  }
}
