import { addToGroup, put, type Issue, type Scope } from "../../runtime/core/internal.js";
import type { FileLayer } from "../../runtime/layers/document.js";
import { templatesOf } from "../../runtime/layers/templates.js";
import { parseComment } from "../tags/comment.js";
import {
  attach,
  hasTag,
  newKey,
  originalsOf,
  type Key,
  type KeyTag,
  type Occurrence,
} from "./key.js";
import { warnOfMisplacedTags } from "./misplaced-tags.js";

// The two steps that give one key its parts: its tags and docs, and the keys right below it.

/** Gives a key the tags and the docs from all of its comments. */
export function readComments(key: Key, issues: Issue[]): void {
  const all: KeyTag[] = [];
  for (const on of key.occurrences) {
    // A YAML alias inherits its anchor's `@secret` and `@type`. Faults in the anchor's comment are
    // dropped here, since they are reported at the anchor.
    for (let anchor = on.node.like; anchor; anchor = anchor.like) {
      const { tags } = parseComment(anchor.comments ?? [], on.layer.file, []);
      for (const tag of tags)
        if (["secret", "type", "dateFormat"].includes(tag.name)) all.push({ ...tag, on });
    }
    if (!on.node.comments) continue;
    const { docs, tags } = parseComment(on.node.comments, on.layer.file, issues);
    warnOfMisplacedTags(on, tags, issues);
    for (const tag of tags) all.push({ ...tag, on });
    const text = docs.join("\n").trim();
    if (text && !key.docs?.has(on.layer))
      key.docs = (key.docs ?? new Map<FileLayer, string>()).set(on.layer, text);
  }
  key.tags = all;
}

/** What a key's occurrences hold, one level down. */
interface Contents {
  items: Occurrence[];
  fields: Map<string, Occurrence[]>;
  templates: Set<Occurrence>;
}

function contentsOf({ occurrences }: Key): Contents {
  const contents: Contents = { items: [], fields: new Map(), templates: new Set() };
  const add = (step: string | number, occurrence: Occurrence): void => {
    if (typeof step === "number") contents.items.push(occurrence);
    else addToGroup(contents.fields, step, occurrence);
  };
  for (const parent of occurrences) {
    const { node, path } = parent;
    if (node.kind === "scalar") continue;
    for (const { step, node: template } of templatesOf(node)) {
      const occurrence = { ...parent, node: template, path: [...path, step], inTemplate: true };
      contents.templates.add(occurrence);
      add(step, occurrence);
    }
    for (const [step, child] of node.kind === "list" ? node.items.entries() : node.fields)
      add(step, { ...parent, node: child, path: [...path, step] });
  }
  return contents;
}

/** A key below another, which is a copy of those among `originals` that exist. */
function childKey(scope: Scope, occurrences: Occurrence[], originals: (Key | undefined)[]): Key {
  const key = newKey(scope, occurrences);
  const existing = originals.filter((original) => original !== undefined);
  if (existing.length) key.originals = new Set(existing);
  return key;
}

/** Gives a key the keys right below it, from its own values and from its originals. */
export function addChildren(key: Key): void {
  const { scope, occurrences } = key;
  const originals = originalsOf(key);
  const { items, fields, templates } = contentsOf(key);
  const addElement = (
    role: "item" | "entry",
    own: Occurrence[],
    copied: (Key | undefined)[],
  ): void => {
    const element = childKey([...scope, null], own, copied);
    const inherited = originals.flatMap((original) => original[role]?.templates ?? []);
    const all = [...new Set([...inherited, ...own.filter((each) => templates.has(each))])];
    if (all.length) element.templates = all;
    attach(key, role, element);
  };

  const copiedItems = originals.map(({ item }) => item);
  if (copiedItems.some(Boolean) || occurrences.some(({ node }) => node.kind === "list"))
    addElement("item", items, copiedItems);

  const copiedFields = new Map<string, Key[]>();
  for (const original of originals)
    for (const [name, field] of original.fields ?? []) addToGroup(copiedFields, name, field);
  const names = new Set([...copiedFields.keys(), ...fields.keys()]);
  const copiedEntries = originals.map(({ entry }) => entry);
  const hasTable = occurrences.some(({ node }) => node.kind === "table");
  // A table that is `{}` in every file is a map too, since it could hold nothing otherwise.
  const isAlwaysEmpty = hasTable && !names.size && scope.length > 0;
  if (hasTag(key, "map") || isAlwaysEmpty || copiedEntries.some(Boolean)) {
    addElement("entry", [...fields.values()].flat(), [
      ...copiedEntries,
      ...[...copiedFields.values()].flat(),
    ]);
  } else if (hasTable || names.size) {
    key.fields = new Map();
    key.shape.fields = {};
    for (const name of names) {
      const field = childKey(
        [...scope, name],
        fields.get(name) ?? [],
        copiedFields.get(name) ?? [],
      );
      key.fields.set(name, field);
      put(key.shape.fields, name, field.shape);
    }
  }
}
