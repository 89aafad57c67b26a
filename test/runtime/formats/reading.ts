import { ConfigError } from "../../../runtime/core/issue.js";
import type { Node } from "../../../runtime/formats/read/node.js";
import { parseFile, type ParseOptions } from "../../../runtime/formats/parse.js";
import { toPlain } from "../../../runtime/formats/read/plain.js";

type Content = string | Uint8Array;
type Options = Omit<ParseOptions, "file">;

export async function parse(file: string, content: Content, options?: Options) {
  return parseFile(content, { file, ...options });
}

export async function valuesOf(file: string, content: Content, options?: Options) {
  return toPlain((await parse(file, content, options)).root);
}

export async function refusalOf(file: string, content: Content, options?: Options) {
  try {
    await parse(file, content, options);
  } catch (thrown) {
    if (thrown instanceof ConfigError && thrown.issues[0]) return thrown.issues[0];
    throw thrown;
  }
  throw new Error(`${file} was accepted`);
}

/** Every node below `node`, by a dotted path. */
export function nodesOf(node: Node, path: string[] = []): [string, Node][] {
  const children =
    node.kind === "table"
      ? [...node.fields]
      : node.kind === "list"
        ? [...node.items.entries()]
        : [];
  return children.flatMap(([name, child]): [string, Node][] => {
    const childPath = [...path, String(name)];
    return [[childPath.join("."), child], ...nodesOf(child, childPath)];
  });
}
