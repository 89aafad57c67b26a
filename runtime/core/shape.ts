// What the runtime knows of each key: its types, rules and docs.
import type { Path, PathPattern } from "./data/path.js";
import type { ScalarType } from "./data/scalars.js";
import { own } from "./data/table.js";

export type TypeName = ScalarType | "list" | "table" | "map" | "unknown";

export interface Rule {
  /** The tag's name, or the format's for `@format`. */
  name: string;
  argument?: unknown;
  message?: string;
  /** On `required`: it asks nothing of an item that lacks the field. */
  ifPresent?: true;
  /** Where it holds, if not everywhere. */
  environments?: string[];
  /** On a CEL rule: the keys that it reads, with null for any item or entry. Format 1 lacks it. */
  reads?: PathPattern[];
  /** The file and line of the tag. */
  at: string;
}

/** The value that a `@template` gives a field of each item that lacks it. */
export interface FieldDefault {
  /** The value, as the JSON of a layer's text. */
  json: string;
  /** The template's file. */
  file: string;
  /** Where it holds, if not everywhere. */
  environments?: string[];
}

/** `@dateFormat`: its argument, a pattern for such text, and the replacement that gives ISO 8601. */
export type DateFormat = [written: string, pattern: string, replacement: string];

/** What a key may hold, in every environment. */
export interface Shape {
  types: TypeName[];
  /** Of a table. */
  fields?: Record<string, Shape>;
  /** Of a list. */
  item?: Shape;
  /** Of a map. */
  entry?: Shape;
  /** Entries of a map that some environments lack, and that have a variable all the same. */
  knownEntries?: string[];
  /** Tagged `@optional`, or missing from some environment. */
  optional?: "declared" | "inferred";
  /** On an item or entry that is tagged `@optional`. Unlike `optional`, it allows no gap in a list. */
  optionalItem?: true;
  /** Inside an optional table: the environments whose files leave the value to the deploy. */
  suppliedIn?: string[];
  /** Of two that hold in an environment, the later wins. */
  defaults?: FieldDefault[];
  noEnv?: true;
  dateFormat?: DateFormat;
  secret?: true;
  /**
   * `@type` gave its types. It is set where a load must know: on a number, whose spelling is then
   * no concern, and in the node-config layout, where a file then cannot add to them.
   */
  typed?: true;
  /** The argument of `@merge`. */
  merge?: string;
  separator?: string;
  flags?: string[];
  deprecated?: { text: string; file: string };
  docs?: string;
  rules?: Rule[];
}

/**
 * The shape of a table's key, a map's entry or a list's item, whose position may be given as text.
 */
export function childShape(shape: Shape | undefined, step: string | number): Shape | undefined {
  if (shape?.types[0] === "unknown") return shape;
  return (
    (typeof step === "number" ? shape?.item : undefined) ??
    (own(shape?.fields, step) as Shape | undefined) ??
    shape?.entry ??
    (/^(0|[1-9]\d{0,5})$/.test(step as string) ? shape?.item : undefined)
  );
}

export function shapeAt(root: Shape, path: Path): Shape | undefined {
  return path.reduce<Shape | undefined>(childShape, root);
}

/**
 * True for a key that is only a list. A table given for it changes items by position: `{ 0: "a" }`.
 */
export function takesItemChanges(shape: Shape | undefined): boolean {
  return !!shape?.item && !shape.fields && !shape.entry;
}

export function rulesIn(shape: Shape | undefined, environment: string): Rule[] {
  return shape?.rules?.filter((rule) => rule.environments?.includes(environment) ?? true) ?? [];
}

/** The field of `@merge by FIELD`. */
export function mergeField(shape: Shape | undefined): string | undefined {
  return shape?.merge?.startsWith("by ") ? shape.merge.slice(3) : undefined;
}

/** `@required` and `@requiredIf`, the rules that are about an empty value. */
export function isRequiredRule({ name }: Rule): boolean {
  return name === "required" || name === "requiredIf";
}

/** `@rule` and `@requiredIf`, whose argument is a CEL expression that may read any key. */
export function isCelRule(name: string): boolean {
  return name === "rule" || name === "requiredIf";
}
