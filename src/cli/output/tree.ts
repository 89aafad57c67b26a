import { describeType } from "../../../generator/emit/describe.js";
import type { RedactedKey } from "../../../generator/model/redacted-key.js";
import { printable } from "../../../runtime/core/internal.js";
import { count, type Paint } from "../../text.js";

// The tree of keys that `confold generate` prints:
//
//   ├─ server
//   │  └─ port  number
//   └─ features  (12 keys)

const MAX_LINES = 40;

/** The number of keys in a table, at any depth. A table does not count; a list or a map is one. */
export function countKeys(key: RedactedKey): number {
  if (!key.fields) return 1;
  return [...key.fields.values()].reduce((sum, field) => sum + countKeys(field), 0);
}

/** The text after a key's name: its type, or the size of a table whose keys are not listed. */
function noteFor(key: RedactedKey, isExpanded: boolean): string {
  if (!key.fields) return describeType(key) + (key.isSecret ? ", secret" : "");
  if (!isExpanded) return `(${count(countKeys(key), "key")})`;
  // A table's type is worth showing only if it may also be something else, such as null.
  return key.shape.types.length > 1 ? describeType(key) : "";
}

/** The lines for the keys of `table`, down to `depth` levels. */
function treeLines(table: RedactedKey, depth: number, indent: string, paint: Paint): string[] {
  const fields = [...(table.fields ?? [])];
  return fields.flatMap(([name, key], index) => {
    const [branch, trunk] = index === fields.length - 1 ? ["└─ ", "   "] : ["├─ ", "│  "];
    const isExpanded = !!key.fields && depth > 1;
    const label = paint("dim", indent + branch) + printable(name) + (key.shape.optional ? "?" : "");
    const note = noteFor(key, isExpanded);
    const line = note ? `${label}  ${paint("dim", printable(note))}` : label;
    return isExpanded ? [line, ...treeLines(key, depth - 1, indent + trunk, paint)] : [line];
  });
}

/** The keys and their types, to the greatest depth that fits on a screen. */
export function keyTree(root: RedactedKey, paint: Paint): string[] {
  let lines = treeLines(root, 1, "", paint);
  for (let depth = 2; lines.length <= MAX_LINES; depth++) {
    const deeper = treeLines(root, depth, "", paint);
    if (deeper.length > MAX_LINES || deeper.length === lines.length) return lines;
    lines = deeper;
  }
  // Even the top level is too long.
  return [...lines.slice(0, MAX_LINES), paint("dim", `…and ${lines.length - MAX_LINES} more`)];
}
