// Edits the tags that name a key, and adds the `@alias` of `--keep-alias`.
//
import { formatScope, keysBelow, type Key, type KeyTag } from "../../generator/keys/key.js";
import { sectionDepth } from "../../generator/model/find-key.js";
import type { RedactedKey } from "../../generator/model/redacted-key.js";
import { oldPathsIn } from "../../generator/tags/shape-tags.js";
import { readCel, referencedScope, type CelReference } from "../../runtime/cel/references.js";
import {
  ConfigError,
  equal,
  formatPath,
  isCelRule,
  matches,
  mergeField,
  parsePath,
} from "../../runtime/core/internal.js";
import type { Issue, Path, Scope } from "../../runtime/core/internal.js";
import { addCommentAbove } from "../../runtime/formats/edit/insert.js";
import { applyEdits, lineEnd, type TextEdit } from "../../runtime/formats/edit/text-edits.js";
import type { FileText } from "../../runtime/formats/read/file-text.js";
import { outlineOf } from "../../runtime/formats/table.js";
import { refusal, type Renaming } from "./renaming.js";

/** One step of a path in CEL: `.port`, or `["max-age"]` for a name that is not an identifier. */
function celStep(name: string | null): string {
  const isWord = /^[A-Za-z_]\w*$/.test(name ?? "") && !/^(in|true|false|null)$/.test(name ?? "");
  return isWord ? `.${name ?? ""}` : `[${JSON.stringify(name)}]`;
}

/**
 * The expression after the rename, or undefined if it may name the key in a way that cannot be
 * followed.
 */
function renamedCel(renaming: Renaming, expression: string, self: Scope): string | undefined {
  const { from, to, commonDepth, oldName } = renaming;
  const { references, otherNames } = readCel(expression, self);
  if (otherNames.includes(oldName)) return undefined;
  const edits = references.flatMap((reference): TextEdit[] => {
    const { base, steps, start } = reference;
    if (!renaming.covers(referencedScope(reference)) || renaming.covers(base)) return [];
    const { end } = steps[from.length - base.length - 1] as CelReference["steps"][number];
    const first = steps[commonDepth - base.length];
    return first
      ? [{ start: first.start, end, text: to.slice(commonDepth).map(celStep).join("") }]
      : [{ start, end, text: `config${to.map(celStep).join("")}` }];
  });
  return applyEdits(expression, edits);
}

/**
 * An `@alias` tag's argument after the rename. An old name stays, unless the key is renamed back to
 * it. An old name below a renamed table follows the table, since the files that use it do.
 */
function renamedAlias(renaming: Renaming, key: Key, argument: string, keepsOld: boolean): string {
  const item = key.scope.slice(0, key.scope.lastIndexOf(null) + 1);
  return oldPathsIn(argument)
    .flatMap((text) => {
      const old = [...item, ...(parsePath(text) ?? [])];
      if (equal(key.scope, renaming.from) && matches(old, renaming.to)) return [];
      if (!renaming.covers(old) || renaming.covers(item)) return text;
      return [
        ...(keepsOld ? [text] : []),
        formatPath(renaming.apply(old).slice(item.length) as Path),
      ];
    })
    .join(" ");
}

/** The edit that gives a tag a new argument, or removes the tag if that is empty. */
function replaceArgument(source: FileText, tag: KeyTag, argument: string): TextEdit[] {
  const { text } = source;
  const from = source.offset({ line: tag.line, column: 1 });
  const line = text.slice(from, lineEnd(text, from));
  const at = line.indexOf(`@${tag.name}`, tag.on.node.line === tag.line ? tag.on.node.column : 0);
  const start = at < 0 ? -1 : line.indexOf(tag.argument, at + tag.name.length + 1);
  if (start < 0) return [];
  const end = from + start + tag.argument.length;
  if (argument) return [{ start: from + start, end, text: argument }];
  // The tag is removed, with its comment if that holds nothing else, and then with an empty line.
  const isAlone = !text.slice(end, lineEnd(text, end)).trim();
  const commentStart = /\s*(#|\/\/|;)\s*$/.exec(line.slice(0, at))?.index ?? at;
  const cutFrom = isAlone ? commentStart : at;
  if (cutFrom > 0) return [{ start: from + cutFrom, end, text: "" }];
  return [{ start: from, end: lineEnd(text, end) + 1, text: "" }];
}

/** Edits to the tags of one file that name the key: CEL expressions, `@merge by` and `@alias`. */
export function tagEdits(
  renaming: Renaming,
  source: FileText,
  keepsAlias: boolean,
  issues: Issue[],
): TextEdit[] {
  const { root } = renaming.model.unredacted;
  const file = source.name;
  const renamed = (key: Key, { name, argument, line }: KeyTag): string => {
    if (name === "alias") return renamedAlias(renaming, key, argument, keepsAlias);
    const field = name === "merge" ? mergeField(key.shape) : undefined;
    if (field !== undefined)
      return equal([...key.scope, null, field], renaming.from)
        ? `by ${renaming.newName}`
        : argument;
    if (!isCelRule(name)) return argument;
    const expression = renamedCel(renaming, argument, key.scope);
    if (expression !== undefined) return expression;
    const message = `This @${name} may name ${formatScope(renaming.from)} in a way that cannot be followed.`;
    const hint = "Spell it as a path from config or self, and try again.";
    issues.push(refusal(message, { file, line, hint }));
    return argument;
  };
  return [...keysBelow(root)].flatMap((key) =>
    key.tags.flatMap((tag) => {
      const argument = tag.file === file ? renamed(key, tag) : tag.argument;
      return argument === tag.argument ? [] : replaceArgument(source, tag, argument);
    }),
  );
}

/**
 * Tags the key with its old name in the first file that has a place for it. `texts` are renamed
 * already.
 */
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
    if (!outline || !entry) return [];
    return { file, text: outline.text, edit: addCommentAbove(outline, entry, tag) };
  });
  // Prefer a file where the key starts its line, so that no line has to be split for the comment.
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
