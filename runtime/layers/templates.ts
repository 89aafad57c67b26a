// Finds the items and entries that are tagged `@template`, and sets them apart from the values.
import { childShape, type Shape } from "../core/internal.js";
import type { CommentLine, Node, TableNode } from "../formats/read/node.js";
import { hasTemplateTag } from "../formats/read/template-comments.js";

/** A template, with the step that stands for it in its list or map. */
export interface TemplateNode {
  step: string | number;
  node: Node;
  /** The line of its tag. */
  tagLine: number;
}

/** A list or map that holds templates, which are no longer among its items or fields. */
type WithTemplates = Node & { templates?: TemplateNode[] };

export function templatesOf(node: Node): readonly TemplateNode[] {
  return (node as WithTemplates).templates ?? [];
}

function templateTagsIn(node: Node | undefined): CommentLine[] {
  return node?.comments?.filter(hasTemplateTag) ?? [];
}

/** The tag of each item that has one, by the item's position. */
function tagsOfItems(list: Extract<Node, { kind: "list" }>): Map<number, CommentLine> {
  const { items } = list;
  const tags = new Map<number, CommentLine>();
  for (const [position, item] of items.entries()) {
    // The comment above an item that is a table belongs to its first key.
    const [firstKey] = item.kind === "table" ? item.fields.values() : [];
    const [tag] = [...templateTagsIn(item), ...templateTagsIn(firstKey)];
    if (tag) tags.set(position, tag);
  }
  // The comments on TOML's `[[headers]]` and HCL's blocks belong to the list, which starts where its
  // first item does.
  const hasHeaders = items[0]?.line === list.line && items[0].column === list.column;
  for (const tag of hasHeaders ? templateTagsIn(list) : [])
    tags.set(
      items.findIndex(({ line }) => line >= tag.line),
      tag,
    );
  return tags;
}

function setApart(node: Node, shape: Shape | undefined): WithTemplates {
  if (node.kind === "scalar" || !shape) return node;
  const templates: TemplateNode[] = [];
  const itemTags = node.kind === "list" ? tagsOfItems(node) : undefined;
  const kept: [string | number, Node][] = [];
  let isChanged = false;
  for (const [step, written] of node.kind === "list" ? node.items.entries() : node.fields) {
    const child = setApart(written, childShape(shape, step));
    const entryTags = shape.entry && node.kind === "table" ? templateTagsIn(written) : [];
    const tag = itemTags?.get(step as number) ?? entryTags[0];
    if (tag) templates.push({ step: itemTags ? 0 : step, node: child, tagLine: tag.line });
    else kept.push([step, child]);
    isChanged ||= !!tag || child !== written;
  }
  if (!isChanged) return node;
  if (node.kind === "list") return { ...node, items: kept.map(([, item]) => item), templates };
  return { ...node, fields: new Map(kept as [string, Node][]), templates };
}

/** A file's nodes with its templates set apart. `shape` tells a map from a table. */
export function withTemplatesApart(root: TableNode, shape: Shape): TableNode {
  return setApart(root, shape) as TableNode;
}
