// `@dateFormat`. The build turns it into a pattern and a replacement that give ISO 8601, so a load
// needs no parser for it.

import type { DateFormat, Shape } from "../../runtime/core/internal.js";
import { escapePattern } from "./json-schema.js";
import type { TagProblem } from "./spec.js";

const FIELD = /(YYYY|MM|DD|HH|mm|ss)/;

/** Undefined for text that is no format, such as `DD MMM YY`. */
export function parseDateFormat(argument: string): DateFormat | undefined {
  const written = argument.replace(/^(["'])(.*)\1$/, "$2");
  // The fields stand at the odd positions, and the text between them at the even ones.
  const pieces = written.split(FIELD);
  const fields = pieces.filter((_, position) => position % 2);
  const between = pieces.filter((_, position) => position % 2 === 0).join("");
  const hasRepeats = new Set(fields).size < fields.length;
  // A `T` may part the day from the time. Any other letter is a field that is not supported.
  if (!fields.includes("YYYY") || hasRepeats || /[A-SU-Za-z]/.test(between)) return undefined;

  const pattern = pieces.map((piece, position) =>
    position % 2 ? `([0-9]{${piece.length}})` : escapePattern(piece),
  );
  const group = (field: string, otherwise: string): string =>
    fields.includes(field) ? `$${fields.indexOf(field) + 1}` : otherwise;
  const day = `${group("YYYY", "")}-${group("MM", "01")}-${group("DD", "01")}`;
  const time = `${group("HH", "00")}:${group("mm", "00")}:${group("ss", "00")}`;
  return [written, `^\\s*${pattern.join("")}\\s*$`, `${day}T${time}`];
}

/** On a list or map, the format is that of each item. */
export function applyDateFormat(argument: string, shape: Shape): TagProblem | undefined {
  const element = shape.item ?? shape.entry;
  if (element) return applyDateFormat(argument, element);
  if (shape.types.filter((type) => type !== "null").join() !== "date")
    return { problem: "has no effect, since the key is no date.", hint: "Add @type date." };
  const format = parseDateFormat(argument);
  if (!format)
    return {
      problem: "has no effect: it takes YYYY, and any of MM, DD, HH, mm and ss, each once.",
    };
  // TOML's own dates arrive as ISO 8601 text, and must not be read in another order.
  if (/^YYYY-DD-MM/.test(format[0]))
    return { problem: "has no effect: such a date cannot be told from one in ISO 8601." };
  shape.dateFormat = format;
  return undefined;
}
