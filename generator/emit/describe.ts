import { children, isContainer, isList, MASK, showScalar } from "../../runtime/core/internal.js";
import type { RedactedKey } from "../model/redacted-key.js";
import { describeRules } from "../tags/table.js";
import { dataLiteral } from "./typescript/syntax.js";

/** A key's type in the words of `@type`: `duration`, `string[]`, `"a" | "b"`, `map of number`. */
export function describeType(key: RedactedKey): string {
  const { types } = key.shape;
  const inner = (child: RedactedKey | undefined): string => {
    const text = describeType(child as RedactedKey);
    return text.includes(" ") ? `(${text})` : text;
  };
  if (key.choices && !types.includes("date"))
    return [...key.choices.map(dataLiteral), ...types.filter((type) => type === "null")].join(
      " | ",
    );
  return types
    .map((type) =>
      type === "list"
        ? `${inner(key.item)}[]`
        : type === "map"
          ? `map of ${inner(key.entry)}`
          : type,
    )
    .join(" | ");
}

/** A masked value on one line, much like JSON, but with big integers, infinities and dates as they are. */
export function showValue(value: unknown): string {
  if (value === MASK) return MASK;
  if (!isContainer(value)) return showScalar(value);
  if (isList(value)) return `[${value.map(showValue).join(", ")}]`;
  return `{${children(value)
    .map(([key, child]) => `${JSON.stringify(key)}: ${showValue(child)}`)
    .join(", ")}}`;
}

/** Words that qualify a key's type. */
export function describeTraits({ shape, fields, isSecret }: RedactedKey): string[] {
  return [
    ...(shape.optional ? ["optional"] : []),
    ...(isSecret && !fields ? ["secret"] : []),
    ...(shape.merge ? [`merge ${shape.merge}`] : []),
  ];
}

/** A key's rules in plain words, less an `@enum` whose choices its type lists already. */
export function rulesBesideType({ shape, choices }: RedactedKey): string[] {
  const rules = shape.rules?.filter(({ argument }) => !argument || argument !== choices) ?? [];
  return describeRules({ ...shape, rules });
}
