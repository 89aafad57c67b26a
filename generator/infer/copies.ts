// What a key that `${ref:…}` sets takes from the keys that it is a copy of: their types, their
// secrecy, and the tags that say how a value is read. Of their rules it takes only those that the
// types rest on.

import {
  formatPath,
  isOptionalPart,
  parseTemplate,
  placeholdersOf,
  readScalar,
} from "../../runtime/core/internal.js";
import type { Rule, TypeName } from "../../runtime/core/internal.js";
import {
  hasTag,
  isConcrete,
  keyAt,
  originalsOf,
  referenceAt,
  scalarOf,
  warningAt,
} from "../keys/key.js";
import type { Key, Occurrence } from "../keys/key.js";
import { addRule } from "./apply-tags.js";
import type { InferContext } from "./context.js";
import { typesFromValues } from "./value-types.js";

/** The types of a copy, other than null. `areDeclared` says that `@type` gave those of its originals. */
export function typesOfCopy(key: Key, areDeclared: boolean, context: InferContext): TypeName[] {
  const asHere = (type: TypeName): TypeName => (type === "table" && key.entry ? "map" : type);
  const inherited = new Set(originalsOf(key).flatMap(({ shape }) => shape.types.map(asHere)));
  inherited.delete("null");
  if (inherited.has("unknown")) return ["unknown"];
  const types = [...inherited];
  // A value that does not fit a declared type is an error, as it is for the original.
  if (areDeclared) return types;

  const fits = (occurrence: Occurrence): boolean => {
    const { node } = occurrence;
    if (node.kind !== "scalar") return inherited.has(asHere(node.kind));
    const isPlaceholder = placeholdersOf(node.value).length > 0;
    return (
      node.value === null ||
      node.value === "" ||
      isPlaceholder ||
      readScalar(node.value, types) !== undefined
    );
  };
  const others = key.occurrences.filter((occurrence) => !fits(occurrence));
  const [first] = others;
  if (!first) return types;
  // A list may well mix a reference with items of another type.
  if (key.scope.at(-1) !== null) {
    const hint = "Make them agree, or if both are meant, say so with @type A | B.";
    const problem =
      "has another type here than the key that it is a copy of, so its type is a union.";
    context.issues.push(warningAt(first, "mixed-types", problem, { hint }));
  }
  return [...new Set([...types, ...typesFromValues({ ...key, occurrences: others }, context)])];
}

/**
 * Whether a copy is tagged secret by its original. A reference in one item of a list says nothing
 * of the other items, so that one is masked only when it is loaded.
 */
export function copiesSecret(key: Key): boolean {
  const isOneItem = !isConcrete(key.scope) && key.occurrences.some(referenceAt);
  return !isOneItem && originalsOf(key).some(({ shape }) => shape.secret);
}

/** Whether an original may be absent, whatever the files say. */
export function copiesOptional(key: Key, root: Key): boolean {
  const mayGo = (each: Key | undefined): boolean =>
    !!each && (isOptionalPart(each.shape) || (!!each.shape.optional && hasTag(each, "requiredIf")));
  // A reference into a table that is absent finds nothing either.
  const mayGoWithTable = ({ scope }: Key): boolean =>
    scope.some((_, depth) => mayGo(keyAt(root, scope.slice(0, depth + 1))));
  return originalsOf(key).some(key.occurrences.some(referenceAt) ? mayGoWithTable : mayGo);
}

function inheritRequired(key: Key, original: Key, context: InferContext): void {
  if (key.shape.optional === "declared" || key.scope.at(-1) === null) return;
  for (const rule of original.shape.rules?.filter(({ name }) => name === "required") ?? []) {
    const holdsIn = (name: string): boolean =>
      (rule.environments?.includes(name) ?? true) && (!!rule.ifPresent || !key.absentIn.has(name));
    const { name, ifPresent } = rule;
    addRule(
      key,
      { name, ...(ifPresent && { ifPresent }), at: fileOf(rule) },
      [...key.presentIn].filter(holdsIn),
      context,
    );
  }
}

/** The `@enum` that narrows the type, unless only some items of a list are copies. */
function inheritChoices(key: Key, context: InferContext): void {
  const originals = originalsOf(key);
  const isMixed =
    !isConcrete(key.scope) &&
    key.occurrences.some(referenceAt) &&
    !key.occurrences.every(referenceAt);
  const hasOwnType = key.shape.types.some(
    (type) => type !== "null" && !originals.some(({ shape }) => shape.types.includes(type)),
  );
  if (key.choices || isMixed || hasOwnType || !originals.every(({ choices }) => choices)) return;
  const rule = originals[0]?.shape.rules?.find(({ name }) => name === "enum");
  if (!rule) return;
  key.choices = [...new Set(originals.flatMap(({ choices }) => choices ?? []))];
  addRule(
    key,
    { name: "enum", argument: key.choices, at: fileOf(rule) },
    context.environments,
    context,
  );
}

/** A rule's place without its line, which the generated file could not keep right through a merge. */
function fileOf({ at }: Rule): string {
  return at.replace(/:\d+$/, "");
}

/** Call it once the key and its originals have their own tags. */
export function inheritTags(key: Key, context: InferContext): void {
  const { shape } = key;
  const originals = originalsOf(key);
  if (!originals.length) return;
  for (const original of originals) {
    const { separator, dateFormat, knownEntries = [] } = original.shape;
    if (separator) shape.separator ??= separator;
    if (dateFormat && shape.types.includes("date")) shape.dateFormat ??= dateFormat;
    // A variable is matched before the copy is made, so it must know the names of the entries.
    const names =
      original.entry?.occurrences
        .filter((on) => !original.entry?.templates?.includes(on))
        .map(({ path }) => path.at(-1) as string) ?? [];
    if (shape.entry && (names.length || knownEntries.length))
      shape.knownEntries = [...new Set([...(shape.knownEntries ?? []), ...knownEntries, ...names])];
    inheritRequired(key, original, context);
  }
  inheritChoices(key, context);
}

/** Warns of `${key:…}` that stands alone for a key that is no text, since it gives text all the same. */
export function warnOfTextReferences(key: Key, root: Key, context: InferContext): void {
  const isText = ({ shape }: Key): boolean =>
    shape.types.every((type) => type === "string" || type === "null");
  if (!context.interpolate || !isText(key)) return;
  for (const occurrence of key.occurrences) {
    const text = scalarOf(occurrence);
    const [part, second] = (typeof text === "string" && parseTemplate(text)) || [];
    if (typeof part !== "object" || part.kind !== "key" || part.keepsType || second) continue;
    const target = keyAt(root, part.path);
    if (!target || isText(target) || target.shape.types[0] === "unknown") continue;
    const name = formatPath(part.path);
    const hint = `Write \${ref:${name}} to keep the type, or tag the key @type string.`;
    context.issues.push(
      warningAt(occurrence, "text-reference", `is text, though ${name} is not.`, { hint }),
    );
  }
}
