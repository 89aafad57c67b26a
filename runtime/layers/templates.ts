// Finds the items and entries that are tagged `@template`, and sets them apart from the values.
import { childShape, isList, type Definition, type Path, type Shape } from "../core/internal.js";
import { childNode, type CommentLine, type Node, type TableNode } from "../formats/read/node.js";
import { toPlain } from "../formats/read/plain.js";
import { hasTemplateTag } from "../formats/read/template-comments.js";

type ListNode = Extract<Node, { kind: "list" }>;

/** A template, with the step that stands for it in its list or map. */
export interface TemplateNode {
  step: string | number;
  node: Node;
  /** The line of its tag. */
  tagLine: number;
}

/** A list or map that holds templates, which are no longer among its items or fields. */
type WithTemplates = Node & { templates?: TemplateNode[] };

/** To node-config, and to a program of format 1, a template is an item like any other. */
export function knowsTemplates({ format, nodeConfig }: Definition): boolean {
  return format > 1 && !nodeConfig;
}

export function templatesOf(node: Node): readonly TemplateNode[] {
  return (node as WithTemplates).templates ?? [];
}

function templateTagsIn(node: Node | undefined): CommentLine[] {
  return node?.comments?.filter(hasTemplateTag) ?? [];
}

/** The tag of each item that has one, by the item's position. */
function tagsOfItems(list: ListNode): Map<number, CommentLine> {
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

/** A path of values as the file has it, where each template above an item moves it down by one. */
export function pathAmongTemplates(node: Node | undefined, [step, ...rest]: Path): Path {
  if (step === undefined) return [];
  let written = step;
  if (node?.kind === "list")
    for (const position of templatePositions(node))
      if (position <= +written) written = +written + 1;
  return [written, ...pathAmongTemplates(childNode(node, written), rest)];
}

/** A list that is to replace the one at `node`, with that one's templates back in their places. */
export function withTemplatesOf(node: Node | undefined, list: unknown): unknown {
  if (node?.kind !== "list" || !isList(list)) return list;
  const result = [...list];
  for (const position of templatePositions(node))
    result.splice(position, 0, toPlain(node.items[position] as Node));
  return result;
}

function templatePositions(list: ListNode): number[] {
  return [...tagsOfItems(list).keys()].sort((a, b) => a - b);
}
