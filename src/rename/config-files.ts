import { existsSync } from "node:fs";
import path from "node:path";
import { configFiles } from "../../generator/discover/candidates.js";
import { Folder } from "../../generator/discover/folder.js";
import { isVariableMap } from "../../generator/discover/names.js";
import { SETTINGS_FILE } from "../../generator/discover/settings.js";
import type { RedactedModel } from "../../generator/model/redacted.js";
import { runAsync, type Issue } from "../../runtime/core/internal.js";
import { applyEdits, lineStarts, type TextEdit } from "../../runtime/formats/edit/text-edits.js";
import { outlineOf, spellName } from "../../runtime/formats/outline/outline.js";
import type { Outline } from "../../runtime/formats/outline/scanner.js";
import { isPrivateFile } from "../../runtime/layers/document.js";
import { readOriginal, type Original } from "./changes.js";
import { moveKey } from "./move.js";
import { pathValueEdits, placeholderEdits } from "./references.js";
import type { Renaming } from "./renaming.js";
import { tagEdits } from "./tags.js";

/** Every file that may name a key. Private files count, though the build never reads them. */
export async function readConfigFiles({
  dir,
  files,
}: RedactedModel): Promise<Map<string, Original>> {
  const folder = new Folder({ dir });
  await runAsync(folder.scan());
  const names = [
    ...files,
    ...configFiles(folder).filter(
      (file) => isVariableMap(file) || (isPrivateFile(file) && !/(^|\/)\.env/.test(file)),
    ),
    ...(existsSync(path.join(dir, SETTINGS_FILE)) ? [SETTINGS_FILE] : []),
  ];
  return new Map(names.map((name) => [name, readOriginal(path.resolve(dir, name))]));
}

function nameEdits(renaming: Renaming, { tokens, text, syntax }: Outline): TextEdit[] {
  return tokens
    .filter(({ kind, path: written }) => kind === "key" && renaming.isWritten(written))
    .map(({ start, end }) => ({
      start,
      end,
      text: spellName(syntax, renaming.newName, text.slice(start, end)),
    }));
}

/** For a syntax that is not scanned, such as HCL: the places where its parser saw the key start. */
function nameEditsByPlace(
  { key, oldName, newName }: Renaming,
  file: string,
  text: string,
): TextEdit[] {
  const starts = lineStarts(text);
  return key.places.flatMap(({ layer, line, column }) => {
    const start = (starts[line] ?? 0) + column - 1;
    const isThere = layer.file === file && text.startsWith(oldName, start);
    return isThere ? { start, end: start + oldName.length, text: newName } : [];
  });
}

/** One file's text after the rename. What it misses, the checks that follow find. */
export function renameInFile(
  renaming: Renaming,
  file: string,
  text: string,
  keepAlias: boolean,
  issues: Issue[],
): string {
  const outline = outlineOf(file, text);
  if (outline && file === SETTINGS_FILE)
    return applyEdits(
      text,
      pathValueEdits(renaming, outline, ([list, , name]) => list === "ignore" && name === "key"),
    );
  const isEscaped = (offset: number): boolean =>
    text[outline?.tokens.find(({ start, end }) => start <= offset && offset < end)?.start ?? -1] ===
    '"';
  const names = outline ? nameEdits(renaming, outline) : nameEditsByPlace(renaming, file, text);
  const edited = applyEdits(text, [
    ...placeholderEdits(renaming, text, isEscaped),
    ...(outline ? pathValueEdits(renaming, outline) : []),
    ...tagEdits(renaming, file, text, keepAlias, issues),
    ...(renaming.isMove ? [] : names),
  ]);
  const moving = renaming.isMove && outlineOf(file, edited);
  return moving ? moveKey(renaming, file, moving, issues) : edited;
}
