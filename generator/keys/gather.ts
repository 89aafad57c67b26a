import { put, type Issue, type Scope } from "../../runtime/core/internal.js";
import type { FileLayer } from "../../runtime/layers/document.js";
import { parseComment } from "../tags/comment.js";
import { attach, emptyKey, hasTag, tagsNamed, type Key, type Occurrence } from "./key.js";
import { warnOfMisplacedTags } from "./misplaced-tags.js";

function readComments(key: Key, issues: Issue[]): void {
  for (const on of key.occurrences) {
    // What a value is stays true of its copies. The comment's faults are reported where it stands.
    for (let like = on.node.like; like; like = like.like) {
      const { tags } = parseComment(like.comments ?? [], on.layer.file, []);
      for (const tag of tags)
        if (tag.name === "secret" || tag.name === "type") key.tags.push({ ...tag, on });
    }
    if (!on.node.comments) continue;
    const { docs, tags } = parseComment(on.node.comments, on.layer.file, issues);
    warnOfMisplacedTags(on, tags, issues);
    for (const tag of tags) key.tags.push({ ...tag, on });
    const text = docs.join("\n").trim();
    if (text) key.shape.docs ??= text;
  }
}

function gatherKey(scope: Scope, occurrences: Occurrence[], issues: Issue[]): Key {
  const key: Key = { ...emptyKey(scope), occurrences };
  if (scope.length) readComments(key, issues);
  const items: Occurrence[] = [];
  const fields = new Map<string, Occurrence[]>();
  for (const { layer, node, path } of occurrences) {
    if (node.kind === "list")
      node.items.forEach((item, index) =>
        items.push({ layer, node: item, path: [...path, index] }),
      );
    for (const [name, child] of node.kind === "table" ? node.fields : []) {
      if (!fields.has(name)) fields.set(name, []);
      fields.get(name)?.push({ layer, node: child, path: [...path, name] });
    }
  }

  if (occurrences.some(({ node }) => node.kind === "list"))
    attach(key, "item", gatherKey([...scope, null], items, issues));
  const isTable = occurrences.some(({ node }) => node.kind === "table");
  if (hasTag(key, "map") || (isTable && !fields.size && scope.length)) {
    attach(key, "entry", gatherKey([...scope, null], [...fields.values()].flat(), issues));
  } else if (isTable) {
    key.fields = new Map();
    key.shape.fields = {};
    for (const [name, each] of fields) {
      const child = gatherKey([...scope, name], each, issues);
      key.fields.set(name, child);
      put(key.shape.fields, name, child.shape);
    }
  }
  const strategy = tagsNamed(key, "merge")[0]?.argument;
  if (strategy) key.shape.merge = strategy.replace(/^by\s+/, "by ");
  return key;
}

/** Gathers every layer's keys into one tree, with their tags and docs but no types yet. */
export function gatherKeys(layers: readonly FileLayer[], issues: Issue[]): Key {
  return gatherKey(
    [],
    layers.map((layer) => ({ layer, node: layer.root, path: [] })),
    issues,
  );
}
