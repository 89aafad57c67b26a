import type { Key } from "../keys/key.js";
import { dataLiteral } from "./typescript/syntax.js";

/** A key's type in the words of `@type`: `duration`, `string[]`, `"a" | "b"`, `map of number`. */
export function describeType(key: Key): string {
  const { types } = key.shape;
  const inner = (child: Key | undefined): string => {
    const text = describeType(child as Key);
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
