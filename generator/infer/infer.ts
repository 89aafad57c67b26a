// The infer stage. In: the tree of keys, with their occurrences and tags. Out: the same tree, in
// which each key's `shape` is complete: its types, its rules, and whether it is optional or secret.

import type { KeyTree } from "../keys/gather.js";
import {
  childKeys,
  hasTag,
  originalsOf,
  scalarOf,
  tagsNamed,
  type Key,
  type Occurrence,
} from "../keys/key.js";
import type { DeclaredType } from "../tags/arguments.js";
import { warnOfAmbiguousValues, warnOfUntypedBound } from "./ambiguous-values.js";
import { applyRuleTags, applyShapeTags, declaredType } from "./apply-tags.js";
import type { InferContext } from "./context.js";
import {
  copiesOptional,
  copiesSecret,
  inheritTags,
  typesOfCopy,
  warnOfTextReferences,
} from "./copies.js";
import {
  docsOf,
  fitChildren,
  isTaggedSecret,
  noteKnownEntries,
  optionalityOf,
  requireBlankField,
  requireSecret,
  typesOf,
  type FromParent,
} from "./key-traits.js";
import { noteSuppliedValues } from "./optional-parts.js";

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
