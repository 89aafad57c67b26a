import {
  childShape,
  error,
  formatPath,
  isRequiredRule,
  isTable,
  own,
  parseTemplate,
  placeholders,
  put,
  readScalar,
  template,
  warning,
} from "../core/internal.js";
import type { Issue, Layer, Path, Shape, Table } from "../core/internal.js";
import type { Node, ScalarNode, TableNode } from "../formats/read/node.js";
import { placeOfNode, type FileLayer } from "./document.js";

const FORMS =
  "The forms are ${VAR}, ${VAR:-default}, ${VAR:?why}, ${key:other.path} and ${secret:name}. " +
  'Write $${ for a literal ${, or set "interpolate": false in confold.json.';

/** The node at `path`, or the nearest one above it. */
function nodeNear(root: Node, path: Path): Node {
  let node = root;
  for (const step of path) {
    const child =
      node.kind === "table"
        ? node.fields.get(String(step))
        : node.kind === "list"
          ? node.items[+step]
          : undefined;
    if (!child) break;
    node = child;
  }
  return node;
}

export function emptyOverride(file: string, node: Node, path: Path): Issue {
  const key = formatPath(path);
  const hint = "Indent its keys, remove the line, or write null to clear the table.";
  return warning("empty-override", `${key} has nothing under it, so it changes nothing.`, {
    ...placeOfNode(file, node),
    key,
    hint,
  });
}

/** An empty value that only holds the place of one that comes later, as `""` may for a number or a URL. */
function isFilledInLater(
  { value }: ScalarNode,
  { secret, optional, rules = [], types }: Shape,
): boolean {
  const isOptional = optional === "declared";
  const suppliedAtDeploy = !!secret || isOptional || rules.some(isRequiredRule);
  const breaksRule =
    isOptional &&
    value === "" &&
    rules.some(({ name }) => !/^(max|lt|not|rule|required.*)$/.test(name));
  return (
    suppliedAtDeploy &&
    (value === "" || value === null) &&
    (breaksRule || readScalar(value, types) === undefined)
  );
}

/** A table's nodes less each bare YAML `key:` that stands over an inherited table. */
export function withoutEmptyOverrides(
  table: TableNode,
  inherited: unknown,
  warn: (node: Node, path: Path) => void,
  path: Path = [],
): TableNode {
  const fields = new Map(table.fields);
  for (const [key, node] of table.fields) {
    const under = own(inherited, key);
    if (!isTable(under)) continue;
    if (node.kind === "table")
      fields.set(key, withoutEmptyOverrides(node, under, warn, [...path, key]));
    else if (node.kind === "scalar" && node.raw === "" && fields.delete(key))
      warn(node, [...path, key]);
  }
  return { ...table, fields };
}

/** A file's values, ready for the converter. Build and deploy both go through here. */
export function toLayer(
  { name, file, root, unset: directives }: FileLayer,
  rootShape: Shape,
  interpolate: boolean,
  report: (issue: Issue) => void,
): Layer & { source: string } {
  const unset = directives.map(({ path }) => path);
  let untyped = false;

  const readText = (text: string, node: Node, path: Path): unknown => {
    if (!interpolate || !text.includes("${")) return text;
    const parts = parseTemplate(text);
    if (parts)
      return parts.every((part) => typeof part === "string") ? parts.join("") : template(text);
    const key = formatPath(path);
    report(
      error("invalid-placeholder", `${key} has a \${ that starts no known placeholder.`, {
        ...placeOfNode(file, node),
        key,
        hint: FORMS,
      }),
    );
    // Its text may be a secret, and a template that cannot be parsed raises no further issue.
    return template("${");
  };

  const read = (node: Node, shape: Shape | undefined, path: Path): unknown => {
    if (node.kind === "list")
      return node.items.map((item, index) =>
        read(item, childShape(shape, index), [...path, index]),
      );
    if (node.kind === "table") {
      const table: Table = {};
      for (const [key, child] of node.fields)
        put(table, key, read(child, childShape(shape, key), [...path, key]));
      return table;
    }
    const { value, raw } = node;
    untyped ||= !!node.untyped;
    if (shape && typeof path.at(-1) === "string") {
      if (isFilledInLater(node, shape)) {
        if (path.every((step) => typeof step === "string")) unset.push(path);
        return undefined;
      }
      if (raw === "" && (shape.fields ?? shape.entry) && !shape.types.includes("null")) {
        report(emptyOverride(file, node, path));
        return undefined;
      }
    }
    if (typeof value === "string") return readText(value, node, path);
    // `1.10` for a text key is the text as written, and `1` for a boolean key is true.
    const fits =
      value === null ||
      !shape ||
      shape.types[0] === "unknown" ||
      readScalar(value, shape.types) !== undefined;
    const spelled = raw ?? String(value);
    return fits || readScalar(spelled, shape.types) === undefined ? value : spelled;
  };

  const values = read(root, rootShape, []);
  const locate: Layer["locate"] = (path) => placeOfNode(file, nodeNear(root, path));
  return { source: "file", name, file, values, unset, untyped, locate, placeholders };
}
