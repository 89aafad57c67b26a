import { keyPath } from "../../generator/model/find-key.js";
import { formatPath, parsePath, type Path } from "../../runtime/core/internal.js";
import { applyEdits, type TextEdit } from "../../runtime/formats/edit/text-edits.js";
import { unquote, type Outline } from "../../runtime/formats/outline/scanner.js";
import { UNSET } from "../../runtime/layers/document.js";
import type { Renaming } from "./renaming.js";

/** The path's new text, or undefined if it does not change. */
function renamedPathText(renaming: Renaming, text: string): string | undefined {
  const path = parsePath(text);
  return path && renaming.covers(path) ? formatPath(renaming.apply(path)) : undefined;
}

/** Edits to each `${key:…}`. `isEscaped` says where the text lies in double quotes. */
export function placeholderEdits(
  renaming: Renaming,
  text: string,
  isEscaped: (offset: number) => boolean,
): TextEdit[] {
  if (!renaming.model.settings.interpolate) return [];
  return [...text.matchAll(/(?<=(?<!\$)\$\{key:)[^}\n]+(?=\})/g)].flatMap(
    ({ 0: written, index }) => {
      const escaped = isEscaped(index);
      const now = renamedPathText(renaming, escaped ? unquote(`"${written}"`) : written);
      if (now === undefined) return [];
      return {
        start: index,
        end: index + written.length,
        text: escaped ? JSON.stringify(now).slice(1, -1) : now,
      };
    },
  );
}

/** A value as it should read after the rename. */
export function withRenamedPlaceholders(renaming: Renaming, value: string): string {
  return applyEdits(
    value,
    placeholderEdits(renaming, value, () => false),
  );
}

/** Edits to the values that `isPath` picks, each of which is the path of a key. */
export function pathValueEdits(
  renaming: Renaming,
  { tokens, text, syntax }: Outline,
  isPath = (path: Path): boolean => keyPath(renaming.model, path)[0] === UNSET,
): TextEdit[] {
  return tokens.flatMap(({ kind, path, start, end }) => {
    if (kind !== "value" || !isPath(path)) return [];
    const written = text.slice(start, end);
    const old = unquote(written);
    // Formats without lists give several paths in one text.
    const now = old.replace(
      syntax === "flat" ? /[^,\s]+/g : /.+/g,
      (each) => renamedPathText(renaming, each) ?? each,
    );
    if (now === old) return [];
    const fits = syntax === "flat" || (written.includes(old) && !/["'\\[\]{},#:]/.test(now));
    return { start, end, text: fits ? written.replace(old, () => now) : JSON.stringify(now) };
  });
}
