// Sets values in a file's text for `set` and `saveValue`. Each edit is read back with the real
// reader, and refused unless it changed that one value and left every comment with its key.

import {
  equal,
  formatPath,
  isContainer,
  isEmpty,
  isList,
  isTable,
  put,
  startsWith,
  valueAt,
} from "../../core/internal.js";
import type { Change, Path, Table } from "../../core/internal.js";
import type { Outline } from "../outline/outline.js";
import { parseFile } from "../parse.js";
import { customFormatOf } from "../read/custom.js";
import type { Node } from "../read/node.js";
import { toPlain } from "../read/plain.js";
import { formatOfFile, FORMATS, outlineOf } from "../table.js";
import { refusal, refuseUnreachable, scalarsAsText, withValue } from "./changes.js";
import type { SetOptions } from "./changes.js";
import { rewriteValues } from "./rewrite.js";
import { setValue } from "./set-value.js";

/** A tag such as `@secret`, anywhere in a comment. */
const TAG = /(^|\s)@[a-z]/;

/** The text that a new file starts from. */
export function emptyText(file: string, { formats }: SetOptions): string {
  const needsBraces = formatOfFile(file)?.syntax?.nesting === "braces";
  return needsBraces && !customFormatOf(file, formats)?.stringify ? "{}\n" : "";
}

/** `text` with each change made. A table must be given key by key, so that its comments stay. */
export async function setValues(
  file: string,
  text: string,
  changes: readonly Change[],
  options: SetOptions = {},
): Promise<string> {
  const custom = customFormatOf(file, options.formats);
  if (custom?.stringify) return rewriteValues(file, text, changes, custom, options);
  let outline = outlineOf(file, text);
  if (!outline) {
    const editable = FORMATS.flatMap((format) => (format.syntax ? format.extensions : []));
    const hint = custom && `Give the format ${JSON.stringify(custom.name)} a stringify function.`;
    throw refusal(file, `Only files that end in .${editable.join(", .")} can be edited.`, hint);
  }
  for (const change of changes) outline = await setAndVerify(file, outline, change, options);
  return outline.text;
}

async function setAndVerify(
  file: string,
  outline: Outline,
  [keyPath, wanted]: Change,
  { formats, pathInFile, changeInFile, listAsText = (list) => JSON.stringify(list) }: SetOptions,
): Promise<Outline> {
  const { syntax } = outline;
  // From bytes, so that text which no encoding can hold does not pass.
  const read = async ({ text }: Outline): Promise<Node> =>
    (await parseFile(Buffer.from(text), { file, formats })).root;
  const before = await read(outline);
  const values = toPlain(before);
  const spelled: Change = [pathInFile?.(values, keyPath) ?? keyPath, wanted];
  const [path, given] = changeInFile?.(before, spelled) ?? spelled;
  const key = formatPath(path);
  const old = valueAt(values, path);
  // A table here is an empty one, which has no key to set.
  if (isTable(given) && (isTable(old) || syntax.textOnly)) return outline;
  refuseUnreachable(file, syntax.textOnly, values, path);

  let value = given;
  if (syntax.textOnly) {
    const hasLines = syntax.spellIndex && typeof old !== "string" && fitsLines(given);
    value = isList(given) && !hasLines ? listAsText(given, keyPath) : scalarsAsText(given);
  }
  if (syntax.textOnly && value === null) {
    const hint = "Remove the key by hand, or list it in pp_unset.";
    throw refusal(file, `${key} cannot be null in this file, whose format holds only text.`, hint);
  }
  if (equal(old, value)) return outline;

  const result = setValue(outline, path, value);
  // The reader's own error is dropped, since it points into a text that is never written.
  const after = await read(result).catch(() => undefined);
  if (!after || !equal(valueAt(toPlain(after), path), value)) {
    throw refusal(file, `${key} cannot take this value in this file's format and layout.`);
  }
  if (!equal(toPlain(after), withValue(values, path, value))) {
    const message = `${key} cannot be set without changing other values, as a YAML anchor or merge would.`;
    throw refusal(file, message);
  }
  if (!equal(lastingComments(before, path), lastingComments(after, path))) {
    const hint = "Set its items one by one, or edit the file by hand.";
    throw refusal(file, `${key} cannot be set without losing a tag or a comment.`, hint);
  }
  return result;
}

/** Whether lines such as `hosts[0].name = a` can say all of a value. */
function fitsLines(value: unknown): boolean {
  if (!isContainer(value)) return value !== null;
  if (isList(value) && value.some(isList)) return false;
  return !isEmpty(value) && Object.values(value).every(fitsLines);
}

/**
 * Each key's comment, by its path. Comments hold tags, so only prose inside the old value may go.
 */
function lastingComments(root: Node, editedPath: Path): Table {
  const comments: Table = {};
  function visit(node: Node, path: Path): void {
    const text = node.comments?.map((comment) => comment.text).join("\n");
    const isInside = path.length > editedPath.length && startsWith(path, editedPath);
    if (text && (!isInside || TAG.test(text))) put(comments, formatPath(path), text);
    if (node.kind === "list") node.items.forEach((item, index) => visit(item, [...path, index]));
    if (node.kind === "table") node.fields.forEach((field, name) => visit(field, [...path, name]));
  }
  visit(root, []);
  return comments;
}
