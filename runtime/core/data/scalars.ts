// How each scalar type is read from a file's value or a variable's text.
import { isDate } from "./table.js";

export type ScalarType =
  "null" | "number" | "int" | "bigint" | "boolean" | "duration" | "bytes" | "date" | "string";

interface Scalar {
  /** For error messages. */
  expected: string;
  /** The value as this type, or undefined if it cannot be read as one. */
  read(value: unknown): unknown;
}

const MILLISECONDS: Record<string, number> = {
  ms: 1,
  s: 1e3,
  m: 6e4,
  h: 36e5,
  d: 864e5,
  w: 6048e5,
};

/** A number in decimal. Its group is set for a whole one, such as `12` or `12.0`. */
const DECIMAL = /^[+-]?(?:(\d+)(?:\.0*)?|(?:\d+\.\d*|\.?\d+)(?:e[+-]?\d+)?)$/i;

function matchText(pattern: RegExp, value: unknown): RegExpExecArray | null {
  return typeof value === "string" ? pattern.exec(value.trim()) : null;
}

function readNumber(value: unknown): number | undefined {
  if (typeof value === "number") return value;
  const text = typeof value === "bigint" ? String(value) : value;
  const [digits, whole] = matchText(DECIMAL, text) ?? [];
  const number = Number(digits);
  // A whole number that would be rounded is refused, so that an id never changes.
  const isExact = whole ? Number.isSafeInteger(number) : Number.isFinite(number);
  return isExact ? number : undefined;
}

function readInt(value: unknown): number | undefined {
  const number = readNumber(value);
  return Number.isSafeInteger(number) ? number : undefined;
}

/** Milliseconds, from a number or from parts such as `1h30m`. */
function readDuration(value: unknown): number | undefined {
  const text = matchText(/^(?:\d+(?:\.\d+)? ?(?:ms|[smhdw]) ?){1,9}$/, value)?.[0];
  let total = text ? 0 : readNumber(value);
  for (const [, amount, unit] of text?.matchAll(/([\d.]+) ?(ms|\w)/g) ?? []) {
    // Fifteen digits drop binary noise: 1.1s is 1100, not 1100.0000000000002.
    const part = Number(amount) * (MILLISECONDS[unit as string] as number);
    total = Number(((total as number) + part).toPrecision(15));
  }
  return Number.isFinite(total) ? total : undefined;
}

/** Bytes, from a number or a size: `10MB` counts in thousands, and `2MiB` in 1024s. */
function readBytes(value: unknown): number | undefined {
  const match = matchText(/^(\d+(?:\.\d+)?) ?(?:([kmgtp])(i?))?b$/i, value);
  if (!match) return readInt(value);
  const power = " kmgtp".indexOf(match[2]?.toLowerCase() ?? " ");
  return readInt(Math.round(Number(match[1]) * (match[3] ? 1024 : 1000) ** power));
}

function readDate(value: unknown): Date | undefined {
  if (isDate(value)) return isNaN(+value) ? undefined : new Date(value);
  const match = matchText(/^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:[\d:.]+)(Z|[+-]\d\d:\d\d)?)?$/i, value);
  if (!match) return undefined;
  // No offset means UTC, so that every machine agrees.
  const [, day = "", time = "00:00", offset = "Z"] = match;
  const date = new Date(`${day}T${time}${offset}`);
  // `Date` would turn 30 February into March, so the day must read back the same.
  const exists = !isNaN(+date) && new Date(day).toISOString().startsWith(day);
  return exists ? date : undefined;
}

/** In the order that a union tries them: text last, since anything reads as text. */
export const SCALARS: Record<ScalarType, Scalar> = {
  null: {
    expected: "null",
    read: (value) => (value === null || value === "null" ? null : undefined),
  },
  number: { expected: "a number", read: readNumber },
  int: { expected: "a whole number", read: readInt },
  bigint: {
    expected: "a whole number",
    read: (value) =>
      typeof value === "bigint" || Number.isSafeInteger(value) || matchText(/^[+-]?\d+$/, value)
        ? BigInt(value as string)
        : undefined,
  },
  boolean: {
    expected: "true or false",
    read(value) {
      if (typeof value === "boolean") return value;
      const match = matchText(/^(?:(true|1|yes|on)|false|0|no|off)$/i, value);
      return match ? !!match[1] : undefined;
    },
  },
  duration: { expected: "a duration such as 250ms or 1h30m", read: readDuration },
  bytes: { expected: "a size such as 10MB or 2MiB", read: readBytes },
  date: { expected: "an ISO 8601 date", read: readDate },
  string: { expected: "text", read: (value) => (typeof value === "string" ? value : undefined) },
};

/** A scalar as a message shows it, with text in quotes. */
export function showScalar(value: unknown): string {
  if (isDate(value)) return value.toISOString();
  return typeof value === "string" ? JSON.stringify(value) : String(value);
}

/** A rule about text: gives `expected` if `holds` refuses the value, and lets other kinds pass. */
export function onText(
  value: unknown,
  expected: string,
  holds: (text: string) => boolean,
): string | undefined {
  return typeof value !== "string" || holds(value) ? undefined : expected;
}

/** A replacer for `JSON.stringify`, which would throw at a bigint. */
export function bigintAsText(_key: string, value: unknown): unknown {
  return typeof value === "bigint" ? String(value) : value;
}
