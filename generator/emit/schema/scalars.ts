// The JSON Schema of scalar types. A _form_ is one alternative of a key's `anyOf`.

import type { DateFormat, Rule, ScalarType } from "../../../runtime/core/internal.js";
import type { JsonSchema, JsonType } from "../../tags/spec.js";
import { specOfRule } from "../../tags/table.js";

const WHOLE = "[+-]?[0-9]+";
const NUMBER = "[+-]?([0-9]+\\.?[0-9]*|\\.[0-9]+)([eE][+-]?[0-9]+)?";
const AMOUNT = "[0-9]+(\\.[0-9]+)? ?";
/** A pattern that ignores letter case, for which a schema has no flag: `on` gives `[oO][nN]`. */
const anyCase = (words: string): string =>
  words.replace(/[a-z]/g, (letter) => `[${letter}${letter.toUpperCase()}]`);

/** For each type, a pattern for the text that converts to it, such as `30s` for a duration. */
const SPELLINGS: Record<Exclude<ScalarType, "string">, string> = {
  null: "null",
  number: NUMBER,
  int: NUMBER,
  bigint: WHOLE,
  boolean: anyCase("true|false|yes|no|on|off|1|0"),
  duration: `(${AMOUNT}(ms|[smhdw]) ?)+|${NUMBER}`,
  bytes: `${AMOUNT}([kmgtpKMGTP][iI]?)?[bB]|${NUMBER}`,
  date: "[0-9]{4}-[0-9]{2}-[0-9]{2}([Tt ][0-9]{2}:[0-9:.]+([Zz]|[+-][0-9]{2}:[0-9]{2})?)?",
};

function spelledAs(type: keyof typeof SPELLINGS): JsonSchema {
  return { type: "string", pattern: `^\\s*(${SPELLINGS[type]})\\s*$` };
}

/** The forms that a loaded value has in JSON. A date, and a big integer, are text there. */
export function loadedForms(type: ScalarType, rules: readonly Rule[]): JsonSchema[] {
  if (type === "null" || type === "boolean") return [{ type }];
  if (type === "date") return [spelledAs(type)];
  if (type === "string") return [withRules({ type }, rules, type)];
  const isWhole = type !== "number" && type !== "duration";
  const number = withRules({ type: isWhole ? "integer" : "number" }, rules, "number");
  return type === "bigint" ? [number, spelledAs(type)] : [number];
}

/**
 * The forms that a file may write besides the loaded ones, and that are converted: `"8080"` for a
 * number. `isDeclared` says that the type comes from a `@type` tag, which converts more.
 */
export function writtenForms(type: ScalarType, rules: Rule[], isDeclared: boolean): JsonSchema[] {
  const choices = rules.find(({ name }) => name === "enum")?.argument as unknown[] | undefined;
  if (type === "string") {
    // With `@type string`, an unquoted `1.10` or `true` is text too.
    if (!isDeclared) return [];
    if (!choices) return [{ type: "number" }, { type: "boolean" }];
    const numbers = choices.map(Number).filter(Number.isFinite);
    return numbers.length ? [{ enum: [...new Set(numbers)] }] : [];
  }
  if (type === "date" || type === "bigint" || type === "null") return [];
  if (choices && (type === "number" || type === "int"))
    return [{ type: "string", pattern: `^(${choices.join("|").replace(/[.+]/g, "\\$&")})$` }];
  return type === "boolean" && isDeclared ? [spelledAs(type), { enum: [0, 1] }] : [spelledAs(type)];
}

/**
 * `schema` with the rules that JSON Schema can express. A keyword that is taken goes into `allOf`.
 */
export function withRules(schema: JsonSchema, rules: readonly Rule[], type: JsonType): JsonSchema {
  const result = { ...schema };
  const further: JsonSchema[] = [];
  for (const { name, argument } of rules) {
    const keywords = specOfRule(name).schema(argument as never, type);
    if (Object.keys(keywords).some((keyword) => keyword in result)) further.push(keywords);
    else Object.assign(result, keywords);
  }
  return further.length ? { ...result, allOf: further } : result;
}

/** The forms of a date in its `@dateFormat`. One of digits alone may be written as a number. */
export function formattedDates([written, pattern]: DateFormat): JsonSchema[] {
  return [
    { type: "string", pattern },
    ...(/^[YMDHms]+$/.test(written) ? [{ type: "integer" }] : []),
  ];
}
