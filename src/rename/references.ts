// Edits the places where a value names a key: `${key:…}` and `${ref:…}`, and `pp_unset` lists.
//
import { keyPath } from "../../generator/model/find-key.js";
import { formatPath, parsePath, type Path } from "../../runtime/core/internal.js";
import { replaceToken } from "../../runtime/formats/edit/editor.js";
import { applyEdits, type TextEdit } from "../../runtime/formats/edit/text-edits.js";
import type { Outline } from "../../runtime/formats/outline/outline.js";
import { quote, readEscapes, unquote } from "../../runtime/formats/outline/quotes.js";
import { UNSET } from "../../runtime/layers/document.js";
import type { Renaming } from "./renaming.js";

/** The path in `${key:…}` or `${ref:…}`, unless a second `$` escapes the placeholder. */
const PATH_IN_PLACEHOLDER = /(?<=(?<!\$)\$\{(?:key|ref):)[^}\n]+(?=\})/g;

/** The path's new text, or undefined if it does not change. */
function renamedPathText(renaming: Renaming, text: string): string | undefined {
  const path = parsePath(text);
  return path && renaming.covers(path) ? formatPath(renaming.apply(path)) : undefined;
}

/** Edits to each such path. `isEscaped` says where the text lies in double quotes. */
export function placeholderEdits(
  renaming: Renaming,
  text: string,
  isEscaped: (offset: number) => boolean = () => false,
): TextEdit[] {
  if (!renaming.model.settings.interpolate) return [];
  return [...text.matchAll(PATH_IN_PLACEHOLDER)].flatMap(({ 0: written, index: start }) => {
    const escaped = isEscaped(start);
    const now = renamedPathText(renaming, escaped ? readEscapes(written) : written);
    if (now === undefined) return [];
    return { start, end: start + written.length, text: escaped ? quote(now).slice(1, -1) : now };
  });
}

/** A value as it should read after the rename. */
export function withRenamedPlaceholders(renaming: Renaming, value: string): string {
  return renaming.withCopies.reduce(
    (text, each) => applyEdits(text, placeholderEdits(each, text)),
    value,
  );
}

/** Edits to the values that `isPath` picks, each of which is the path of a key. */
export function pathValueEdits(
  renaming: Renaming,
  outline: Outline,
  isPath = (path: Path): boolean => keyPath(renaming.model, path)[0] === UNSET,
): TextEdit[] {
  // Where every value is text, one text may list several paths.
  const onePath = outline.syntax.textOnly ? /[^,\s]+/g : /.+/g;
  return outline.tokens.flatMap((token) => {
    if (token.kind !== "value" || !isPath(token.path)) return [];
    const old = unquote(token.written);
    const now = old.replace(onePath, (each) => renamedPathText(renaming, each) ?? each);
    return now === old ? [] : replaceToken(outline, token, now);
  });
}
