import {
  configError,
  formatPath,
  isContainer,
  isDate,
  mapChildren,
  setAt,
  valueAt,
  type Path,
} from "../core/internal.js";

// JSON has no bigints, dates, infinities, NaN or -0. A snapshot stores each as text, which keeps
// the file easy to read, and lists their paths and types beside the data.

const READERS = { bigint: BigInt, number: Number, date: (text: string) => new Date(text) };

/** Says that the text at `path` stands for a value of this type. */
export interface TypeNote {
  path: Path;
  type: keyof typeof READERS;
}

/** The stored form of a value that JSON cannot hold; undefined for any other value. */
function asText(value: unknown): { type: TypeNote["type"]; text: string } | undefined {
  if (typeof value === "bigint") return { type: "bigint", text: String(value) };
  if (isDate(value)) return { type: "date", text: value.toISOString() };
  if (Object.is(value, -0)) return { type: "number", text: "-0" };
  if (typeof value !== "number" || Number.isFinite(value)) return undefined;
  return { type: "number", text: String(value) };
}

/** A copy of `value` that JSON can hold. Each value that became text adds a note to `types`. */
export function toJsonData(value: unknown, types: TypeNote[], path: Path = []): unknown {
  if (isContainer(value))
    return mapChildren(value, (child, step) => toJsonData(child, types, [...path, step]));
  const isPrimitive = Object(value) !== value;
  const isValidDate = isDate(value) && !Number.isNaN(value.getTime());
  if (!isPrimitive && !isValidDate) {
    const hint = "Give only objects, arrays, text, numbers, booleans, valid dates and null.";
    throw configError("usage", `${formatPath(path)} is not plain data.`, { hint });
  }
  const stored = asText(value);
  if (stored) types.push({ path, type: stored.type });
  return stored ? stored.text : value;
}

/** The reverse of `toJsonData`, in place. It throws if a note does not fit the data. */
export function restoreTypes(data: object, types: readonly TypeNote[]): void {
  for (const { path, type } of types) {
    const text = valueAt(data, path);
    const isReadable = typeof text === "string" && Object.hasOwn(READERS, type);
    const value = isReadable ? READERS[type](text) : undefined;
    // `Number` and `Date` accept almost any text, so the value must print as the same text again.
    if (value === undefined || asText(value)?.text !== text)
      throw new TypeError("A type does not fit.");
    setAt(data, path, value);
  }
}
