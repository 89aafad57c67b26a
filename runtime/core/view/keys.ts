import { extendPath } from "../data/path.js";
import { put, type Table } from "../data/table.js";
import { once } from "../steps.js";

/** Names of keys; a table is its name and what it holds, or the line that says so. */
export type KeyTree = (string | [name: string, fields: KeyTree | number])[];

/**
 * The `keys` of a generated file, from one JSON tree a line, the root's first.
 * A table's line is parsed, and its constants are built, when it is first read.
 */
export function createKeys(encodedTrees: string): unknown {
  const lines = encodedTrees.split("\n");
  const constantsOf = (tree: KeyTree | number, prefix: string): Table => {
    const constants: Table = {};
    for (const key of typeof tree === "number"
      ? (JSON.parse(lines[tree] as string) as KeyTree)
      : tree) {
      if (typeof key === "string") put(constants, key, extendPath(prefix, key));
      else
        Object.defineProperty(constants, key[0], {
          enumerable: true,
          get: once(() => constantsOf(key[1], extendPath(prefix, key[0]))),
        });
    }
    return Object.freeze(
      Object.defineProperty(constants, Symbol.toPrimitive, { value: () => prefix }),
    );
  };
  return constantsOf(0, "");
}
