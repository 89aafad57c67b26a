// Keys and values in plain words, for the reference docs, the editor and the command line.

import { children, isContainer, isList, MASK, showScalar } from "../../runtime/core/internal.js";
import type { Shape } from "../../runtime/core/internal.js";
import type { RedactedKey } from "../model/redacted-key.js";
import { describeRules } from "../tags/table.js";
import { dataLiteral } from "./typescript/syntax.js";

/** A key's type in the words of `@type`: `duration`, `string[]`, `"a" | "b"`, `map of number`. */
export function describeType({ shape: { types }, choices, item, entry }: RedactedKey): string {
  if (choices && !types.includes("date")) return choiceTypes(choices, types).join(" | ");
  const describeElement = (element: RedactedKey | undefined): string => {
    const text = describeType(element as RedactedKey);
    return text.includes(" ") ? `(${text})` : text;
  };
  const describe = (type: string): string => {
    if (type === "list") return `${describeElement(item)}[]`;
    return type === "map" ? `map of ${describeElement(entry)}` : type;
  };
  return types.map(describe).join(" | ");
}

/**
 * The members of the union that `@enum` narrows a type to: each choice, and null if it is allowed.
 */
export function choiceTypes(choices: unknown[], types: readonly string[]): string[] {
  return [...choices.map(dataLiteral), ...types.filter((type) => type === "null")];
}

/**
 * A masked value on one line, much like JSON, but with big integers, infinities and dates as they
 * are.
 */
export function showValue(value: unknown): string {
  if (value === MASK) return MASK;
  if (!isContainer(value)) return showScalar(value);
  if (isList(value)) return `[${value.map(showValue).join(", ")}]`;
  const fields = children(value).map(([key, item]) => `${JSON.stringify(key)}: ${showValue(item)}`);
  return `{${fields.join(", ")}}`;
}

/** Words that qualify a key's type: `optional`, `secret`, `merge append`. */
export function describeTraits({ shape, fields, isSecret }: RedactedKey): string[] {
  return [
    ...(shape.optional ? ["optional"] : []),
    ...(isSecret && !fields ? ["secret"] : []),
    ...(shape.merge ? [`merge ${shape.merge}`] : []),
    ...describeReading(shape),
  ];
}

/** What is unusual in how a key's value, or its items, are read. */
export function describeReading({ dateFormat, item, entry }: Shape): string[] {
  const [format] = dateFormat ?? (item ?? entry)?.dateFormat ?? [];
  return [
    ...(format ? [`written ${format}`] : []),
    ...(item?.optionalItem ? ["optional items"] : []),
    ...(entry?.optionalItem ? ["optional entries"] : []),
  ];
}

/** A key's rules in plain words, less an `@enum` whose choices its type lists already. */
export function rulesBesideType({ shape, choices }: RedactedKey): string[] {
  const rules = shape.rules?.filter(({ argument }) => !argument || argument !== choices) ?? [];
  return describeRules({ ...shape, rules });
}
