// Writes values as the JSON that a generated file embeds, with escapes for what JSON lacks.
// `decode` in text.ts reads it. Only the build calls this.

import { isContainer, isDate, isTemplate, mapChildren } from "../../data/table.js";

/**
 * The text that stands for a value which JSON cannot hold: a `!`, a word for its kind, and the
 * value. Text that starts with a `!` is escaped too. Undefined for any other value.
 */
function escaped(value: unknown): string | undefined {
  if (typeof value === "string") return value.startsWith("!") ? `!string ${value}` : undefined;
  if (typeof value === "number") {
    if (Object.is(value, -0)) return "!number -0";
    return Number.isFinite(value) ? undefined : `!number ${value}`;
  }
  if (typeof value === "bigint") return `!bigint ${value}`;
  if (isDate(value)) return `!date ${value.toISOString()}`;
  return isTemplate(value) ? `!template ${value.text}` : undefined;
}

function toJson(value: unknown): unknown {
  return isContainer(value) ? mapChildren(value, toJson) : (escaped(value) ?? value);
}

/** A value as one line of text. */
export function encode(value: unknown): string {
  return JSON.stringify(toJson(value));
}
