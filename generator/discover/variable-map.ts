// Reads node-config's `custom-environment-variables` file, which has the shape of the config with a
// variable's name in place of each value.

import { error, own, type Issue } from "../../runtime/core/internal.js";
import {
  textOf,
  type Node,
  type ScalarNode,
  type TableNode,
} from "../../runtime/formats/read/node.js";
import { placeOfNode, type FileLayer } from "../../runtime/layers/document.js";

/** A value of the type that each `__format` gives. Null stands for a list or a table. */
const SAMPLES: Record<string, ScalarNode["value"]> = {
  number: 0,
  boolean: false,
  json: null,
  json5: null,
};

/** A copy of a table in which `change` has replaced each field. */
export function mapFields(table: TableNode, change: (node: Node, name: string) => Node): TableNode {
  const fields = new Map([...table.fields].map(([name, node]) => [name, change(node, name)]));
  return { ...table, fields };
}

/**
 * The file as a layer of `@env` tags: `port: "PORT"` becomes `port: "" # @env PORT`. The layer
 * belongs to no chain, so its values only give a type to the keys that no other file sets.
 */
export function toEnvTagLayer(layer: FileLayer, issues: Issue[]): FileLayer {
  const toTagged = (node: Node): Node => {
    if (node.kind === "table" && !node.fields.has("__name")) return mapFields(node, toTagged);
    // The node is either "NAME", or { "__name": "NAME", "__format": "number" }.
    const { line, column } = node;
    const name = textOf(node.kind === "table" ? node.fields.get("__name") : node);
    const format = node.kind === "table" ? textOf(node.fields.get("__format")) : undefined;
    const value =
      format === undefined ? "" : (own(SAMPLES, format) as ScalarNode["value"] | undefined);
    if (name && /^\S+$/.test(name) && value !== undefined)
      return { kind: "scalar", line, column, value, comments: [{ text: `@env ${name}`, line }] };
    const message = "This is not a variable's name with a known format.";
    const hint =
      'Write "NAME", or { "__name": "NAME", "__format": "number" } with number, boolean or json.';
    issues.push(error("invalid-tag", message, { ...placeOfNode(layer.file, node), hint }));
    return { kind: "scalar", line, column, value: "" };
  };
  return { ...layer, root: toTagged(layer.root) as TableNode };
}

/**
 * The file as a layer for the node-config layout, whose load applies the variables itself. Its values
 * only say what each `__format` gives, and its comments are those of the keys.
 */
export function toSampleLayer(layer: FileLayer): FileLayer {
  const toSample = (node: Node): Node => {
    const { line, column, comments } = node;
    let value: ScalarNode["value"] = "";
    if (node.kind === "table") {
      const format = textOf(node.fields.get("__format"));
      if (format === undefined || !node.fields.has("__name")) return mapFields(node, toSample);
      value = (own(SAMPLES, format) ?? null) as ScalarNode["value"];
    }
    return { kind: "scalar", line, column, value, ...(comments && { comments }) };
  };
  return { ...layer, root: mapFields(layer.root, toSample) };
}
