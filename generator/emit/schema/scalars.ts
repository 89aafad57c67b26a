import type { Rule, ScalarType } from "../../../runtime/core/internal.js";
import type { JsonSchema, JsonType } from "../../tags/spec.js";
import { specOfRule } from "../../tags/table.js";

const WHOLE = "[+-]?[0-9]+";
const NUMBER = "[+-]?([0-9]+\\.?[0-9]*|\\.[0-9]+)([eE][+-]?[0-9]+)?";
const AMOUNT = "[0-9]+(\\.[0-9]+)? ?";
const anyCase = (words: string): string =>
  words.replace(/[a-z]/g, (letter) => `[${letter}${letter.toUpperCase()}]`);

/** The text that a file may give for each type, which the converter reads. */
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

/** What else a file may write for the type. `isDeclared` says that a `@type` tag gave it. */
export function writtenForms(
  type: ScalarType,
  rules: readonly Rule[],
  isDeclared: boolean,
): JsonSchema[] {
  const choices = rules.find(({ name }) => name === "enum")?.argument as unknown[] | undefined;
  if (type === "string") {
    if (!isDeclared) return [];
    const unquoted = choices?.map(Number).filter((choice) => Number.isFinite(choice));
    if (!unquoted) return [{ type: "number" }, { type: "boolean" }];
    return unquoted.length ? [{ enum: [...new Set(unquoted)] }] : [];
  }
  if (type === "date" || type === "bigint" || type === "null") return [];
  if (choices && (type === "number" || type === "int"))
    return [{ type: "string", pattern: `^(${choices.join("|").replace(/[.+]/g, "\\$&")})$` }];
  return [spelledAs(type), ...(type === "boolean" && isDeclared ? [{ enum: [0, 1] }] : [])];
}

/** `schema` with the rules that JSON Schema can express. A keyword that is taken goes into `allOf`. */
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
