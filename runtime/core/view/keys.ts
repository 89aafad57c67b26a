import { extendPath } from "../data/path.js";
import { put, type Table } from "../data/table.js";
import { once } from "../steps.js";

/**
 * The names of a table's keys. A table among them comes with its own tree, or the line that holds
 * it.
 */
export type KeyTree = (string | [name: string, fields: KeyTree | number])[];

/**
 * The `keys` of a generated file, from one JSON tree a line, the root's first.
 * A table's line is parsed, and its constants are built, when it is first read.
 */
export function createKeys(encodedTrees: string): unknown {
  const lines = encodedTrees.split("\n");
  const constantsOf = (tree: KeyTree | number, prefix: string): Table => {
    const constants: Table = {};
    const fields = typeof tree === "number" ? (JSON.parse(lines[tree] as string) as KeyTree) : tree;
    for (const field of fields) {
      if (typeof field === "string") put(constants, field, extendPath(prefix, field));
      else {
        const [name, below] = field;
        const get = once(() => constantsOf(below, extendPath(prefix, name)));
        Object.defineProperty(constants, name, { enumerable: true, get });
      }
    }
    // As text, a table's constant is its path.
    Object.defineProperty(constants, Symbol.toPrimitive, { value: () => prefix });
    return Object.freeze(constants);
  };
  return constantsOf(0, "");
}
