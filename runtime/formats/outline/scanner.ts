import { MAX_DEPTH, type Path } from "../../core/internal.js";

export type Syntax = "yaml" | "toml" | "json" | "flat";

export interface Span {
  start: number;
  end: number;
}

export interface Token extends Span {
  kind: "key" | "value" | "comment";
  /** Of the key, as it is written. Empty for a comment. */
  path: Path;
}

/** A key with its value, or a `[header]` with the lines below it. */
export interface Entry extends Span {
  style: "block" | "flow" | "pair" | "header";
  path: Path;
  /** One for each part of a dotted key. */
  names: Token[];
}

/** Where things stand in a file's text. */
export interface Outline {
  syntax: Syntax;
  text: string;
  tokens: Token[];
  entries: Entry[];
}

/** An open quote ends with its line, so that one slip does not swallow the file. */
const QUOTED = /"(?:[^"\\\r\n]|\\.)*"?|'(?:[^'\r\n]|'')*'?/y;
const JSON5_QUOTED = /'(?:[^'\\\r\n]|\\.)*'?/y;
const TOML_LONG = /"""(?:[^\\]|\\[^])*?"{3,5}|'''[^]*?'{3,5}/y;
const YAML_PLAIN = /(?:[^\s,[\]{}:]|:(?![\s,[\]{}]|$)|[ \t]+(?=[^\s#,[\]{}:]))+/y;

/** A value may go on over further lines, as long as none of them is a key. */
const YAML_PLAIN_LINES = new RegExp(
  String.raw`${YAML_PLAIN.source}(?:[ \t\r]*\n\s*(?![#\s])${YAML_PLAIN.source}(?=[ \t]*[,\]}\r\n]))*`,
  "y",
);

export function unquote(written: string): string {
  if (written.startsWith("'")) return written.replace(/^'|'$/g, "").replaceAll("''", "'");
  if (!written.startsWith('"')) return written;
  try {
    return JSON.parse(written) as string;
  } catch {
    return written.replace(/^"|"$/g, "");
  }
}

/**
 * Finds keys, values and comments, and never fails: an editor's text is mostly half typed, and the
 * parsers stop at the first fault. It decides nothing about what a file means.
 * This class holds what the syntaxes share, which is all that goes inside brackets.
 */
export class Scanner implements Outline {
  readonly tokens: Token[] = [];
  readonly entries: Entry[] = [];
  readonly syntax: Syntax;
  readonly text: string;
  at = 0;
  /** Where the last key, value or bracket ended. */
  contentEnd = 0;
  /** Whether the line at `at` shows that a bracket above was never closed. */
  leavesBrackets: (isList: boolean) => boolean = () => false;

  constructor(syntax: Syntax, text: string) {
    this.syntax = syntax;
    this.text = text;
  }

  get next(): string {
    return this.text.charAt(this.at);
  }

  get column(): number {
    return this.at && this.at - this.text.lastIndexOf("\n", this.at - 1) - 1;
  }

  /** `pattern` must be sticky. */
  sees(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    return pattern.exec(this.text)?.[0];
  }

  take(pattern: RegExp): string | undefined {
    const match = this.sees(pattern);
    this.at += match?.length ?? 0;
    return match;
  }

  token(kind: Token["kind"], pattern: RegExp, path: Path): Token | undefined {
    const start = this.at;
    if (!this.take(pattern)) return undefined;
    const end = this.at;
    const name = kind === "key" ? [unquote(this.text.slice(start, end))] : [];
    const token = { kind, start, end, path: name.length ? [...path, ...name] : path };
    if (kind !== "comment") this.contentEnd = end;
    this.tokens.push(token);
    return token;
  }

  entry(style: Entry["style"], names: Token[], start = names[0]?.start ?? this.at): Entry {
    const entry = { style, names, path: names.at(-1)?.path ?? [], start, end: this.at };
    this.entries.push(entry);
    return entry;
  }

  /** Passes white space and comments, and says whether a line ended. */
  skip(): boolean {
    const start = this.at;
    const comment = this.syntax === "json" ? /\/\/.*|\/\*[^]*?(?:\*\/|$)/y : /#.*/y;
    do this.take(/\s+/y);
    while (this.token("comment", comment, []));
    return this.text.slice(start, this.at).includes("\n");
  }

  /** One name, or in TOML all of a dotted key's. `enter` may add a list's position after each. */
  names(parent: Path, enter = (path: Path): Path => path): Token[] {
    const names: Token[] = [];
    const plain = { toml: /[^\s.=,[\]{}#"']+/y, yaml: YAML_PLAIN }[this.syntax as string];
    do {
      const last = names.at(-1);
      const path = last ? enter(last.path) : parent;
      const name = this.quoted("key", path) ?? this.token("key", plain ?? /[^\s:,[\]{}/]+/y, path);
      if (!name) break;
      names.push(name);
    } while (this.syntax === "toml" && names.length < MAX_DEPTH && this.take(/[ \t]*\.[ \t]*/y));
    return names;
  }

  quoted(kind: Token["kind"], path: Path): Token | undefined {
    return (
      (this.syntax === "toml" ? this.token(kind, TOML_LONG, path) : undefined) ??
      (this.syntax === "json" ? this.token(kind, JSON5_QUOTED, path) : undefined) ??
      this.token(kind, QUOTED, path)
    );
  }

  /** A scalar, or brackets with all that they hold. */
  value(path: Path): void {
    if (this.syntax === "yaml") this.take(/(?:[&!][^\s,[\]{}]*[ \t]*)+/y);
    if (/[[{]/.test(this.next) && path.length <= MAX_DEPTH) this.brackets(path);
    else if (!this.quoted("value", path)) {
      const word = /[^\s,[\]{}#/]+(?: \d\d:[^\s,[\]{}#]+)?/y;
      this.token("value", this.syntax === "yaml" ? YAML_PLAIN_LINES : word, path);
    }
  }

  private brackets(path: Path): void {
    const isList = this.take(/./y) === "[";
    this.contentEnd = this.at;
    for (let index = 0; ;) {
      if ((this.skip() && this.leavesBrackets(isList)) || !this.next) return;
      const start = this.at;
      if (this.take(/[\]}]/y)) break;
      if (this.take(/,/y)) index++;
      else if (isList) this.value([...path, index]);
      else this.pair(path, "flow");
      if (this.at === start) this.at++;
    }
    this.contentEnd = this.at;
  }

  pair(parent: Path, style: Entry["style"]): void {
    const names = this.names(parent);
    if (!names.length) return;
    const entry = this.entry(style, names);
    if (!this.take(style === "flow" ? /\s*[:=][ \t]*/y : /[ \t]*=[ \t]*/y)) return;
    // After a key whose value is not typed yet, the next line holds a key.
    if (style === "flow" && !this.sees(/\s*\n\s*["']?[\w-]+["']?\s*[:=]\s/y)) this.skip();
    this.value(entry.path);
    entry.end = this.contentEnd;
  }
}
