import { extendPath, type Path, type Scope, type Shape } from "../../runtime/core/internal.js";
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

/** All that is known of a key, over every layer. A list's items, like a map's entries, share one. */
export interface Key {
  /** Its path, with null for every item or entry. */
  scope: Scope;
  /** Imported files first. */
  occurrences: Occurrence[];
  tags: KeyTag[];
  /** What the runtime knows of it. It is whole once inference has run. */
  shape: Shape;
  fields?: Map<string, Key>;
  item?: Key;
  entry?: Key;
  /** The environments in which its table has it, and those in which its table lacks it. */
  presentIn: Set<string>;
  absentIn: Set<string>;
  /** The values that an `@enum` narrows its type to. */
  choices?: unknown[];
}

export function childKeys(key: Key): Key[] {
  return [...(key.fields?.values() ?? []), key.item ?? [], key.entry ?? []].flat();
}

/** Every key below `key`, parents first. */
export function* keysBelow(key: Key): Generator<Key> {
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

/** A path that leads to the key: through the first item, wherever it is inside a list or map. */
export function samplePath({ scope }: Key): Path {
  return scope.map((step) => step ?? 0);
}

function childOf(key: Key | undefined, step: string | number): Key | undefined {
  if (key?.shape.types[0] === "unknown") return key;
  return (typeof step === "number" ? key?.item : key?.fields?.get(step)) ?? key?.entry;
}

export function keyAt(root: Key, path: Path): Key | undefined {
  return path.reduce<Key | undefined>(childOf, root);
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

export function attach(parent: Key, role: "item" | "entry", child: Key): Key {
  parent.shape[role] = child.shape;
  return (parent[role] = child);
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
