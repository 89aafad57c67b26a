// Turns a file's parsed nodes into a layer of plain values and templates.
import {
  asIsoDate,
  childShape,
  error,
  formatPath,
  isRequiredRule,
  isTable,
  own,
  parseTemplate,
  placeholders,
  placeholdersOf,
  put,
  readScalar,
  reuseMerging,
  reusePlaceholders,
  targetOf,
  template,
  warning,
} from "../core/internal.js";
import type { Issue, Layer, Path, Shape, Table } from "../core/internal.js";
import { childNode, type Node, type ScalarNode, type TableNode } from "../formats/read/node.js";
import { isBare, placeOfNode, type FileLayer } from "./document.js";
import { templatesOf } from "./templates.js";

const FORMS =
  "The forms are ${VAR}, ${VAR:-default}, ${VAR:?why}, ${key:other.path}, ${ref:other.path}, " +
  "${secret:name} and ${url:text}. " +
  'Write $${ for a literal ${, or set "interpolate": false in confold.json.';

/** The node at `path`, or the nearest one above it. */
function nodeNear(root: Node, path: Path): Node {
  let node = root;
  for (const step of path) {
    const child = childNode(node, step);
    if (!child) break;
    node = child;
  }
  return node;
}

export function emptyOverride(file: string, node: Node, path: Path): Issue {
  const key = formatPath(path);
  const hint = "Indent its keys, remove the line, or write null to clear the table.";
  const message = `${key} has nothing under it, so it changes nothing.`;
  return warning("empty-override", message, { ...placeOfNode(file, node), key, hint });
}

/** The rules that empty text does not break, or that do not look at it. */
const ALLOW_EMPTY_TEXT = ["max", "lt", "not", "rule", "required", "requiredIf"];

/**
 * True for a `""` or null that is no value of its key, but says that one is filled in at deploy:
 * `port: "" # @type int @required`, or `url: "" # @optional @format url`.
 */
function isFilledInLater({ value }: ScalarNode, shape: Shape): boolean {
  const { secret, optional, rules = [], types } = shape;
  const isOptional = optional === "declared";
  const suppliedAtDeploy = !!secret || isOptional || rules.some(isRequiredRule);
  if (!suppliedAtDeploy || (value !== "" && value !== null)) return false;
  const breaksRule = value === "" && rules.some(({ name }) => !ALLOW_EMPTY_TEXT.includes(name));
  return (isOptional && breaksRule) || readScalar(value, types) === undefined;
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
    else if (isBare(node)) {
      fields.delete(key);
      warn(node, [...path, key]);
    }
  }
  return { ...table, fields };
}

/** Why a file's text cannot be used for its placeholders, and what to do, if it cannot. */
function placeholderFault(
  text: string,
  format: number,
): [problem: string, hint: string] | undefined {
  const parts = parseTemplate(text);
  if (!parts) return ["has a ${ that starts no known placeholder", FORMS];
  const all = placeholdersOf(text);
  const hasReference = all.some((part) => part.kind === "key" && part.keepsType);
  if (format === 1 && (hasReference || all.some(({ kind }) => kind === "url")))
    return ["has a placeholder that is newer than the generated file", "Generate again."];
  if (!hasReference || targetOf(text)) return undefined;
  const hint = "Inside text or another placeholder, write ${key:…}.";
  return ["has a ${ref:…} that does not stand alone", hint];
}

export interface ReadingOptions {
  interpolate: boolean;
  /** Of the definition. A file of format 1 may hold a runtime that knows no later placeholder. */
  format: number;
  report: (issue: Issue) => void;
}

type FileValues = Layer & { source: string };

/** A file's values, ready for the converter. Build and deploy both go through here. */
export function toLayer(
  { name, file, root, unset: directives }: FileLayer,
  rootShape: Shape,
  { interpolate, format, report }: ReadingOptions,
): FileValues {
  const unset = directives.map(({ path }) => path);
  const templates: FileValues[] = [];
  const seen = { untyped: false, placeholder: false };

  const readText = (text: string, node: Node, path: Path): unknown => {
    if (!interpolate || !text.includes("${")) return text;
    const parts = parseTemplate(text);
    if (parts?.every((part) => typeof part === "string")) return parts.join("");
    seen.placeholder = true;
    const [problem, hint] = placeholderFault(text, format) ?? [];
    if (!problem) return template(text);
    const key = formatPath(path);
    report(
      error("invalid-placeholder", `${key} ${problem}.`, { ...placeOfNode(file, node), key, hint }),
    );
    // Its text may be a secret, and a template that cannot be parsed raises no further issue.
    return template("${");
  };

  const readTemplate = (node: Node, shape: Shape | undefined, path: Path): void => {
    const known = unset.length;
    const values = read(node, shape, path);
    // An empty value in a template removes nothing that is inherited.
    unset.length = known;
    const locate: Layer["locate"] = (at) =>
      placeOfNode(file, nodeNear(node, at.slice(path.length)));
    templates.push({ source: "file", file, path, values, locate });
  };

  const read = (node: Node, shape: Shape | undefined, path: Path): unknown => {
    for (const { step, node: child } of templatesOf(node))
      readTemplate(child, childShape(shape, step), [...path, step]);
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
    seen.untyped ||= !!node.untyped;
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
    if (value === null || !shape || shape.types[0] === "unknown") return value;
    const fits = (each: unknown): boolean =>
      readScalar(asIsoDate(each, shape), shape.types) !== undefined;
    const spelled = raw ?? String(value);
    return !fits(value) && fits(spelled) ? spelled : value;
  };

  const values = read(root, rootShape, []);
  const { untyped } = seen;
  const locate: Layer["locate"] = (path) => placeOfNode(file, nodeNear(root, path));
  const layer = { source: "file", name, file, values, unset, untyped, locate, placeholders };
  if (format === 1 || !(seen.placeholder || templates.length)) return layer;
  return {
    ...layer,
    placeholders: reusePlaceholders,
    merging: reuseMerging,
    templates: templates.map((each) => ({ ...each, untyped })),
  };
}
