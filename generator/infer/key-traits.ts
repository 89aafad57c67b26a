import type { Rule, Shape, TypeName } from "../../runtime/core/internal.js";
import { attach, hasTag, isConcrete, newKey, originalsOf, scalarOf } from "../keys/key.js";
import type { Key, Occurrence } from "../keys/key.js";
import type { DeclaredType } from "../tags/arguments.js";
import { addRule } from "./apply-tags.js";
import type { InferContext } from "./context.js";
import { copiesSecret } from "./copies.js";
import { typesFromValues } from "./value-types.js";

// Works out each trait of one key: its docs, its types, and whether it is secret, required or optional.

/** What a key inherits from the keys above it. */
export interface FromParent {
  secret?: boolean;
  /** It is inside a secret list or map, which a deploy supplies as one value. */
  suppliedWhole?: boolean;
  /** It is inside a secret that is tagged `@optional`, so no deploy has to supply it. */
  optional?: boolean;
  /** For an item or entry, the type that the `@type` of its list or map gives it. */
  type?: DeclaredType | undefined;
}

/**
 * Whether the key has `@secret`. A tag on one item of a list of scalars counts for the whole list,
 * since nothing tells that item from the others.
 */
export function isTaggedSecret(key: Key): boolean {
  const inner = key.item ?? key.entry;
  return hasTag(key, "secret") || (!!inner && !inner.fields && isTaggedSecret(inner));
}

/**
 * Gives a secret a `required` rule in each environment that is not local, where a deploy must
 * supply it. It returns the environments in which the key is then sure to have a value.
 */
export function requireSecret(key: Key, parent: FromParent, context: InferContext): string[] {
  const [first] = key.occurrences;
  const mayBeAbsent = parent.optional || hasTag(key, "optional") || hasTag(key, "requiredIf");
  // The copy of a secret is required where its original is.
  if (!key.shape.secret || key.fields || mayBeAbsent || !first || copiesSecret(key)) return [];
  const chains = context.chains.filter(({ local, name }) => !local && key.presentIn.has(name));
  const environments = chains.map(({ name }) => name);
  const rule: Rule = { name: "required", at: `${first.layer.file}:${first.node.line}` };
  // If only some items of a list have the field, the others need not get it.
  if (!isConcrete(key.scope) && key.absentIn.size > 0) rule.ifPresent = true;
  addRule(key, rule, environments, context);
  return rule.ifPresent ? [] : environments;
}

/**
 * Gives a `required` rule to a field that a template leaves empty. A secret has its own rule, by
 * which an item in a local environment may leave it empty too.
 */
export function requireBlankField(key: Key, context: InferContext): void {
  const blanks = key.occurrences.filter((on) => on.inTemplate && scalarOf(on) === "");
  const [blank] = blanks;
  const hasOwnTerms = key.shape.secret || key.shape.optional || hasTag(key, "required");
  if (!blank || hasOwnTerms || key.scope.at(-1) === null) return;
  addRule(
    key,
    { name: "required", at: `${blank.layer.file}:${blank.node.line}` },
    [...new Set(blanks.flatMap(({ layer }) => context.environmentsOf(layer)))],
    context,
  );
}

/**
 * The comment of a layer that introduces the key. One on an override is about that environment's
 * value, such as "A random port." in test.
 */
export function docsOf({ docs, occurrences }: Key, context: InferContext): string | undefined {
  if (!docs) return undefined;
  const layers = [...new Set(occurrences.map(({ layer }) => layer))];
  return [...docs].find(
    ([layer]) => !layers.some((earlier) => context.overrides(layer, earlier)),
  )?.[1];
}

/** The key's types other than null: those of its `@type`, or else those of its values. */
export function typesOf(
  key: Key,
  declared: DeclaredType | undefined,
  context: InferContext,
): TypeName[] {
  // On a map, `@type` is about the entries.
  if (declared) return hasTag(key, "map") ? ["map"] : [...declared.types];
  const types = typesFromValues(key, context);
  if (hasTag(key, "map") && (!types.length || types.join() === "string")) return ["map"];
  // Only a variable with `"__format": "json"` sets it, and that may hold either.
  if (types[0] === "unknown") return ["list", "map"];
  return types.length ? types : ["string"];
}

/** Makes the keys below agree with the types: `@type` may add items, or rule them out. */
export function fitChildren(key: Key): void {
  for (const role of ["item", "entry"] as const) {
    if (!key.shape.types.includes(role === "item" ? "list" : "map")) {
      delete key[role];
      delete key.shape[role];
    } else if (!key[role]) {
      const child = newKey([...key.scope, null]);
      const originals = originalsOf(key).flatMap((original) => original[role] ?? []);
      if (originals.length) child.originals = new Set(originals);
      attach(key, role, child);
    }
  }
  if (!key.shape.types.includes("table")) {
    delete key.fields;
    delete key.shape.fields;
  }
}

/**
 * Why a loaded config may lack the key, if it may. `required` are the environments where it cannot.
 */
export function optionalityOf(
  key: Key,
  parent: FromParent,
  required: Set<string>,
): Shape["optional"] {
  const { secret, types } = key.shape;
  const isField = typeof key.scope.at(-1) === "string";
  const isConditional = hasTag(key, "requiredIf");
  const isSecretValue = secret && !key.fields && !parent.suppliedWhole;
  const isOptionalSecret = isSecretValue && (parent.optional || isConditional);
  if (isField && (hasTag(key, "optional") || isOptionalSecret)) return "declared";
  // `port: "" # @type int @requiredIf …` has no value at all until one is supplied.
  // Nor has an item's field that the template leaves empty.
  const isNoValue = (on: Occurrence): boolean =>
    scalarOf(on) === "" && (!types.includes("string") || !!on.inTemplate);
  if (isConditional && key.occurrences.some(isNoValue)) return "inferred";
  return [...key.absentIn].some((name) => !required.has(name)) ? "inferred" : undefined;
}

/**
 * Records the entries of a map that an environment's values may lack: those that only some chains
 * set, and all of a secret map's. A variable can then still set them.
 */
export function noteKnownEntries({ entry, shape }: Key, context: InferContext): void {
  const isInEveryChain = ({ layer }: Occurrence): boolean =>
    context.environmentsOf(layer).length === context.chains.length;
  const entries =
    entry?.occurrences.filter((on) => !on.inTemplate && (shape.secret || !isInEveryChain(on))) ??
    [];
  const names = new Set(entries.map(({ path }) => path.at(-1) as string));
  if (names.size) shape.knownEntries = [...names];
}
