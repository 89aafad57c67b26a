// Reads `custom-environment-variables`, which has the shape of the config with a variable's name in
// place of each value.
import { configError, formatPath, warning, type Issue } from "../core/internal.js";
import { textOf, type Node, type TableNode } from "../formats/read/node.js";
import { placeOfNode } from "../layers/document.js";
import { formatFor } from "./file-order.js";
import type { BuiltFile } from "./folder.js";

/** A variable, the key that it sets, and its `__format` if it has one. */
export type MappedVariable = readonly [name: string, path: readonly string[], format?: string];

export function isKnownFormat(format: string): boolean {
  return format === "number" || format === "boolean" || !!formatFor(format);
}

export const FORMAT_HINT = "Use json, yaml, toml, number or boolean, or write the name alone.";

/** The variables of a mapping file, in its order. What is doubtful goes to `warnings`. */
export function readMapping(root: TableNode, file: string, warnings: Issue[]): MappedVariable[] {
  const read = (node: Node, path: string[]): MappedVariable[] => {
    const place = { ...placeOfNode(file, node), key: formatPath(path) };
    const plainName = textOf(node);
    if (plainName !== undefined) return [[plainName, path]];
    if (node.kind !== "table") {
      const hint = 'Write "NAME", or { "__name": "NAME", "__format": "json" }.';
      throw configError("invalid-tag", "This is not a variable's name.", { ...place, hint });
    }
    const name = textOf(node.fields.get("__name"));
    const format = textOf(node.fields.get("__format"));
    if (name !== undefined && format !== undefined) {
      const message = `This __format is not known, so a load fails if ${name} is set.`;
      if (!isKnownFormat(format))
        warnings.push(warning("unknown-format", message, { ...place, hint: FORMAT_HINT }));
      return [[name, path, format]];
    }
    if (name !== undefined) {
      const message = `With no __format, ${name} sets a key named __name, as it does in node-config.`;
      warnings.push(warning("unknown-format", message, { ...place, hint: FORMAT_HINT }));
    }
    return [...node.fields].flatMap(([key, child]) => read(child, [...path, key]));
  };
  return read(root, []);
}

/** The variables as a generated file holds them. A blank line keeps git from joining two changes. */
export function printMapping(variables: readonly MappedVariable[]): string {
  return variables.map((variable) => `\n${JSON.stringify(variable)}\n`).join("");
}

export function parseMapping(text: string): MappedVariable[] {
  const lines = text.split("\n").filter(Boolean);
  return lines.map((line) => JSON.parse(line) as MappedVariable);
}

/** The variables that the built mapping files name, weakest first. */
export function variablesOfFiles(files: readonly BuiltFile[]): MappedVariable[] {
  return files.flatMap(({ variables = "" }) => parseMapping(variables));
}
