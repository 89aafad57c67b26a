// Decides which key each comment belongs to. A key owns the comment lines right above it and the
// comment at the end of its line. This matters because comments hold tags such as `@secret`.

import type { FileText, Span } from "./file-text.js";
import type { CommentLine, Node } from "./node.js";
import { skipSpace } from "./scan.js";
import { attachTemplateComments } from "./template-comments.js";

/** What stands between a comment and one that is alone on the next line. */
const ONE_LINE_BREAK = /\n[ \t]*/y;

/** `@secret` counts wherever it stands in a comment, but not inside an address or a longer name. */
export function mentionsSecretTag(text: string): boolean {
  return /(?<![\w@])@secret(?![\w/@-]|\.\w)/i.test(text);
}

/**
 * Readers record each comment through here. Comment lines in a row become one span: they have one
 * owner, and a file may hold millions of them.
 */
export function addComment(text: string, comments: Span[], comment: Span): void {
  const last = comments.at(-1);
  if (last && continuesRow(text, last, comment.start)) last.end = comment.end;
  else comments.push(comment);
}

function continuesRow(text: string, row: Span, start: number): boolean {
  if (text.startsWith("/*", row.start) || text.startsWith("/*", start)) return false;
  ONE_LINE_BREAK.lastIndex = row.end;
  if (!ONE_LINE_BREAK.test(text) || ONE_LINE_BREAK.lastIndex !== start) return false;
  // A comment at the end of a key's line starts no row.
  const lineStart = text.lastIndexOf("\n", row.end - 1) + 1;
  return lineStart > row.start || text.slice(lineStart, row.start).trim() === "";
}

/** The place of a key and its value, which may own the comments around it. */
export interface CommentOwner {
  /** Undefined for a place whose comments must go to no key. */
  node: Node | undefined;
  start: number;
  /** Where the value ends. Absent for an indented block, whose last line is its last child's. */
  end?: number | undefined;
}

/**
 * Readers call this for each list item in brackets. Beside `{ user = "a", password = "b" }` a
 * comment could mean either key, so it must go to neither, and then goes to the item as a whole.
 */
export function noteListItem(file: FileText, item: Node, { start, end }: Span): void {
  const hasSeveralKeys = item.kind === "table" && item.fields.size > 1;
  if (hasSeveralKeys && file.position(end).line === item.line) {
    file.commentOwners.push({ node: undefined, start, end });
  }
}

/** Gives each of the file's comments to its key or list item, and returns those that have none. */
export function attachComments(file: FileText, root: Node): CommentLine[] {
  if (!file.comments.length) return [];
  const owners = findOwners(file);
  const unowned: CommentLine[] = [];
  file.comments.forEach((comment, index) => {
    const node = owners[index]?.node;
    const lines = node ? (node.comments ??= []) : unowned;
    // An empty line separates the paragraphs of a key's docs, and means nothing elsewhere.
    for (const line of commentLines(file, comment)) if (node || line.text) lines.push(line);
  });
  if (!unowned.length) return [];
  const itemsByLine = firstItemsByLine(root);
  return attachTemplateComments(itemsByLine, attachToItems(itemsByLine, unowned));
}

/** The first list item that starts on each line. */
function firstItemsByLine(root: Node): Map<number, Node> {
  const itemsByLine = new Map<number, Node>();
  const visit = (node: Node, isItem: boolean): void => {
    if (isItem && !itemsByLine.has(node.line)) itemsByLine.set(node.line, node);
    if (node.kind === "list") for (const item of node.items) visit(item, true);
    if (node.kind === "table") for (const field of node.fields.values()) visit(field, false);
  };
  visit(root, false);
  return itemsByLine;
}

/** Gives each comment to the list item that starts on its line, and returns the rest. */
function attachToItems(
  itemsByLine: ReadonlyMap<number, Node>,
  comments: CommentLine[],
): CommentLine[] {
  return comments.filter((comment, index) => {
    const isLastOnLine = comments[index + 1]?.line !== comment.line;
    const item = isLastOnLine ? itemsByLine.get(comment.line) : undefined;
    if (item) (item.comments ??= []).push(comment);
    return !item;
  });
}

/** The owner of each comment, by the comment's index. */
function findOwners(file: FileText): (CommentOwner | undefined)[] {
  const lineOf = (offset: number): number => file.position(offset).line;
  const byStart = file.commentOwners.toSorted((a, b) => a.start - b.start);
  const byEnd = file.commentOwners
    .filter((owner): owner is CommentOwner & Span => owner.end !== undefined)
    .sort((a, b) => a.end - b.end || b.start - a.start);
  // It is filled from its end, which would make an array that starts empty a slow one.
  const owners = file.comments.map((): CommentOwner | undefined => undefined);
  // How many keys start, and how many values end, before the comment in hand.
  let started = byStart.length;
  let ended = byEnd.length;
  let commentBelow: { line: number; owner: CommentOwner | undefined } | undefined;
  const standsAlone = whichStandAlone(file);

  // Backwards, so that a comment can follow the one below it to that one's key.
  for (let index = file.comments.length - 1; index >= 0; index--) {
    const { start, end } = file.comments[index] as Span;
    while ((byStart[started - 1]?.start ?? -1) > start) started--;
    while ((byEnd[ended - 1]?.end ?? -1) > start) ended--;
    const next = byStart[started];
    const line = lineOf(start);
    if (standsAlone[index]) {
      const lineBelow = lineOf(end) + 1;
      if (next && lineOf(next.start) <= lineBelow) owners[index] = next;
      else if (commentBelow && commentBelow.line <= lineBelow) owners[index] = commentBelow.owner;
      commentBelow = { line, owner: owners[index] };
      continue;
    }
    commentBelow = undefined;
    // Within a line it goes to the key right after it, else to the value that ends before it,
    // else to the key that starts before it.
    const previous = byStart[started - 1];
    const closed = byEnd[ended - 1];
    const closesHere = closed && lineOf(closed.end) === line;
    if (next && /^[ \t]*$/.test(file.text.slice(end, next.start))) owners[index] = next;
    else if (closesHere && closed.end > (previous?.start ?? -1)) owners[index] = closed;
    else if (previous && lineOf(previous.start) === line) owners[index] = previous;
  }
  return owners;
}

/** Whether only indentation, list dashes or other comments come before each comment on its line. */
function whichStandAlone({ text, comments }: FileText): boolean[] {
  let wasAlone = false;
  return comments.map(({ start }, index) => {
    const previousEnd = comments[index - 1]?.end ?? -1;
    let at = start;
    while (at > previousEnd && /[^\S\n]/.test(text.charAt(at - 1))) {
      at--;
      if (text[at - 1] === "-" && /^\s?$/.test(text.charAt(at - 2))) at--;
    }
    // A comment that follows another on its line stands alone if that one does.
    if (at !== previousEnd) wasAlone = at === 0 || text[at - 1] === "\n";
    return wasAlone;
  });
}

/** A comment's lines without their marks. */
function commentLines(file: FileText, comment: Span): Iterable<CommentLine> {
  const isBlock = file.text.startsWith("/*", comment.start);
  return isBlock ? blockLines(file, comment) : rowLines(file, comment);
}

function* rowLines(file: FileText, { start, end }: Span): Generator<CommentLine> {
  const { text } = file;
  let { line } = file.position(start);
  for (let at = start; at < end; line++) {
    const lineEnd = Math.min(file.lineEnd(at), end);
    // The mark is `#`, `//` or `;`, however often it is repeated.
    const mark = text[at];
    while (at < lineEnd && text[at] === mark) at++;
    yield { text: text.slice(at, lineEnd).trim(), line };
    at = skipSpace(text, lineEnd);
  }
}

/** The blank lines at either end of a block comment are left out. */
function blockLines(file: FileText, { start, end }: Span): CommentLine[] {
  const { line } = file.position(start);
  const lines = file.text
    .slice(start + 2, end - 2)
    .split("\n")
    .map((text, index) => ({ text: text.replace(/^\s*\*+/, "").trim(), line: line + index }));
  return lines.slice(
    lines.findIndex(({ text }) => text),
    lines.findLastIndex(({ text }) => text) + 1,
  );
}
