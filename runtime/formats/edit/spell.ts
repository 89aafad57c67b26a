// Spells paths and values in a format's syntax. Results of several lines start without indentation.

import { children, isContainer, isEmpty, isList, isTable } from "../../core/internal.js";
import type { Path, Table } from "../../core/internal.js";
import type { Syntax } from "../format.js";
import type { Outline } from "../outline/outline.js";
import { indentFurtherLines } from "./text-edits.js";

/** A path as one key, such as `db.hosts[0].name`. Without `spellIndex`, positions are left out. */
export function spellPath({ spellKey, spellIndex, keySeparator = "" }: Syntax, path: Path): string {
  const parts = path.map((step, depth) => {
    if (typeof step === "number") return spellIndex?.(step, depth === path.length - 1) ?? "";
    return (depth > 0 ? keySeparator : "") + spellKey(step);
  });
  return parts.join("");
}

/** A value on one line. Text keeps the quotes of `replaced`, the old value, where it can. */
export function spellInline(syntax: Syntax, value: unknown, replaced?: string): string {
  if (typeof value === "string") return syntax.spellText(value, replaced);
  if (typeof value === "number") return spellNumber(syntax, value);
  if (isList(value)) return `[${value.map((item) => spellInline(syntax, item)).join(", ")}]`;
  if (!isTable(value)) return String(value);
  return isEmpty(value) ? "{}" : `{ ${spellPairs(syntax, value).join(", ")} }`;
}

/** Each key of a table with its value on one line. */
export function spellPairs(syntax: Syntax, table: Table): string[] {
  return Object.entries(table).map(
    ([name, value]) => syntax.spellKey(name) + syntax.assignment + spellInline(syntax, value),
  );
}

function spellNumber({ nonFinite }: Syntax, value: number): string {
  if (nonFinite && Number.isNaN(value)) return nonFinite.nan;
  if (nonFinite && !Number.isFinite(value)) return (value < 0 ? "-" : "") + nonFinite.infinity;
  if (Object.is(value, -0)) return "-0.0";
  // Written out in digits, so large a number would read back as a bigint.
  return Math.abs(value) > Number.MAX_SAFE_INTEGER ? value.toExponential() : String(value);
}

/** For formats that nest by indentation: a table or list with a line for each key or item. */
export function spellBlock(outline: Outline, value: unknown): string {
  if (!isContainer(value) || isEmpty(value)) return spellInline(outline.syntax, value);
  const lines = children(value).map(([step, child]) => {
    if (typeof step === "number")
      return `- ${indentFurtherLines(spellBlock(outline, child), "  ")}`;
    return outline.syntax.spellKey(step) + spellAfterBlockKey(outline, child);
  });
  return lines.join("\n");
}

/** What follows a key in a block. Tables go on lines of their own; a list of scalars does not. */
export function spellAfterBlockKey(outline: Outline, value: unknown): string {
  const { syntax } = outline;
  const holdsKeys = isList(value) ? value.some(isTable) : isTable(value) && !isEmpty(value);
  if (!holdsKeys) return syntax.assignment + spellInline(syntax, value);
  const lines = `${syntax.assignment.trimEnd()}\n${spellBlock(outline, value)}`;
  return indentFurtherLines(lines, outline.indentUnit);
}
