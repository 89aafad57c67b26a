import type { Range } from "vscode-languageserver";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { keyPath } from "../../generator/model/find-key.js";
import type { RedactedModel } from "../../generator/model/redacted.js";
import { createAliases, parsePath, type Path } from "../../runtime/core/internal.js";
import type { Token } from "../../runtime/formats/outline/outline.js";
import { unquote } from "../../runtime/formats/outline/quotes.js";
import type { Span } from "../../runtime/formats/read/file-text.js";
import { outlineOf } from "../../runtime/formats/table.js";
import { UNSET } from "../../runtime/layers/document.js";
import type { OpenFolder } from "./open-folder.js";

const REFERENCE = /\$\{(?:key|ref):([^}]+)\}/g;

/** A place in a config file that the editor asks about. */
export interface Cursor {
  folder: OpenFolder;
  model: RedactedModel;
  /** The file's absolute path. */
  file: string;
  document: TextDocument;
  offset: number;
}

export function rangeOf(document: TextDocument, { start, end }: Span): Range {
  return { start: document.positionAt(start), end: document.positionAt(end) };
}

export function tokenAt({ file, document, offset }: Cursor): Token | undefined {
  return outlineOf(file, document.getText())?.tokenAt(offset);
}

/** The match of `pattern` in the token that the cursor stands in, with its first group. */
export function matchAt(
  { offset }: Cursor,
  token: Token,
  pattern: RegExp,
): (Span & { text: string }) | undefined {
  return [...token.written.matchAll(pattern)]
    .map((match) => {
      const start = token.start + match.index;
      return { start, end: start + match[0].length, text: match[1] ?? "" };
    })
    .find(({ start, end }) => start <= offset && offset <= end);
}

/**
 * The key that the cursor is on: the one that `${key:…}`, `${ref:…}` or `pp_unset` names, or else the token's
 * own.
 */
export function namedKey(
  cursor: Cursor,
  token: Token,
): { path: Path; span: Span; isReference: boolean } {
  const { model } = cursor;
  const own = keyPath(model, token.path);
  const reference = token.kind === "value" ? matchAt(cursor, token, REFERENCE) : undefined;
  const written = unquote(token.written);
  const named =
    reference?.text ?? (token.kind === "value" && own[0] === UNSET ? written : undefined);
  const path = named === undefined ? own : (parsePath(named) ?? []);
  return {
    path: createAliases(model.aliases).redirect(path, () => undefined),
    span: reference ?? token,
    isReference: named !== undefined,
  };
}
