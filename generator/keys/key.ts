import { extendPath, put } from "../../runtime/core/internal.js";
import type { Path, PathPattern, Scope, Shape } from "../../runtime/core/internal.js";
import type { Node } from "../../runtime/formats/read/node.js";
import type { FileLayer } from "../../runtime/layers/document.js";
import type { Tag } from "../tags/comment.js";

/** One place where a layer sets a key. */
export interface Occurrence {
  layer: FileLayer;
  node: Node;
  path: Path;
}

export interface KeyTag extends Tag {
  on: Occurrence;
}

/** A key and those below it. A list's items, like a map's entries, share one key. */
export interface KeyNode<Child> {
  /** Its path, with null for every item or entry. */
  scope: Scope;
  /** What the runtime knows of it. It is whole once inference has run. */
  shape: Shape;
  fields?: Map<string, Child>;
  item?: Child;
  entry?: Child;
  /** The environments in which its table has it, and those in which its table lacks it. */
  presentIn: Set<string>;
  absentIn: Set<string>;
  /** The values that an `@enum` narrows its type to. */
  choices?: unknown[] | undefined;
}

/** All that the layers say of a key, secrets included. Emitters and tools get a `RedactedKey`. */
export interface Key extends KeyNode<Key> {
  /** Imported files first. */
  occurrences: Occurrence[];
  tags: KeyTag[];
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

export function tagsNamed(key: Key, name: Tag["name"]): KeyTag[] {
  return key.tags.filter((tag) => tag.name === name);
}

export function hasTag(key: Key, name: Tag["name"]): boolean {
  return key.tags.some((tag) => tag.name === name);
}

/** A path that leads to a key: through the first item, wherever its scope is inside a list or map. */
export function samplePath(scope: PathPattern): Path {
  return scope.map((step) => step ?? 0);
}

/** The key at a path or scope. */
export function keyAt<K extends KeyNode<K>>(root: K, path: PathPattern): K | undefined {
  let key: K | undefined = root;
  for (const step of path) {
    if (!key || key.shape.types[0] === "unknown") break;
    key = (typeof step === "string" ? key.fields?.get(step) : key.item) ?? key.entry;
  }
  return key;
}

export function emptyKey(scope: Scope): Key {
  return {
    scope,
    occurrences: [],
    tags: [],
    shape: { types: [] },
    presentIn: new Set(),
    absentIn: new Set(),
  };
}

export function attach<K extends KeyNode<K>>(parent: K, role: "item" | "entry", child: K): void {
  parent.shape[role] = child.shape;
  (parent as KeyNode<K>)[role] = child;
}

/** A copy of a key and all below it. `change` gives each one's replacement, or undefined to drop it. */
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

/** Whether it names one value, and not one in every item of a list or entry of a map. */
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

/** The part of a scope before its first item or entry: `hosts` for `hosts[].name`. */
export function fixedPart(scope: Scope): Path {
  const end = scope.indexOf(null);
  return (end < 0 ? scope : scope.slice(0, end)) as Path;
}
