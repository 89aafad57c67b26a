// The JSON Schema keywords that express rules. Where JSON Schema cannot say what a rule does, there
// is no keyword, so that a schema never refuses a valid value.

import type { Bound } from "./arguments.js";
import type { JsonSchema, JsonType } from "./spec.js";

/** How the keyword for a size ends: `minLength`, `minItems`, `minProperties`. */
const SIZE_KEYWORDS = { string: "Length", array: "Items", object: "Properties" };

type BoundKeyword = "minimum" | "maximum" | "exclusiveMinimum" | "exclusiveMaximum";

/**
 * A bound as JSON Schema says it: with `keyword` for a number, and as a size for any other type.
 */
export function boundKeyword(keyword: BoundKeyword, bound: Bound, type: JsonType): JsonSchema {
  if (typeof bound !== "number") return {};
  if (type === "number") return Number.isFinite(bound) ? { [keyword]: bound } : {};
  // Sizes are whole numbers and have no exclusive keywords, so `@gt 2` becomes `minLength: 3`.
  const [side, size] = {
    minimum: ["min", Math.ceil(bound)] as const,
    maximum: ["max", Math.floor(bound)] as const,
    exclusiveMinimum: ["min", Math.floor(bound) + 1] as const,
    exclusiveMaximum: ["max", Math.ceil(bound) - 1] as const,
  }[keyword];
  return { [side + SIZE_KEYWORDS[type]]: Math.max(0, size) };
}

/** Whether JSON can hold the value exactly. */
export function isJsonScalar(value: unknown): boolean {
  return (
    value === null ||
    typeof value === "string" ||
    typeof value === "boolean" ||
    Number.isFinite(value)
  );
}

/** The keyword `enum` for these choices; undefined if they do not fit JSON or the type. */
export function enumKeyword(choices: unknown[], type: JsonType): JsonSchema | undefined {
  const fits = choices.every(isJsonScalar) && type !== "array" && type !== "object";
  return fits ? { enum: [...new Set(choices)] } : undefined;
}

export function patternKeyword(pattern: string | undefined, type: JsonType): JsonSchema {
  return type === "string" && pattern !== undefined ? { pattern } : {};
}

/** Escapes text for use in a regular expression. */
export function escapePattern(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}
