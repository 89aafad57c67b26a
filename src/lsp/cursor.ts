import type { Range } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import type { RedactedModel } from "../../generator/model/redacted.js";
import { outlineOf } from "../../runtime/formats/outline/outline.js";
import type { Span, Token } from "../../runtime/formats/outline/scanner.js";
import type { OpenFolder } from "./open-folder.js";

/** A place in a config file that the editor asks about. */
export interface Cursor {
  folder: OpenFolder;
  model: RedactedModel;
  /** Absolute. */
  file: string;
  document: TextDocument;
  offset: number;
}

export function rangeOf(document: TextDocument, { start, end }: Span): Range {
  return { start: document.positionAt(start), end: document.positionAt(end) };
}

export function tokenAt({ file, document, offset }: Cursor): Token | undefined {
  const tokens = outlineOf(file, document.getText())?.tokens;
  return tokens?.findLast(({ start, end }) => start <= offset && offset <= end);
}

/** The match of `pattern` in the token that the cursor stands in, with its first group. */
export function matchAt(
  { document, offset }: Cursor,
  token: Token,
  pattern: RegExp,
): (Span & { text: string }) | undefined {
  const written = document.getText().slice(token.start, token.end);
  return [...written.matchAll(pattern)]
    .map((match) => {
      const start = token.start + match.index;
      return { start, end: start + match[0].length, text: match[1] ?? "" };
    })
    .find(({ start, end }) => start <= offset && offset <= end);
}

export const REFERENCE = /\$\{key:([^}]+)\}/g;
