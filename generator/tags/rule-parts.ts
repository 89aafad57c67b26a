import { readScalar, showScalar, type Shape, type TypeName } from "../../runtime/core/internal.js";
import { wordsOf, type JsonSchema, type JsonType, type TagProblem } from "./spec.js";

// Parts that several rules share: how an argument is read, put in words, and said in JSON Schema.

type Parsed<Argument> = { argument: Argument } | TagProblem;
type Bound = number | bigint | Date;

/** The types whose value a bound limits. For text, lists and maps, it limits the size. */
const MEASURED: readonly TypeName[] = ["number", "int", "bigint", "duration", "bytes", "date"];
const SIZED: readonly TypeName[] = ["string", "list", "map"];

export const NEEDS_TEXT = { problem: "needs text.", hint: "Quote the value, or add @type string." };

export function parseBound(text: string, types: readonly TypeName[]): Parsed<Bound> {
  const measured = types.filter((type) => MEASURED.includes(type));
  if (!measured.length && !types.some((type) => SIZED.includes(type)))
    return { problem: "needs a number, text or a list." };
  // A whole number may have a bound such as 0.5.
  const bound =
    readScalar(text, measured.length ? measured : ["int"], true) ??
    (types.includes("int") ? readScalar(text, ["number"]) : undefined);
  if (bound === undefined) return { problem: "takes one bound of the key's type, or a length." };
  return { argument: bound as Bound };
}

/** `10 ms` or `3 characters`. */
export function describeBound(bound: Bound, { types }: Shape): string {
  const shown = showScalar(bound);
  if (types.includes("duration")) return `${shown} ms`;
  if (types.includes("bytes")) return `${shown} bytes`;
  if (types.some((type) => MEASURED.includes(type))) return shown;
  return `${shown} ${types.includes("string") ? "characters" : "items"}`;
}

const SIZE_KEYWORDS = { string: "Length", array: "Items", object: "Properties" };

type BoundKeyword = "minimum" | "maximum" | "exclusiveMinimum" | "exclusiveMaximum";

/** A bound as JSON Schema says it: with `keyword` for a number, and as a size for any other type. */
export function boundKeyword(keyword: BoundKeyword, bound: Bound, type: JsonType): JsonSchema {
  if (typeof bound !== "number") return {};
  if (type === "number") return Number.isFinite(bound) ? { [keyword]: bound } : {};
  const [side, size] = {
    minimum: ["min", Math.ceil(bound)] as const,
    maximum: ["max", Math.floor(bound)] as const,
    exclusiveMinimum: ["min", Math.floor(bound) + 1] as const,
    exclusiveMaximum: ["max", Math.ceil(bound) - 1] as const,
  }[keyword];
  return { [side + SIZE_KEYWORDS[type]]: Math.max(0, size) };
}

export function parseChoices(text: string, types: readonly TypeName[]): Parsed<unknown[]> {
  const words = wordsOf(text);
  // `a | b`, `a, b` and `a b (the default)` would each give a choice that was not meant.
  const hasPunctuation = words.length > 1 && words.some((word) => /^\|$|,$|^\(/.test(word));
  if (hasPunctuation && !/["']/.test(text))
    return { problem: "takes values with only spaces between them, and no prose after them." };
  const choices = words.map((word) => readScalar(word, types, true));
  if (!words.length || choices.includes(undefined))
    return { problem: "takes values of the key's type." };
  return { argument: choices };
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

export function parseText(text: string, types: readonly TypeName[]): Parsed<string> {
  if (!types.includes("string")) return NEEDS_TEXT;
  return text
    ? { argument: text.replace(/^(["'])(.*)\1$/, "$2") }
    : { problem: "takes some text." };
}

/** A bare expression, or one between slashes with flags if it is anchored: `/^a+$/i`. */
export function parsePattern(
  text: string,
  types: readonly TypeName[],
): Parsed<[source: string, flags: string]> {
  if (!types.includes("string")) return NEEDS_TEXT;
  const [, source = text, given = ""] = /^\/(\^.*|.*\$)\/([is]*)$/.exec(text) ?? [];
  // Unicode mode counts code points, but refuses needless escapes such as `\-`.
  for (const flags of text ? [`${given}u`, given] : []) {
    try {
      return { argument: [new RegExp(source, flags).source, flags] };
    } catch {
      continue;
    }
  }
  return { problem: "takes a regular expression." };
}

export function patternKeyword(pattern: string | undefined, type: JsonType): JsonSchema {
  return type === "string" && pattern !== undefined ? { pattern } : {};
}

/** A pattern that matches just this text. */
export function escapePattern(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}

export function parseCel(text: string): Parsed<string> {
  return text ? { argument: text } : { problem: "takes a CEL expression." };
}
