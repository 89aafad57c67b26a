import { formatPath, type Path } from "../data/path.js";
import { SCALARS, type ScalarType } from "../data/scalars.js";
import { closest } from "../data/spelling.js";
import { copy, isContainer, isList, isTable, mapChildren, own, put } from "../data/table.js";
import type { Table } from "../data/table.js";
import { isTemplate } from "../data/template.js";
import { didYouMean, error, warning, type Issue } from "../issue.js";
import { keysNamed } from "../key-names.js";
import { MAX_DEPTH } from "../limits.js";
import { childShape, takesItemChanges, type Shape, type TypeName } from "../shape.js";
import { containerFromText, looksLikeJson } from "./from-text.js";
import { describeValue } from "./secrets.js";

/** What the converter needs to know of the layer that it works on. */
export interface Conversion {
  file?: string | undefined;
  isSecret(path: Path): boolean;
  report(issue: Issue, path: Path): void;
}

const CONTAINERS: Partial<Record<TypeName, string>> = {
  list: "a list (as text, JSON or a,b)",
  table: "a table (as text, JSON)",
  map: "a table (as text, JSON or k=v,k2=v2)",
};

export function readScalar(value: unknown, types: readonly TypeName[], untyped?: boolean): unknown {
  // Text in a typed file is text where the key allows it, even "null" or "80".
  if (!untyped && typeof value === "string" && types.includes("string")) return value;
  for (const type in SCALARS) {
    if (!types.includes(type as ScalarType)) continue;
    const result = SCALARS[type as ScalarType].read(value);
    // Where the key also takes text, `007` is no 7.
    const losesText =
      /^(number|int|bigint)$/.test(type) &&
      types.includes("string") &&
      typeof value === "string" &&
      String(result) !== value;
    if (result !== undefined && !losesText && (type !== "string" || !isJsonFor(types, value)))
      return result;
  }
  return undefined;
}

function isJsonFor(types: readonly TypeName[], text: unknown): boolean {
  return types.some((type) => type in CONTAINERS) && looksLikeJson(text as string);
}

/** A fresh copy of `value` that fits `shape`; undefined, with an issue, if there is none. */
export function convert(
  conversion: Conversion,
  given: unknown,
  shape: Shape,
  path: Path,
  untyped?: boolean,
): unknown {
  const { types, deprecated } = shape;
  let value = given;
  if (path.length > MAX_DEPTH) {
    conversion.report(error("limit", `Values nest deeper than the limit of ${MAX_DEPTH}.`), path);
    return undefined;
  }
  if (deprecated && deprecated.file !== conversion.file) {
    const message = `${formatPath(path)} is deprecated.`;
    conversion.report(warning("deprecated", message, { hint: deprecated.text }), path);
  }
  if (isTemplate(value)) return value;
  if (!isContainer(value)) {
    const scalar = types[0] === "unknown" ? copy(value) : readScalar(value, types, untyped);
    if (scalar !== undefined) return scalar;
    if (typeof value === "string") [value, untyped] = containerFromText(value, shape);
  }

  const convertChild = (child: unknown, step: string | number): unknown =>
    convert(conversion, child, childShape(shape, step) as Shape, [...path, step], untyped);
  if (isList(value) && (shape.item ?? types[0] === "unknown")) {
    const items = Array.from(value, convertChild);
    return items.includes(undefined) ? undefined : items;
  }
  if (isTable(value) && shape.fields)
    return convertFields(conversion, value, shape, path, convertChild);
  if (
    isTable(value) &&
    !isEmptyChange(value, shape) &&
    Object.keys(value).every((key) => childShape(shape, key))
  ) {
    return mapChildren(value, (child, key) =>
      child === undefined ? child : convertChild(child, takesItemChanges(shape) ? +key : key),
    );
  }

  const expected = types.map((type) => CONTAINERS[type] ?? SCALARS[type as ScalarType].expected);
  const isContainerText = typeof given === "string" && types.some((type) => type in CONTAINERS);
  const found = isContainerText ? "other text" : describeValue(given, conversion.isSecret(path));
  const message = `${formatPath(path) || "The config"} must be ${expected.join(" or ")}, but is ${found}.`;
  conversion.report(
    error("invalid-type", message, { hint: "Correct the value, or the key's @type." }),
    path,
  );
  return undefined;
}

/** `{}` is a table for a map alone: for a list it would change nothing, and for a scalar it is wrong. */
function isEmptyChange(value: Table, shape: Shape): boolean {
  return !Object.keys(value).length && !childShape(shape, "");
}

function convertFields(
  conversion: Conversion,
  table: Table,
  shape: Shape,
  path: Path,
  convertChild: (child: unknown, key: string) => unknown,
): Table {
  const result: Table = {};
  for (const [written, child] of Object.entries(table)) {
    if (child === undefined) continue;
    const at = [...path, written];
    const [key] = keysNamed(shape, written);
    // Where a layer also has the exact name, another style of it means another key.
    if (key === undefined || (key !== written && own(table, key) !== undefined)) {
      const meant = closest(written, Object.keys(shape.fields as Table));
      const details = didYouMean(meant, "Add it to a config file and generate again.");
      const message = `${formatPath(at)} is not a key, and is left out.`;
      conversion.report(warning("unknown-key", message, details), at);
      continue;
    }
    if (key !== written)
      conversion.report(warning("letter-case", `${formatPath(at)} is read as ${key}.`), at);
    put(result, key, convertChild(child, key));
  }
  return result;
}
