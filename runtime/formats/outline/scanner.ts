import { formatPath, MAX_DEPTH, type Path } from "../../core/internal.js";
import { lineStart } from "../edit/text-edits.js";
import type { Syntax } from "../format.js";
import { Outline, type Entry, type Token } from "./outline.js";

export const BLANKS = /[ \t]*/y;
const DOT = /[ \t]*\.[ \t]*/y;
const ASSIGNMENT_IN_BRACES = /\s*[:=]/y;
const KEY_ON_NEXT_LINE = /\s*\n\s*(["']?)[\w-]+\1\s*[:=]\s/y;

export function scanOutline(syntax: Syntax, text: string): Outline {
  const scanner = new Scanner(syntax, text);
  syntax.outline(scanner);
  return scanner;
}

/**
 * Builds an outline, and never fails: the text in an editor is mostly half typed, and the readers
 * stop at the first error. This class knows what the formats share: tokens, `key = value` pairs,
 * and all that goes inside brackets. Each format's `outline` function drives it through the rest.
 */
export class Scanner extends Outline {
  /** The offset of the next character to scan. */
  at = 0;
  /** For lists without brackets: the index of the latest item, by the list's path. */
  private readonly lastItems = new Map<string, number>();
  /** Set by a format: whether the line at `at` shows that a bracket above was never closed. */
  leavesBrackets: (isList: boolean) => boolean = () => false;

  /** The next character, or "" at the end of the text. */
  get next(): string {
    return this.text.charAt(this.at);
  }

  /** Counted from 0. */
  get column(): number {
    return this.at - lineStart(this.text, this.at);
  }

  /** What a sticky pattern matches here, without moving on. */
  peek(pattern: RegExp | undefined): string | undefined {
    if (pattern) pattern.lastIndex = this.at;
    return pattern?.exec(this.text)?.[0];
  }

  /** Like `peek`, and moves past the match. */
  take(pattern: RegExp | undefined): string | undefined {
    const match = this.peek(pattern);
    this.at += match?.length ?? 0;
    return match;
  }

  /** Takes a token, if there is one here. For a key, `path` is that of its table. */
  token(kind: Token["kind"], path: Path, pattern = this.syntax.patterns[kind]): Token | undefined {
    const written = this.peek(pattern);
    return written ? this.addToken(kind, path, written) : undefined;
  }

  /** Takes `written`, which the caller has found here, as a token. */
  addToken(kind: Token["kind"], path: Path, written: string): Token {
    const start = this.at;
    this.at += written.length;
    const ownPath = kind === "key" ? [...path, this.syntax.readKey(written)] : path;
    const token = { kind, written, start, end: this.at, path: ownPath };
    this.tokens.push(token);
    return token;
  }

  /** Adds an entry that runs from `start` to here. `extend` makes it longer. */
  addEntry(parent: Entry, start: number, path: Path, names: Token[] = []): Entry {
    const entry = { parent, path, names, start, end: start };
    this.entries.push(entry);
    this.extend(entry);
    return entry;
  }

  /** Counts an item of a list without brackets, by default the next one, and returns its path. */
  addItem(list: Path, index?: number): Path {
    const id = formatPath(list);
    const position = index ?? (this.lastItems.get(id) ?? -1) + 1;
    this.lastItems.set(id, position);
    return [...list, position];
  }

  /** The path of the latest item that was counted, or `path` itself if it is no such list. */
  latestItem(path: Path): Path {
    const index = this.lastItems.get(formatPath(path));
    return index === undefined ? path : [...path, index];
  }

  /** The path of the table that the keys inside `entry` land in. */
  pathInside({ path, names }: Entry): Path {
    return names[0] && names[0].written === this.syntax.mergeKey ? path.slice(0, -1) : path;
  }

  /** Makes an entry, and each one that it lies in, reach up to here. */
  extend(entry: Entry): void {
    for (let each: Entry | undefined = entry; each; each = each.parent) each.end = this.at;
  }

  /** Passes white space and comments, and says whether a line ended. */
  skip(space = /\s*/y): boolean {
    const start = this.at;
    do this.take(space);
    while (this.token("comment", []));
    return this.text.slice(start, this.at).includes("\n");
  }

  /** Calls `scanPart` at each further piece of text that is no comment, until the file ends. */
  untilEnd(scanPart: () => void): void {
    for (this.skip(); this.next; this.skip()) {
      const start = this.at;
      scanPart();
      if (this.at === start) this.at++;
    }
  }

  /** Takes one name, or all those of a dotted key, in which a list stands for its latest item. */
  names(table: Path): Token[] {
    const names: Token[] = [];
    let name = this.token("key", table);
    while (name) {
      names.push(name);
      if (!this.syntax.keySeparator || names.length >= MAX_DEPTH || !this.take(DOT)) break;
      name = this.token("key", this.latestItem(name.path));
    }
    return names;
  }

  /** Takes a key with its value, as an entry of `parent`. */
  pair(parent: Entry, inBraces: boolean): void {
    const start = this.at;
    this.take(this.syntax.patterns.prefix);
    const names = this.names(this.pathInside(parent));
    const path = names.at(-1)?.path;
    if (!path) return;
    const entry = this.addEntry(parent, start, path, names);
    this.skip(BLANKS);
    if (!this.take(inBraces ? ASSIGNMENT_IN_BRACES : /=/y)) return;
    this.extend(entry);
    // The value may stand on the next line. If a key stands there, the value is not typed yet.
    this.skip(inBraces && !this.peek(KEY_ON_NEXT_LINE) ? undefined : BLANKS);
    this.value(entry);
  }

  /** Takes the value of `entry`: a scalar, or brackets with all that they hold. */
  value(entry: Entry): void {
    this.take(this.syntax.patterns.prefix);
    const start = this.at;
    const isItem = typeof entry.path.at(-1) === "number";
    if (/[[{]/.test(this.next) && entry.path.length <= MAX_DEPTH) this.brackets(entry);
    else if (isItem && this.peek(this.syntax.patterns.pairAsItem)) this.pair(entry, true);
    else if (this.token("value", entry.path)) this.extend(entry);
    if (this.at > start) entry.valueStart = start;
  }

  private brackets(entry: Entry): void {
    const isList = this.take(/./y) === "[";
    let index = 0;
    this.extend(entry);
    while (!this.take(/[\]}]/y)) {
      const start = this.at;
      if ((this.skip() && this.leavesBrackets(isList)) || !this.next) return;
      if (this.at > start) continue;
      if (this.take(/,/y)) index++;
      else if (isList) this.value(this.addEntry(entry, start, [...entry.path, index]));
      else this.pair(entry, true);
      if (this.at === start) this.at++;
    }
    this.extend(entry);
  }
}
