// The tree of keys that all later stages work on, and the ways to walk, search and copy it.

import {
  addToGroup,
  extendPath,
  formatPath,
  put,
  targetOf,
  warning,
  type Issue,
  type IssueCode,
  type IssueDetails,
  type Path,
  type PathPattern,
  type Scope,
  type Shape,
} from "../../runtime/core/internal.js";
import type { Node } from "../../runtime/formats/read/node.js";
import { placeOfNode, type FileLayer } from "../../runtime/layers/document.js";
import type { Tag } from "../tags/comment.js";

/** One place where a layer sets a key. */
export interface Occurrence {
  layer: FileLayer;
  node: Node;
  /** The exact path, with the position of each item and the name of each entry. */
  path: Path;
  /** It is a `@template`, or inside one, and so gives no value of its own. */
  inTemplate?: boolean;
}

/** A tag, with the occurrence whose comment holds it. */
export interface KeyTag extends Tag {
  on: Occurrence;
}

/** A key and those below it. A list's items, like a map's entries, share one key. */
export interface KeyNode<Child> {
  /** Its path, with null for every item or entry. */
  scope: Scope;
  /** What the runtime knows of the key. Its types and rules are filled in by the infer stage. */
  shape: Shape;
  /** The keys below it: the `fields` of a table, the `item` of a list or the `entry` of a map. */
  fields?: Map<string, Child>;
  item?: Child;
  entry?: Child;
  /**
   * The environments in which the key's table has it, and those in which the table lacks it. If
   * only some items of a list have the key, the environment is in both.
   */
  presentIn: Set<string>;
  absentIn: Set<string>;
  /** The values that an `@enum` narrows its type to. */
  choices?: unknown[] | undefined;
}

/** All that the layers say of a key, secrets included. Emitters and tools get a `RedactedKey`. */
export interface Key extends KeyNode<Key> {
  /** Every place that sets the key. An imported file comes before the file that imports it. */
  occurrences: Occurrence[];
  tags: readonly KeyTag[];
  /** The first comment on it in each layer that has one. */
  docs?: Map<FileLayer, string>;
  /** The keys that it is a copy of: by a `${ref:…}` of its own, or by one on a key above it. */
  originals?: Set<Key>;
  /** Of an item or entry: its `@template`s, imported files first. */
  templates?: Occurrence[];
}

export function childKeys<K extends KeyNode<K>>({ fields, item, entry }: K): K[] {
  return [...(fields?.values() ?? []), item, entry].filter((child) => child !== undefined);
}

/** Every key below `key`, parents first. */
export function* keysBelow<K extends KeyNode<K>>(key: K): Generator<K> {
  for (const child of childKeys(key)) {
    yield child;
    yield* keysBelow(child);
  }
}

/**
 * Each key's tags by name. The items of a list share one key, so it may have thousands, and code
 * that asks once for each item must not search them all.
 */
const tagIndexes = new WeakMap<readonly KeyTag[], Map<string, KeyTag[]>>();

export function tagsNamed({ tags }: Key, name: Tag["name"]): readonly KeyTag[] {
  if (!tags.length) return tags;
  let index = tagIndexes.get(tags);
  if (!index) {
    index = new Map();
    for (const tag of tags) addToGroup(index, tag.name, tag);
    tagIndexes.set(tags, index);
  }
  return index.get(name) ?? [];
}

export function hasTag(key: Key, name: Tag["name"]): boolean {
  return tagsNamed(key, name).length > 0;
}

/** One path that a scope stands for, with 0 for each item or entry: `hosts[0].name`. */
export function samplePath(scope: PathPattern): Path {
  return scope.map((step) => step ?? 0);
}

/** The key at a path or scope. A key of unknown type stands for all that is below it too. */
export function keyAt<K extends KeyNode<K>>(root: K, path: PathPattern): K | undefined {
  let key: K | undefined = root;
  for (const step of path) {
    if (!key || key.shape.types[0] === "unknown") break;
    key = (typeof step === "string" ? key.fields?.get(step) : key.item) ?? key.entry;
  }
  return key;
}

/**
 * The names in a path that come after its last `@public` tag. The tag says that its own key is no
 * secret, whatever its name, but says nothing of these.
 */
export function namesBelowPublicTag(root: Key, path: Path): string[] {
  const lastTagged = path.findLastIndex((_, depth) => {
    const key = keyAt(root, path.slice(0, depth + 1));
    return !!key && hasTag(key, "public");
  });
  return path.slice(lastTagged + 1).filter((step) => typeof step === "string");
}

/** A key that has no tags, types or children yet. */
export function newKey(scope: Scope, occurrences: Occurrence[] = []): Key {
  const shape: Shape = { types: [] };
  return { scope, occurrences, tags: [], shape, presentIn: new Set(), absentIn: new Set() };
}

/** Makes `child` the item or entry of `parent`, both in the tree of keys and in that of shapes. */
export function attach<K extends KeyNode<K>>(parent: K, role: "item" | "entry", child: K): void {
  parent.shape[role] = child.shape;
  (parent as KeyNode<K>)[role] = child;
}

/**
 * A copy of a key and all below it. `change` gives each one's replacement, or undefined to drop it.
 */
export function mapKeys<K extends KeyNode<K>>(
  original: Key,
  change: (key: Key) => K | undefined,
): K | undefined {
  const changed = change(original);
  if (!changed) return undefined;
  const key: K = { ...changed, shape: { ...changed.shape } };
  if (original.fields) {
    key.fields = new Map();
    key.shape.fields = {};
    for (const [name, field] of original.fields) {
      const child = mapKeys(field, change);
      if (child) key.fields.set(name, child);
      put(key.shape.fields, name, child?.shape);
    }
  }
  for (const role of ["item", "entry"] as const) {
    const child = original[role] && mapKeys(original[role], change);
    if (child) attach(key, role, child);
  }
  return key;
}

/** Whether a scope names one value, and not one in every item of a list or entry of a map. */
export function isConcrete(scope: Scope): scope is readonly string[] {
  return !scope.includes(null);
}

/** `server.port`, or `hosts[].name` for a key of every item or entry. */
export function formatScope(scope: Scope): string {
  return scope.reduce<string>(
    (text, step) => (step === null ? `${text}[]` : extendPath(text, step)),
    "",
  );
}

/** The value that an occurrence gives, unless that is a list or a table. */
export function scalarOf({ node }: Occurrence): unknown {
  return node.kind === "scalar" ? node.value : undefined;
}

/** The key that an occurrence names, if its value is a `${ref:…}`. */
export function referenceAt(occurrence: Occurrence): Path | undefined {
  return targetOf(scalarOf(occurrence));
}

/** A warning at an occurrence. `problem` is the rest of a sentence that starts with its path. */
export function warningAt(
  { layer, node, path }: Occurrence,
  code: IssueCode,
  problem: string,
  advice: IssueDetails,
): Issue {
  const key = formatPath(path);
  return warning(code, `${key} ${problem}`, { ...placeOfNode(layer.file, node), key, ...advice });
}

/** The keys that this one is a copy of, through `${ref:…}`. */
export function originalsOf(key: Key): Key[] {
  return [...(key.originals ?? [])];
}
