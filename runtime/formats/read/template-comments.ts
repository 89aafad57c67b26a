// The comment that makes an item a template. Above `{ url: "", depth: 1 }` any other comment belongs
// to no key, since it could mean either of them. This one can only mean the item.

import type { CommentLine, Node } from "./node.js";

/** The tag, with at most other tags on its line. JSDoc's `@template T` is prose. */
const TEMPLATE_TAG = /^(?:@\w+\s+(?:[^\s@]+\s+)?){0,9}@template\s*(?:$|@)/;

export function hasTemplateTag({ text }: CommentLine): boolean {
  return TEMPLATE_TAG.test(text);
}

/** Gives each such comment to the list item right below it, and returns the other comments. */
export function attachTemplateComments(
  itemsByLine: ReadonlyMap<number, Node>,
  comments: CommentLine[],
): CommentLine[] {
  if (!comments.some(hasTemplateTag)) return comments;
  const attached = new Set<CommentLine>();
  let start = 0;
  for (const [index, { line }] of comments.entries()) {
    if (comments[index + 1]?.line === line + 1) continue;
    const block = comments.slice(start, index + 1);
    start = index + 1;
    const item = itemsByLine.get(line + 1);
    if (!item || !block.some(hasTemplateTag)) continue;
    item.comments = block.concat(item.comments ?? []);
    for (const comment of block) attached.add(comment);
  }
  return comments.filter((comment) => !attached.has(comment));
}
