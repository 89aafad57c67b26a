// Works out what a rename changes in the config files, in memory, and checks the result.

import { existsSync } from "node:fs";
import path from "node:path";
import { configFiles } from "../../generator/discover/candidates.js";
import { Folder } from "../../generator/discover/folder.js";
import { isVariableMap } from "../../generator/discover/names.js";
import { SETTINGS_FILE } from "../../generator/discover/settings.js";
import { analyze } from "../../generator/model/analyze.js";
import type { RedactedModel } from "../../generator/model/redacted.js";
import { isError, matches, runAsync, throwErrors } from "../../runtime/core/internal.js";
import type { Issue, Path } from "../../runtime/core/internal.js";
import { readBytes } from "../../runtime/disk/read.js";
import { replaceToken } from "../../runtime/formats/edit/editor.js";
import { decodeForEditing, type EditableFile } from "../../runtime/formats/edit/encoding.js";
import { applyEdits, type TextEdit } from "../../runtime/formats/edit/text-edits.js";
import type { Outline } from "../../runtime/formats/outline/outline.js";
import { FileText } from "../../runtime/formats/read/file-text.js";
import { outlineOf } from "../../runtime/formats/table.js";
import { isPrivateFile } from "../../runtime/layers/document.js";
import { moveKey } from "./move.js";
import { pathValueEdits, placeholderEdits } from "./references.js";
import { refusal, type FileChange, type Renaming } from "./renaming.js";
import { keepAlias, tagEdits } from "./tags.js";
import { verifyFile, verifyModel } from "./verify.js";

/** The changes to the config files, and the model that they give. */
export async function planConfig(
  renaming: Renaming,
  keepsAlias: boolean,
): Promise<{ after: RedactedModel; changes: FileChange[] }> {
  const { model } = renaming;
  const originals = await readConfigFiles(model);
  const issues: Issue[] = [];
  const texts = new Map(
    [...originals].map(([file, { text }]) => [
      file,
      renaming.withCopies.reduce(
        (renamed, each) => renameInFile(each, file, renamed, keepsAlias, issues),
        text,
      ),
    ]),
  );
  for (const [file, { text }] of originals)
    if (file !== SETTINGS_FILE)
      issues.push(...(await verifyFile(renaming, file, text, texts.get(file) ?? "")));
  throwErrors(issues);
  if (keepsAlias) keepAlias(renaming, texts);

  const result = await analyze({ dir: model.dir, overlay: texts });
  // The issues lose their line numbers, which point into a text that is never written.
  throwErrors(
    result.issues
      .filter(isError)
      .map(({ message, file, hint }) => refusal(`After the rename: ${message}`, { file, hint })),
  );
  const after = result.model as RedactedModel;
  throwErrors(verifyModel(renaming, after));
  const changes = [...originals].map(([file, original]) => ({
    ...original,
    now: texts.get(file) ?? "",
  }));
  return { after, changes: changes.filter(({ text, now }) => text !== now) };
}

export function readForEditing(file: string): EditableFile {
  return decodeForEditing(readBytes(file, file), file);
}

/** Every file that may name a key. Private files count, though the build never reads them. */
async function readConfigFiles({ dir, files }: RedactedModel): Promise<Map<string, EditableFile>> {
  const folder = new Folder({ dir });
  await runAsync(folder.scan());
  const names = [
    ...files,
    ...configFiles(folder).filter(
      (file) => isVariableMap(file) || (isPrivateFile(file) && !/(^|\/)\.env/.test(file)),
    ),
    ...(existsSync(path.join(dir, SETTINGS_FILE)) ? [SETTINGS_FILE] : []),
  ];
  return new Map(names.map((name) => [name, readForEditing(path.resolve(dir, name))]));
}

function nameEdits(renaming: Renaming, outline: Outline): TextEdit[] {
  return outline.tokens
    .filter((token) => token.kind === "key" && renaming.isKeyInFile(token.path))
    .map((token) => replaceToken(outline, token, renaming.newName));
}

/** For a format without an outline: the places where its reader saw the key start. */
function nameEditsByPlace({ key, oldName, newName }: Renaming, file: FileText): TextEdit[] {
  return key.places.flatMap(({ layer, line, column }) => {
    const start = file.offset({ line, column });
    const isThere = layer.file === file.name && file.text.startsWith(oldName, start);
    return isThere ? { start, end: start + oldName.length, text: newName } : [];
  });
}

/** One file's text after the rename. If an edit is missed here, `verifyFile` refuses the rename. */
function renameInFile(
  renaming: Renaming,
  file: string,
  text: string,
  keepsAlias: boolean,
  issues: Issue[],
): string {
  const outline = outlineOf(file, text);
  if (outline && file === SETTINGS_FILE) {
    const isIgnoredKey = (at: Path): boolean => matches(at, ["ignore", null, "key"]);
    return applyEdits(text, pathValueEdits(renaming, outline, isIgnoredKey));
  }
  const source = new FileText(file, text);
  const isEscaped = (offset: number): boolean => outline?.tokenAt(offset)?.written[0] === '"';
  const names = outline ? nameEdits(renaming, outline) : nameEditsByPlace(renaming, source);
  const renamed = applyEdits(text, [
    ...placeholderEdits(renaming, text, isEscaped),
    ...(outline ? pathValueEdits(renaming, outline) : []),
    ...tagEdits(renaming, source, keepsAlias, issues),
    ...(renaming.isMove ? [] : names),
  ]);
  const moving = renaming.isMove && outlineOf(file, renamed);
  return moving ? moveKey(renaming, file, moving, issues) : renamed;
}
