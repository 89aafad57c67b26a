import { keyPath } from "../../generator/model/find-key.js";
import { createAliases, parsePath, type Path } from "../../runtime/core/internal.js";
import { unquote, type Span, type Token } from "../../runtime/formats/outline/scanner.js";
import { UNSET } from "../../runtime/layers/document.js";
import { matchAt, REFERENCE, type Cursor } from "./cursor.js";

/** The key that the cursor is on: the one that `${key:…}` or `pp_unset` names, or else the token's own. */
export function namedKey(
  cursor: Cursor,
  token: Token,
): { path: Path; span: Span; isReference: boolean } {
  const { model } = cursor;
  const own = keyPath(model, token.path);
  const reference = token.kind === "value" ? matchAt(cursor, token, REFERENCE) : undefined;
  const written = unquote(cursor.document.getText().slice(token.start, token.end));
  const named =
    reference?.text ?? (token.kind === "value" && own[0] === UNSET ? written : undefined);
  const path = named === undefined ? own : (parsePath(named) ?? []);
  return {
    path: createAliases(model.aliases).redirect(path, () => undefined),
    span: reference ?? token,
    isReference: named !== undefined,
  };
}
