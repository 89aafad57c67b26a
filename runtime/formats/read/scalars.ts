// Numbers and dates, which the typed formats read by the same rules.

import type { FileText } from "./file-text.js";

/** A date, alone or before a time. */
const LEADING_DAY = /^\d{4}-\d\d-\d\d(?=$|[Tt ]\d\d:)/;
const TIME_WITHOUT_SECONDS = /((?:^|T)\d\d:\d\d)(?!:)/;

/** Whether `text` starts like `2023-02-30`: shaped as a date, but on no calendar. */
export function isImpossibleDate(text: string): boolean {
  const day = LEADING_DAY.exec(text)?.[0];
  if (!day) return false;
  const date = new Date(day);
  return Number.isNaN(date.getTime()) || !date.toISOString().startsWith(day);
}

/** ISO 8601 for a TOML date or time, which may have a space for `T` and leave out the seconds. */
export function toIsoText(spelling: string): string {
  return spelling.toUpperCase().replace(" ", "T").replace(TIME_WITHOUT_SECONDS, "$1:00");
}

/** The value of an integer in decimal, `0x`, `0o` or `0b` form: a bigint if it would round. */
export function readInteger(spelling: string): number | bigint {
  const digits = spelling.replace(/^[+-]/, "");
  const size = Number.isSafeInteger(Number(digits)) ? Number(digits) : BigInt(digits);
  return spelling.startsWith("-") ? -size : size;
}

/** A spelling such as `12e3456`, which may be a commit hash, silently becomes infinity. */
export function warnOfOverflow(file: FileText, offset: number, value: unknown, raw: string): void {
  if ((value !== Infinity && value !== -Infinity) || !/\d/.test(raw)) return;
  file.warn("ambiguous-value", offset, {
    message: "The number is too large to hold, and reads as infinity.",
    hint: "Put it in quotes if it is text.",
  });
}
