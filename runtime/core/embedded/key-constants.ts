import { extendPath } from "../data/path.js";
import { lazyTable } from "../data/table.js";
import { once } from "../steps.js";

/** A key's name, and a function that lists the keys in it, or gives undefined if it is no table. */
export type KeyName = [name: string, below: () => KeyName[] | undefined];

/** The `keys` of a generated file. Each constant is built when it is first read. */
export function keyConstants(names: KeyName[], prefix = ""): unknown {
  const constants = lazyTable();
  for (const [name, below] of names) {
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
