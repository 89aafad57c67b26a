// An outline says where each key, value and comment stands in a file's text. The editor and the
// language server work on it. What a file means is for the format's reader alone to say.

import { startsWith, type Path } from "../../core/internal.js";
import { lineBefore, lineEnd, lineStart } from "../edit/text-edits.js";
import type { Syntax } from "../format.js";
import type { Span } from "../read/file-text.js";

/** The indentation before a key or a list item's dash. A comment's may be anything. */
const INDENT_OF_ENTRY = /^[ \t]+(?=[\p{L}\w"'-])/mu;

export interface Token extends Span {
  kind: "key" | "value" | "comment";
  /** The token's text, with its quotes or comment marks. */
  written: string;
  /** The path of its key, as the file spells it. Empty for a comment. */
  path: Path;
}

/** A key with its value, a list item, a `[header]` with the lines below it, or the whole file. */
export interface Entry extends Span {
  path: Path;
  /** The entry that this one is written inside. Only the root has none. */
  parent: Entry | undefined;
  /** One token for each name of a dotted key. A list item and the root have none. */
  names: Token[];
  /** Absent for a header, and for a key with nothing after it. The value ends with the entry. */
  valueStart?: number;
  isHeader?: boolean;
}

/** The comma and comments that follow an entry, and start on its last line. */
interface Suffix {
  text: string;
  end: number;
  hasComma: boolean;
  /** False if another entry or a closing bracket comes next on the line. */
  endsLine: boolean;
}

/** It starts empty. `Scanner`, its subclass, fills it. */
export class Outline {
  readonly syntax: Syntax;
  readonly text: string;
  /** In the order of the text. */
  readonly tokens: Token[] = [];
  /** In the order of their starts, without the root. */
  readonly entries: Entry[] = [];
  readonly root: Entry = { path: [], parent: undefined, names: [], start: 0, end: 0 };

  constructor(syntax: Syntax, text: string) {
    this.syntax = syntax;
    this.text = text;
  }

  /** The token that holds `offset`, or that ends there. */
  tokenAt(offset: number): Token | undefined {
    return this.tokens.findLast(({ start, end }) => start <= offset && offset <= end);
  }

  /** Counted from 0. The root stands to the left of every line. */
  columnOf(entry: Entry): number {
    return entry.parent ? lineBefore(this.text, entry.start).length : -1;
  }

  childrenOf(parent: Entry): Entry[] {
    return this.entries.filter((entry) => entry.parent === parent);
  }

  /** The entry at `path`, or else the deepest one on the way there, which may be the root. */
  closestEntry(path: Path, from = this.root): Entry {
    // More than one child may lead there, as `[a]` and `[a.b]` both lead to `a.b.c`.
    const leading = this.childrenOf(from).filter((child) => startsWith(path, child.path));
    const found = leading.map((child) => this.closestEntry(path, child));
    return found.sort((a, b) => a.path.length - b.path.length).at(-1) ?? from;
  }

  /** Whether the entry's value is a table in `{ }`. */
  hasBraces({ valueStart = -1 }: Entry): boolean {
    return !this.syntax.textOnly && this.text[valueStart] === "{";
  }

  /** The comments that start inside a stretch of the text. */
  commentsWithin(from: number, to: number): Token[] {
    return this.tokens.filter(
      ({ kind, start }) => kind === "comment" && start >= from && start < to,
    );
  }

  /** Where the comment lines right above an entry start, or else its own line. */
  startOfCommentsAbove(entry: Entry): number {
    let start = lineStart(this.text, entry.start);
    for (const comment of this.commentsWithin(0, start).reverse()) {
      const isRightAbove = /^[ \t\r]*\n$/.test(this.text.slice(comment.end, start));
      if (!isRightAbove || lineBefore(this.text, comment.start).trim()) break;
      start = lineStart(this.text, comment.start);
    }
    return start;
  }

  suffixOf(entry: Entry): Suffix {
    const comment = this.syntax.patterns.comment.source;
    const commasAndComments = new RegExp(`^(?:[ \\t]*(?:,|${comment}))*`);
    const text = commasAndComments.exec(this.text.slice(entry.end))?.[0] ?? "";
    const end = entry.end + text.length;
    const hasComma = text.replace(new RegExp(comment, "g"), "").includes(",");
    return { text, end, hasComma, endsLine: !this.text.slice(end, lineEnd(this.text, end)).trim() };
  }

  /** One level of the file's indentation, as its first indented entry shows it. */
  get indentUnit(): string {
    return INDENT_OF_ENTRY.exec(this.text)?.[0] ?? "  ";
  }
}
