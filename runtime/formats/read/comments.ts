import type { FileText } from "./file-text.js";
import type { CommentLine, Node } from "./node.js";

/** `@secret` counts wherever it stands in a comment, but not inside an address or a longer name. */
export function mentionsSecretTag(text: string): boolean {
  return /(?<![\w@])@secret(?![\w/@-]|\.\w)/i.test(text);
}

/** A stretch of the text, as offsets. */
export interface Span {
  start: number;
  end: number;
}

/** A key and its value, which may claim the comments around it. */
export interface Claim {
  /** Without a node, what is claimed stays loose. */
  node: Node | undefined;
  start: number;
  /** Where the value ends. Absent for an indented block, whose last line is its last child's. */
  end?: number | undefined;
}

/**
 * The claim of a table that is a list item. Beside `{ user = "a", password = "b" }` a comment could
 * mean either key, so it goes to neither, and then to the item as a whole.
 */
export function claimOfItem(file: FileText, item: Node, { start, end }: Span): Claim[] {
  const isCrowded = item.kind === "table" && item.fields.size > 1;
  return isCrowded && file.position(end).line === item.line
    ? [{ node: undefined, start, end }]
    : [];
}

/** Gives each comment (in file order, with its markers) to its key, and returns the rest. */
export function attachComments(
  file: FileText,
  comments: readonly Span[],
  claims: Claim[],
): CommentLine[] {
  if (!comments.length) return [];
  const owners = findOwners(file, comments, claims);
  const loose: CommentLine[] = [];
  comments.forEach((comment, index) => {
    const node = owners[index]?.node;
    const lines = node ? (node.comments ??= []) : loose;
    for (const line of commentLines(file, comment)) lines.push(line);
  });
  return loose;
}

/** Gives a loose comment to the list item that starts on its line, and returns the rest. */
export function attachToItems(root: Node, loose: CommentLine[] = []): CommentLine[] {
  const byLine = new Map(loose.map((comment) => [comment.line, comment]));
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
  if (loose.length) visit(root, false);
  return loose.filter((comment) => !attached.has(comment));
}

function findOwners(
  file: FileText,
  comments: readonly Span[],
  claims: Claim[],
): (Claim | undefined)[] {
  const lineOf = (offset: number): number => file.position(offset).line;
  const byStart = claims.toSorted((a, b) => a.start - b.start);
  const byEnd = claims
    .filter((claim): claim is Claim & Span => claim.end !== undefined)
    .sort((a, b) => a.end - b.end || b.start - a.start);
  const owners: (Claim | undefined)[] = [];
  let started = byStart.length;
  let ended = byEnd.length;
  let below: { line: number; owner: Claim | undefined } | undefined;
  const alone = standAlone(file, comments);

  // Backwards, so that a comment can follow the one below it to that one's key.
  for (const [index, { start, end }] of [...comments.entries()].reverse()) {
    while ((byStart[started - 1]?.start ?? -1) > start) started--;
    while ((byEnd[ended - 1]?.end ?? -1) > start) ended--;
    const [previous, next, closed] = [byStart[started - 1], byStart[started], byEnd[ended - 1]];
    const [line, lastLine] = [lineOf(start), lineOf(end)];
    if (alone[index]) {
      const nextLine = next ? lineOf(next.start) : Infinity;
      if (nextLine <= lastLine + 1) owners[index] = next;
      else if (below && below.line <= lastLine + 1) owners[index] = below.owner;
      below = { line, owner: owners[index] };
      continue;
    }
    below = undefined;
    const closedHere = closed && lineOf(closed.end) === line ? closed : undefined;
    if (next && /^[ \t]*$/.test(file.text.slice(end, next.start))) owners[index] = next;
    else if (closedHere && closedHere.end > (previous?.start ?? -1)) owners[index] = closedHere;
    else if (previous && lineOf(previous.start) === line) owners[index] = previous;
  }
  return owners;
}

/** Whether only indentation, list dashes or other comments come before each comment on its line. */
function standAlone({ text }: FileText, comments: readonly Span[]): boolean[] {
  let wasAlone = false;
  return comments.map(({ start }, index) => {
    const previousEnd = comments[index - 1]?.end ?? -1;
    let at = start;
    while (at > previousEnd && /[^\S\n]/.test(text.charAt(at - 1))) {
      at--;
      if (text[at - 1] === "-" && /^\s?$/.test(text.charAt(at - 2))) at--;
    }
    wasAlone = at === previousEnd ? wasAlone : at === 0 || text[at - 1] === "\n";
    return wasAlone;
  });
}

function commentLines(file: FileText, { start, end }: Span): CommentLine[] {
  const source = file.text.slice(start, end);
  const { line } = file.position(start);
  if (!source.startsWith("/*")) return [{ text: source.replace(/^(.)\1*/, "").trim(), line }];
  const lines = source
    .slice(2, -2)
    .split("\n")
    .map((text, index) => ({ text: text.replace(/^\s*\*+/, "").trim(), line: line + index }));
  return lines.slice(
    lines.findIndex(({ text }) => text),
    lines.findLastIndex(({ text }) => text) + 1,
  );
}
