import { configError, warning } from "../../core/internal.js";
import type { ConfigError, Issue, IssueCode } from "../../core/internal.js";
import type { CommentOwner } from "./comments.js";

/** A stretch of the text, as offsets. The character at `end` is not a part of it. */
export interface Span {
  start: number;
  end: number;
}

/** Both are counted from 1, and columns in UTF-16 units. */
export interface Position {
  line: number;
  column: number;
}

/** What is wrong and what to do. Neither may quote the file, where any text may be a secret. */
export interface IssueText {
  message: string;
  hint: string;
}

/**
 * A decoded file while it is read. It turns offsets into positions and issues, and collects what
 * a reader finds beside the values.
 */
export class FileText {
  readonly name: string;
  readonly text: string;
  readonly warnings: Issue[] = [];
  /** Every comment with its marks, in the order of the text. See `addComment`. */
  comments: Span[] = [];
  /** Every key, so that `attachComments` can give it the comments around it. */
  commentOwners: CommentOwner[] = [];
  /** Lets JSON give a key twice, as node-config does. */
  lastKeyWins = false;
  /** Filled only as far as positions are asked for, so that a refusal early in a file is quick. */
  readonly #lineStarts = [0];

  constructor(name: string, text: string) {
    this.name = name;
    this.text = text;
  }

  position(offset: number): Position {
    const starts = this.#lineStarts;
    let low = 0;
    let high = this.#indexLines(offset, 0) - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((starts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - (starts[low] ?? 0) + 1 };
  }

  offset({ line, column }: Position): number {
    this.#indexLines(0, line);
    return Math.min((this.#lineStarts[line - 1] ?? Infinity) + column - 1, this.text.length);
  }

  /** The offset of the line break at or after `offset`, or the end of the text. */
  lineEnd(offset: number): number {
    const end = this.text.indexOf("\n", offset);
    return end < 0 ? this.text.length : end;
  }

  error(code: IssueCode, offset: number, { message, hint }: IssueText): ConfigError {
    const details = { file: this.name, ...this.position(offset), hint };
    return configError(code, message, details);
  }

  warn(code: IssueCode, offset: number, { message, hint }: IssueText): void {
    this.warnings.push(warning(code, message, { file: this.name, ...this.position(offset), hint }));
  }

  /** Finds line starts until they pass both `offset` and `line`, and returns how many are known. */
  #indexLines(offset: number, line: number): number {
    const starts = this.#lineStarts;
    let last = starts[starts.length - 1] ?? 0;
    while (last <= this.text.length && (last <= offset || starts.length < line)) {
      last = this.lineEnd(last) + 1;
      starts.push(last);
    }
    return starts.length;
  }
}
