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

const READERS = { bigint: BigInt, number: Number, date: (text: string) => new Date(text) };

/** A value that JSON cannot hold. It is stored as text, so that the file stays easy to read. */
export interface TypeNote {
  path: Path;
  type: keyof typeof READERS;
}

function asText(value: unknown): [TypeNote["type"], string] | undefined {
  if (typeof value === "bigint") return ["bigint", String(value)];
  if (isDate(value)) return ["date", value.toISOString()];
  if (Object.is(value, -0)) return ["number", "-0"];
  return typeof value === "number" && !Number.isFinite(value)
    ? ["number", String(value)]
    : undefined;
}

/** A copy that JSON can hold. `types` gets what it takes to restore it. */
export function toJsonData(value: unknown, types: TypeNote[], path: Path = []): unknown {
  if (isContainer(value))
    return mapChildren(value, (child, step) => toJsonData(child, types, [...path, step]));
  const isPlain = isDate(value) ? !isNaN(+value) : Object(value) !== value;
  if (!isPlain) {
    const hint = "Give only objects, arrays, text, numbers, booleans, valid dates and null.";
    throw configError("usage", `${formatPath(path)} is not plain data.`, { hint });
  }
  const [type, text] = asText(value) ?? [];
  if (type) types.push({ path, type });
  return text ?? value;
}

/** Restores the values in place. It throws if the notes do not fit the data. */
export function restoreTypes(data: object, types: readonly TypeNote[]): void {
  for (const { path, type } of types) {
    const text = valueAt(data, path);
    const isKnown = typeof text === "string" && Object.hasOwn(READERS, type);
    const value = isKnown ? READERS[type](text) : undefined;
    if (value === undefined || asText(value)?.[1] !== text)
      throw new TypeError("A type does not fit.");
    setAt(data, path, value);
  }
}
