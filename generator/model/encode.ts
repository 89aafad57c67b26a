// Writes values as the text that a generated file embeds: JSON, with escapes for what JSON lacks.
// runtime/core/load/encoding.ts reads it.

import {
  children,
  isContainer,
  isDate,
  isTable,
  isTemplate,
  mapChildren,
  type Table,
} from "../../runtime/core/internal.js";

/**
 * The text that stands for a value which JSON cannot hold: a NUL, a letter for its kind, and the
 * value. Text that starts with a NUL is escaped too. Undefined for any other value.
 */
function escaped(value: unknown): string | undefined {
  if (typeof value === "string") return value.startsWith("\0") ? `\0s${value}` : undefined;
  if (typeof value === "number") {
    if (Object.is(value, -0)) return "\0n-0";
    return Number.isFinite(value) ? undefined : `\0n${value}`;
  }
  if (typeof value === "bigint") return `\0i${value}`;
  if (isDate(value)) return `\0d${value.toISOString()}`;
  return isTemplate(value) ? `\0t${value.text}` : undefined;
}

function toJson(value: unknown): unknown {
  return isContainer(value) ? mapChildren(value, toJson) : (escaped(value) ?? value);
}

/** A value as text. The commonest shape, `{"types":["string"]}`, shrinks to a tab and its type. */
export function encode(value: unknown): string {
  return JSON.stringify(toJson(value)).replace(/\{"types":\["(\w+)"\]\}/g, "\t$1");
}

/** Whether a value needs no escape anywhere in it. */
export function isPlainJson(value: unknown): boolean {
  return isContainer(value)
    ? children(value).every(([, child]) => isPlainJson(child))
    : escaped(value) === undefined;
}

/** For a table of fewer characters, putting off its parse costs more than it saves. */
const WORTH_DEFERRING = 500;

/**
 * The text that the runtime's `decodeTable` reads. Each large top-level table is deferred: it has a
 * line of its own, which is parsed at its first use.
 */
export function encodeTable(table: Table): { text: string; deferred: string[] } {
  const lines = new Map<string, string>();
  const head = mapChildren(table, (value, key) => {
    const text = isTable(value) ? encode(value) : "";
    if (text.length < WORTH_DEFERRING) return value;
    lines.set(key as string, text);
    return null;
  });
  return {
    text: [encode([head, ...lines.keys()]), ...lines.values()].join("\n"),
    deferred: [...lines.keys()],
  };
}
