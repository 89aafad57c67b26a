import { extendPath } from "../data/path.js";
import { lazyTable, put } from "../data/table.js";
import { once } from "../steps.js";

/**
 * A key's name. One that may be a table comes with a function that lists the keys in it, or gives
 * undefined if it proves to be none.
 */
export type KeyName = [name: string, below?: (() => KeyName[] | undefined) | undefined];

/** The `keys` of a generated file. A table's constants are built when it is first read. */
export function keyConstants(names: KeyName[], prefix = ""): unknown {
  const constants = lazyTable();
  for (const [name, below] of names) {
    if (!below) {
      put(constants, name, extendPath(prefix, name));
      continue;
    }
    const get = once(() => {
      const [path, inner] = [extendPath(prefix, name), below()];
      return inner ? keyConstants(inner, path) : path;
    });
    Object.defineProperty(constants, name, { enumerable: true, get });
  }
  // As text, a table's constant is its path.
  Object.defineProperty(constants, Symbol.toPrimitive, { value: () => prefix });
  return Object.freeze(constants);
}
