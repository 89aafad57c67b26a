// The one converter: it gives a layer's values their keys' types, at build time and at load.
import { formatPath, type Path } from "../data/path.js";
import { SCALARS, type ScalarType } from "../data/scalars.js";
import { closest } from "../data/spelling.js";
import {
  copy,
  isContainer,
  isList,
  isTable,
  isTemplate,
  mapChildren,
  own,
  put,
  type Table,
} from "../data/table.js";
import { didYouMean, error, warning, type Issue } from "../issue.js";
import { haveSameLetters, keyInDocument } from "../key-names.js";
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

const SCALAR_TYPES = Object.keys(SCALARS) as ScalarType[];

/** How an error names each kind of container. */
const CONTAINERS: Partial<Record<TypeName, string>> = {
  list: "a list (as text, JSON or a,b)",
  table: "a table (as text, JSON)",
  map: "a table (as text, JSON or k=v,k2=v2)",
};

/**
 * The value as the first of `types` that can read it. `untyped` text is a variable's or a flag's.
 */
export function readScalar(value: unknown, types: readonly TypeName[], untyped?: boolean): unknown {
  const mayStayText = typeof value === "string" && types.includes("string");
  // Text in a typed file is text where the key allows it, even "null" or "80".
  if (mayStayText && !untyped) return value;
  for (const type of SCALAR_TYPES) {
    const result = types.includes(type) ? SCALARS[type].read(value) : undefined;
    if (result === undefined) continue;
    // Where the key also takes text, `007` stays text, since 7 would lose its zeros.
    const isNumber = type === "number" || type === "int" || type === "bigint";
    if (isNumber && mayStayText && (result as number | bigint).toString() !== value) continue;
    // Where the key also takes a list or table, text that opens as JSON is one.
    if (type !== "string" || !takesContainer(types) || !looksLikeJson(value as string))
      return result;
  }
  return undefined;
}

/** Text in the key's `@dateFormat` as ISO 8601. Any other value stays as it is. */
export function asIsoDate(value: unknown, { dateFormat }: Shape): unknown {
  if (!dateFormat || typeof value !== "string") return value;
  return value.replace(new RegExp(dateFormat[1]), dateFormat[2]);
}

/** Spellings of an amount that lose nothing as a number: `0.50`, `.5`, `30.0` and `1e6`. */
const AMOUNT = /^-?(0?\.\d+|[1-9]\d*\.0*|\d(\.\d+)?e[+-]?\d+)$/i;

/** Whether text such as `1.10`, `0042` or `+49123` became a number that no `@type` asked for. */
function losesSpelling(value: unknown, result: unknown, shape: Shape, path: Path): boolean {
  if (typeof result !== "number" || !shape.types.includes("number") || shape.typed) return false;
  const text = String(value).trim();
  return text !== String(result) && (!AMOUNT.test(text) || /version/i.test(path.join()));
}

function takesContainer(types: readonly TypeName[]): boolean {
  return types.some((type) => type in CONTAINERS);
}

/** A fresh copy of `value` that fits `shape`; undefined, with an issue, if there is none. */
export function convert(
  conversion: Conversion,
  given: unknown,
  shape: Shape,
  path: Path,
  untyped?: boolean,
): unknown {
  const { types, deprecated, dateFormat } = shape;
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
    const scalar =
      types[0] === "unknown" ? copy(value) : readScalar(asIsoDate(value, shape), types, untyped);
    // A file's own spellings are judged by its reader and the build.
    if (untyped && !conversion.file && losesSpelling(value, scalar, shape, path)) {
      const message = `${formatPath(path)} is read as a number, which loses its spelling.`;
      const hint = "Tag it @type string, or @type number if that is meant.";
      conversion.report(warning("lost-spelling", message, { hint }), path);
    }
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
  if (isTable(value) && fitsAsEntries(value, shape)) {
    return mapChildren(value, (child, key) =>
      child === undefined ? child : convertChild(child, takesItemChanges(shape) ? +key : key),
    );
  }

  const expected = types.map(
    (type) =>
      CONTAINERS[type] ??
      (type === "date" ? dateFormat?.[0] : undefined) ??
      SCALARS[type as ScalarType].expected,
  );
  // Text that was meant for a list or table may hold secrets, so it is not quoted.
  const isContainerText = typeof given === "string" && takesContainer(types);
  const found = isContainerText ? "other text" : describeValue(given, conversion.isSecret(path));
  const message = `${formatPath(path) || "The config"} must be ${expected.join(" or ")}, but is ${found}.`;
  const hint = "Correct the value, or the key's @type.";
  conversion.report(error("invalid-type", message, { hint }), path);
  return undefined;
}

/**
 * Whether a table can be a map's entries, or changes to a list's items by position. `{}` fits only
 * a map.
 */
function fitsAsEntries(table: Table, shape: Shape): boolean {
  const keys = Object.keys(table);
  return (keys.length ? keys : [""]).every((key) => childShape(shape, key));
}

/** Converts a table of fixed keys. A key that it does not have is left out, with a warning. */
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
    const key = keyInDocument(shape, written);
    // Where a layer also has the exact name, one with other word breaks means another key.
    if (
      key === undefined ||
      (key !== written && own(table, key) !== undefined && !haveSameLetters(key, written))
    ) {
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
