// Reads the encoded text of a definition. The generator's encode.ts writes it.
import { template, type Table } from "../data/table.js";

/** A value that JSON cannot hold is text that starts with NUL and one of these letters. */
const REVIVERS: Record<string, (text: string) => unknown> = {
  s: String,
  n: Number,
  i: BigInt,
  d: (text) => new Date(text),
  t: template,
};

function revive(_key: string, value: unknown): unknown {
  return typeof value === "string" && value[0] === "\0"
    ? REVIVERS[value.charAt(1)]?.(value.slice(2))
    : value;
}

export function decode(text: string): unknown {
  // A tab, which JSON text never holds, starts the short form of a shape that is only a type.
  const json = text.replace(/\t(\w+)/g, '{"types":["$1"]}');
  // A reviver makes JSON.parse several times slower.
  return JSON.parse(json, text.includes("\\u0000") ? revive : undefined);
}

/**
 * A table whose large values are parsed only when they are first read. The first line holds the
 * table and the keys of those values, and each of them has one of the lines that follow. `finish`
 * gets each such value with its line's number.
 */
export function decodeTable(
  text: string,
  finish: (value: Table, line: number) => Table = (value) => value,
): Table {
  const lines = text.split("\n");
  const [table, ...deferred] = decode(lines[0] as string) as [Table, ...string[]];
  deferred.forEach((key, index) => {
    const set = (value: unknown): unknown => {
      Object.defineProperty(table, key, { value, writable: true });
      return value;
    };
    const get = (): unknown => set(finish(decode(lines[index + 1] as string) as Table, index + 1));
    Object.defineProperty(table, key, { get, set });
  });
  return table;
}
