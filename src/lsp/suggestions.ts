import path from "node:path";
import fastGlob from "fast-glob";
import { CompletionItemKind as Kind } from "vscode-languageserver";
import { configFiles } from "../../generator/discover/candidates.js";
import { Folder } from "../../generator/discover/folder.js";
import { isVariableMap } from "../../generator/discover/names.js";
import { describeType } from "../../generator/emit/describe.js";
import { isConcrete, keysBelow } from "../../generator/keys/key.js";
import type { RedactedKey } from "../../generator/model/redacted-key.js";
import { isTagName, TAGS } from "../../generator/tags/table.js";
import { formatPath } from "../../runtime/core/internal.js";
import { forwardSlashes } from "../../runtime/disk/paths.js";
import { isPrivateFile } from "../../runtime/layers/document.js";
import type { Cursor } from "./cursor.js";

/** Something that could be written at the cursor, before it is spelled for the file's syntax. */
export interface Suggestion {
  label: string;
  kind: Kind;
  detail?: string | undefined;
  documentation?: string | undefined;
  /** A number or boolean, which takes no quotes. */
  isLiteral?: boolean;
}

export function tags(): Suggestion[] {
  return Object.entries(TAGS).map(([name, { example, summary }]) => ({
    label: `@${name}`,
    kind: Kind.Keyword,
    detail: example,
    documentation: summary,
  }));
}

export function tagArguments(tag: string): Suggestion[] {
  const words = isTagName(tag) ? TAGS[tag].completions : undefined;
  return (words ?? []).map((label) => ({ label, kind: Kind.EnumMember }));
}

export function field(label: string, key: RedactedKey): Suggestion {
  return { label, kind: Kind.Property, detail: describeType(key), documentation: key.shape.docs };
}

export function keyPaths(root: RedactedKey): Suggestion[] {
  return [...keysBelow(root)].flatMap((key) =>
    isConcrete(key.scope) ? field(formatPath(key.scope), key) : [],
  );
}

/** The values that every `@enum` of the file's environments allows, or true and false. */
export function choices({ model, folder, file }: Cursor, key: RedactedKey): Suggestion[] {
  const using = model.environments
    .filter(({ layers }) => layers.some((layer) => layer.file === folder.nameOf(file)))
    .map(({ name }) => name);
  const lists = (key.shape.rules ?? [])
    .filter(({ name }) => name === "enum")
    .filter(
      ({ environments }) => !environments || using.every((name) => environments.includes(name)),
    )
    .map(({ argument }) => argument as unknown[]);
  const values = lists[0] ?? (key.shape.types.includes("boolean") ? [true, false] : []);
  return values
    .filter((value) => lists.every((list) => list.includes(value)))
    .map((value) => ({
      label: value instanceof Date ? value.toISOString() : String(value),
      kind: Kind.EnumMember,
      isLiteral: typeof value !== "string" && !(value instanceof Date),
    }));
}

/** The folder's other config files, as paths from this one. */
export function imports({ folder: { dir, formats }, file }: Cursor): Suggestion[] {
  const folder = new Folder({ dir, formats });
  folder.files = fastGlob
    .sync("**/*", { cwd: dir, ignore: ["**/node_modules/**"], suppressErrors: true })
    .sort();
  return configFiles(folder)
    .filter((name) => !isPrivateFile(name) && !isVariableMap(name) && path.join(dir, name) !== file)
    .map((name) => ({
      label: forwardSlashes(path.relative(path.dirname(file), path.join(dir, name))),
      kind: Kind.File,
    }));
}
