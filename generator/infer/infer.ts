// The infer stage. In: the tree of keys, with their occurrences and tags. Out: the same tree, in
// which each key's `shape` is complete: its types, its rules, and whether it is optional or secret.

import type { Rule, Shape, TypeName } from "../../runtime/core/internal.js";
import type { KeyTree } from "../keys/gather.js";
import { attach, childKeys, hasTag, isConcrete, newKey, scalarOf, tagsNamed } from "../keys/key.js";
import type { Key, Occurrence } from "../keys/key.js";
import type { DeclaredType } from "../tags/arguments.js";
import { warnOfAmbiguousValues, warnOfUntypedBound } from "./ambiguous-values.js";
import { addRule, applyRuleTags, applyShapeTags, declaredType } from "./apply-tags.js";
import type { InferContext } from "./context.js";
import {
  copiesOptional,
  copiesSecret,
  inheritTags,
  originalsOf,
  typesOfCopy,
  warnOfTextReferences,
} from "./copies.js";
import { noteSuppliedValues } from "./optional-parts.js";
import { typesFromValues } from "./value-types.js";

/** What a key inherits from the keys above it. */
interface FromParent {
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
function isTaggedSecret(key: Key): boolean {
  const inner = key.item ?? key.entry;
  return hasTag(key, "secret") || (!!inner && !inner.fields && isTaggedSecret(inner));
}

/**
 * Gives a secret a `required` rule in each environment that is not local, where a deploy must
 * supply it. It returns the environments in which the key is then sure to have a value.
 */
function requireSecret(key: Key, parent: FromParent, context: InferContext): string[] {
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
function requireBlankField(key: Key, context: InferContext): void {
  const blank = key.occurrences.find((on) => on.inTemplate && scalarOf(on) === "");
  const hasOwnTerms = key.shape.secret || key.shape.optional || hasTag(key, "required");
  if (!blank || hasOwnTerms || key.scope.at(-1) === null) return;
  addRule(
    key,
    { name: "required", at: `${blank.layer.file}:${blank.node.line}` },
    context.environments,
    context,
  );
}

/**
 * The comment of a layer that introduces the key. One on an override is about that environment's
 * value, such as "A random port." in test.
 */
function docsOf({ docs, occurrences }: Key, context: InferContext): string | undefined {
  if (!docs) return undefined;
  const layers = [...new Set(occurrences.map(({ layer }) => layer))];
  return [...docs].find(
    ([layer]) => !layers.some((earlier) => context.overrides(layer, earlier)),
  )?.[1];
}

/** The key's types other than null: those of its `@type`, or else those of its values. */
function typesOf(key: Key, declared: DeclaredType | undefined, context: InferContext): TypeName[] {
  // On a map, `@type` is about the entries.
  if (declared) return hasTag(key, "map") ? ["map"] : [...declared.types];
  const types = typesFromValues(key, context);
  if (hasTag(key, "map") && (!types.length || types.join() === "string")) return ["map"];
  // Only a variable with `"__format": "json"` sets it, and that may hold either.
  if (types[0] === "unknown") return ["list", "map"];
  return types.length ? types : ["string"];
}

/** Makes the keys below agree with the types: `@type` may add items, or rule them out. */
function fitChildren(key: Key): void {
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
function optionalityOf(key: Key, parent: FromParent, required: Set<string>): Shape["optional"] {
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
function noteKnownEntries({ entry, shape }: Key, context: InferContext): void {
  const isInEveryChain = ({ layer }: Occurrence): boolean =>
    context.environmentsOf(layer).length === context.chains.length;
  const entries =
    entry?.occurrences.filter((on) => !on.inTemplate && (shape.secret || !isInEveryChain(on))) ??
    [];
  const names = new Set(entries.map(({ path }) => path.at(-1) as string));
  if (names.size) shape.knownEntries = [...names];
}

class Inference {
  private readonly tree: KeyTree;
  private readonly context: InferContext;
  /** The keys that have their types, each after those that it is a copy of. */
  private readonly typed = new Set<Key>();
  /** The keys whose types `@type` gave, here or on an original. */
  private readonly declared = new Set<Key>();
  private readonly fromParents = new Map<Key, FromParent>();

  constructor(tree: KeyTree, context: InferContext) {
    this.tree = tree;
    this.context = context;
    this.fromParents.set(tree.root, {});
  }

  run(): void {
    const { tree, context } = this;
    for (const key of tree.order) {
      // A key gets nothing from its parent if the parent's `@type` has ruled it out.
      const parent = this.fromParents.get(key);
      if (parent) this.inferTypes(key, parent);
    }
    // Tags come last, since a rule on a list is read in the type of its items.
    this.applyTags(tree.root);
    for (const key of this.typed) inheritTags(key, context);
    noteSuppliedValues(tree.root, context);
  }

  /** Gives a key its types, and says whether it is optional or secret. */
  private inferTypes(key: Key, parent: FromParent): void {
    const { context } = this;
    const { shape } = key;
    this.typed.add(key);
    const environmentsAt = ({ layer }: Occurrence): string[] => context.environmentsOf(layer);
    const docs = docsOf(key, context);
    if (docs) shape.docs = docs;
    const originals = originalsOf(key).filter((original) => original.shape.types.length);
    const declared = declaredType(key, context.issues) ?? parent.type;
    const copiesDeclared =
      originals.length > 0 && originals.every((each) => this.declared.has(each));
    if (declared ?? copiesDeclared) this.declared.add(key);
    if (parent.secret || isTaggedSecret(key) || copiesSecret(key)) shape.secret = true;
    const requiredByTag = tagsNamed(key, "required").flatMap((tag) => environmentsAt(tag.on));
    const required = new Set([...requiredByTag, ...requireSecret(key, parent, context)]);

    const isCopy = originals.length > 0 && !declared;
    shape.types = isCopy
      ? typesOfCopy(key, copiesDeclared, context)
      : typesOf(key, declared, context);
    if (this.declared.has(key) && (context.keepsTypes || shape.types.includes("number")))
      shape.typed = true;
    // Where the key is required, a null in a file is filled in at deploy, and never loaded.
    const nulls = key.occurrences.filter((occurrence) => scalarOf(occurrence) === null);
    const copiesNull = originals.some((original) => original.shape.types.includes("null"));
    const mayBeNull =
      copiesNull || nulls.flatMap(environmentsAt).some((name) => !required.has(name));
    if (mayBeNull && !shape.types.includes("null")) shape.types.push("null");
    const gathered = new Set(childKeys(key));
    fitChildren(key);

    const isElement = key.scope.at(-1) === null;
    const isOptionalCopy = copiesOptional(key, this.tree.root);
    const optionality =
      isOptionalCopy && !isElement ? "declared" : optionalityOf(key, parent, required);
    if (optionality) shape.optional = optionality;
    if (isElement && (hasTag(key, "optional") || originals.some((each) => each.shape.optionalItem)))
      shape.optionalItem = true;
    requireBlankField(key, context);

    const secret = !!shape.secret;
    const optional = secret && (!!parent.optional || hasTag(key, "optional"));
    const suppliedWhole = !!parent.suppliedWhole || (secret && !key.fields);
    for (const child of childKeys(key)) {
      let type: DeclaredType | undefined;
      if (child === key.item) type = declared?.item;
      else if (child === key.entry) type = declared;
      // Nothing says what a map with no entries holds. The same goes for the items of a key that is
      // a map or an empty list.
      const isInMap = child === key.entry || (key.entry && !key.item?.occurrences.length);
      const fromParent = { secret, optional, suppliedWhole, type };
      if (isInMap && !child.occurrences.length && !child.originals && !type)
        child.shape.types = ["unknown"];
      else if (gathered.has(child)) this.fromParents.set(child, fromParent);
      else this.inferTypes(child, fromParent);
    }
  }

  private applyTags(key: Key): void {
    if (!this.typed.has(key)) return;
    const { context } = this;
    for (const child of childKeys(key)) this.applyTags(child);
    noteKnownEntries(key, context);
    applyShapeTags(key, context.issues);
    applyRuleTags(key, context);
    if (this.declared.has(key)) return;
    if (!hasTag(key, "enum")) warnOfAmbiguousValues(key, context.issues);
    warnOfUntypedBound(key, context.issues);
    warnOfTextReferences(key, this.tree.root, context);
  }
}

/** Runs the stage. */
export function infer(tree: KeyTree, context: InferContext): void {
  new Inference(tree, context).run();
}
