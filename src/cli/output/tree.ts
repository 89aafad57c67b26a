import { describeType } from "../../../generator/emit/describe.js";
import type { RedactedKey } from "../../../generator/model/redacted-key.js";
import { printable } from "../../../runtime/core/internal.js";
import type { Paint } from "../terminal.js";
import { count } from "./issues.js";

const MOST_LINES = 40;

export function countValues(key: RedactedKey): number {
  return key.fields
    ? [...key.fields.values()].reduce((sum, field) => sum + countValues(field), 0)
    : 1;
}

function treeLines(table: RedactedKey, depth: number, indent: string, paint: Paint): string[] {
  const fields = [...(table.fields ?? [])];
  return fields.flatMap(([name, key], index) => {
    const isLast = index === fields.length - 1;
    const isOpen = !!key.fields && depth > 1;
    const note = key.fields
      ? isOpen
        ? key.shape.types.length > 1
          ? describeType(key)
          : ""
        : `(${count(countValues(key), "key")})`
      : describeType(key) + (key.isSecret ? ", secret" : "");
    const line = `${paint("dim", indent + (isLast ? "└─ " : "├─ "))}${printable(name)}${key.shape.optional ? "?" : ""}${note && "  "}${paint("dim", printable(note))}`;
    return [
      line,
      ...(isOpen ? treeLines(key, depth - 1, indent + (isLast ? "   " : "│  "), paint) : []),
    ];
  });
}

/** The keys and their types, as deep as fits on a screen. */
export function keyTree(root: RedactedKey, paint: Paint): string[] {
  let lines = treeLines(root, 1, "", paint);
  for (let depth = 2; lines.length <= MOST_LINES; depth++) {
    const deeper = treeLines(root, depth, "", paint);
    if (deeper.length > MOST_LINES || deeper.length === lines.length) return lines;
    lines = deeper;
  }
  return [...lines.slice(0, MOST_LINES), paint("dim", `…and ${lines.length - MOST_LINES} more`)];
}
