import { error, own, type Issue } from "../../runtime/core/internal.js";
import type { Node, ScalarNode } from "../../runtime/formats/read/node.js";
import { placeOfNode, type FileLayer } from "../../runtime/layers/document.js";

/** A value of the type that each `__format` gives. Null stands for a list or a table. */
const SAMPLES: Record<string, ScalarNode["value"]> = {
  number: 0,
  boolean: false,
  json: null,
  json5: null,
};

function textOf(node: Node | undefined): string | undefined {
  return node?.kind === "scalar" && typeof node.value === "string" ? node.value : undefined;
}

/**
 * node-config's `custom-environment-variables` as a layer of `@env` tags. It belongs to no chain:
 * its values only give a type to the keys that no file sets.
 */
export function toDeclarations(layer: FileLayer, issues: Issue[]): FileLayer {
  const declare = (node: Node): Node => {
    const { line, column } = node;
    if (node.kind === "table" && !node.fields.has("__name")) {
      return {
        ...node,
        fields: new Map([...node.fields].map(([key, child]) => [key, declare(child)])),
      };
    }
    const name = textOf(node.kind === "table" ? node.fields.get("__name") : node);
    const format = node.kind === "table" ? textOf(node.fields.get("__format")) : undefined;
    const value =
      format === undefined ? "" : (own(SAMPLES, format) as ScalarNode["value"] | undefined);
    if (name && /^\S+$/.test(name) && value !== undefined) {
      return { kind: "scalar", line, column, value, comments: [{ text: `@env ${name}`, line }] };
    }
    const hint =
      'Write "NAME", or { "__name": "NAME", "__format": "number" } with number, boolean or json.';
    issues.push(
      error("invalid-tag", "This is not a variable's name with a known format.", {
        ...placeOfNode(layer.file, node),
        hint,
      }),
    );
    return { kind: "scalar", line, column, value: "" };
  };
  return { ...layer, root: declare(layer.root) as FileLayer["root"] };
}
