import { formatScope } from "../../generator/keys/key.js";
import { sectionDepth } from "../../generator/model/find-key.js";
import type { RedactedKey } from "../../generator/model/redacted-key.js";
import { ConfigError, matches } from "../../runtime/core/internal.js";
import { applyEdits, insertion, lineStart } from "../../runtime/formats/edit/text-edits.js";
import type { TextEdit } from "../../runtime/formats/edit/text-edits.js";
import { outlineOf } from "../../runtime/formats/outline/outline.js";
import type { Entry, Outline } from "../../runtime/formats/outline/scanner.js";
import { refusal, type Renaming } from "./renaming.js";

function tagAbove({ text, syntax }: Outline, { start }: Entry, tag: string): TextEdit | undefined {
  const before = text.slice(lineStart(text, start), start);
  const comment = `${syntax === "json" ? "//" : "#"} ${tag}`;
  const indent = /^\s*/.exec(before)?.[0] ?? "";
  if (/^[\s-]*$/.test(before)) return insertion(lineStart(text, start), `${indent}${comment}\n`);
  // Inside brackets a line may be broken, which gives the tag a line of its own.
  const inner = `${indent}  `;
  const gap = before.length - before.trimEnd().length;
  return syntax === "flat"
    ? undefined
    : { start: start - gap, end: start, text: `\n${inner}${comment}\n${inner}` };
}

/** Tags the key with its old name in the first file that has a place for it. `texts` are renamed already. */
export function keepAlias(
  renaming: Renaming,
  texts: Map<string, string>,
  key: RedactedKey = renaming.key,
): void {
  const now = renaming.apply(key.scope);
  const tag = `@alias ${formatScope(key.scope.slice(key.scope.lastIndexOf(null) + 1))}`;
  const places = renaming.model.files.flatMap((file) => {
    const outline = outlineOf(file, texts.get(file) ?? "");
    const entry = outline?.entries.find(({ names }) => {
      const written = names.at(-1)?.path ?? [];
      return matches(written.slice(sectionDepth(renaming.model, written)), now);
    });
    const edit = outline && entry && tagAbove(outline, entry, tag);
    return edit ? { file, text: outline.text, edit } : [];
  });
  // Where the key starts its line, no line has to be broken.
  const place = places.find(({ edit }) => !edit.text.startsWith("\n")) ?? places[0];
  if (place) {
    texts.set(place.file, applyEdits(place.text, [place.edit]));
    return;
  }
  // A table that is only a part of dotted keys has no line for a comment, but its keys do.
  for (const field of key.fields?.values() ?? []) keepAlias(renaming, texts, field);
  if (key.fields) return;
  const hint = "Rename it without --keep-alias, and add the tag by hand.";
  throw new ConfigError([refusal(`No file has a place for ${tag}.`, { hint })]);
}
