// Decides which key each comment belongs to. A key owns the comment lines right above it and the
// comment at the end of its line. This matters because comments hold tags such as `@secret`.

import type { FileText, Span } from "./file-text.js";
import type { CommentLine, Node } from "./node.js";
import { attachTemplateComments } from "./template-comments.js";

/** `#`, `//` or `;`, however often it is repeated. */
const LINE_COMMENT_MARKS = /^(.)\1*/;

/** `@secret` counts wherever it stands in a comment, but not inside an address or a longer name. */
export function mentionsSecretTag(text: string): boolean {
  return /(?<![\w@])@secret(?![\w/@-]|\.\w)/i.test(text);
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
    for (const line of commentLines(file, comment)) lines.push(line);
  });
  return unowned.length ? attachTemplateComments(root, attachToItems(root, unowned)) : [];
}

/** Gives each comment to the list item that starts on its line, and returns the rest. */
function attachToItems(root: Node, comments: CommentLine[]): CommentLine[] {
  const byLine = new Map(comments.map((comment) => [comment.line, comment]));
  const attached = new Set<CommentLine>();
  const visit = (node: Node, isItem: boolean): void => {
    const comment = isItem ? byLine.get(node.line) : undefined;
    if (comment && !attached.has(comment)) {
      (node.comments ??= []).push(comment);
      attached.add(comment);
    }
    if (node.kind === "list") for (const item of node.items) visit(item, true);
    if (node.kind === "table") for (const field of node.fields.values()) visit(field, false);
  };
  visit(root, false);
  return comments.filter((comment) => !attached.has(comment));
}

/** The owner of each comment, by the comment's index. */
function findOwners(file: FileText): (CommentOwner | undefined)[] {
  const lineOf = (offset: number): number => file.position(offset).line;
  const byStart = file.commentOwners.toSorted((a, b) => a.start - b.start);
  const byEnd = file.commentOwners
    .filter((owner): owner is CommentOwner & Span => owner.end !== undefined)
    .sort((a, b) => a.end - b.end || b.start - a.start);
  const owners: (CommentOwner | undefined)[] = [];
  // How many keys start, and how many values end, before the comment in hand.
  let started = byStart.length;
  let ended = byEnd.length;
  let commentBelow: { line: number; owner: CommentOwner | undefined } | undefined;
  const standsAlone = whichStandAlone(file);

  // Backwards, so that a comment can follow the one below it to that one's key.
  for (const [index, { start, end }] of [...file.comments.entries()].reverse()) {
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

/** A comment's lines without their marks, and without the blank lines around a block comment. */
function commentLines(file: FileText, { start, end }: Span): CommentLine[] {
  const source = file.text.slice(start, end);
  const { line } = file.position(start);
  if (!source.startsWith("/*"))
    return [{ text: source.replace(LINE_COMMENT_MARKS, "").trim(), line }];
  const lines = source
    .slice(2, -2)
    .split("\n")
    .map((text, index) => ({ text: text.replace(/^\s*\*+/, "").trim(), line: line + index }));
  return lines.slice(
    lines.findIndex(({ text }) => text),
    lines.findLastIndex(({ text }) => text) + 1,
  );
}
