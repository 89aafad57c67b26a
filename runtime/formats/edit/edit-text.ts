import {
  configError,
  equal,
  formatPath,
  isContainer,
  isTable,
  own,
  put,
  valueAt,
} from "../../core/internal.js";
import type { Change, ConfigError, Path } from "../../core/internal.js";
import { parseFile, type ParsedFile } from "../parse.js";
import type { Node } from "../read/node.js";
import { toPlain } from "../read/plain.js";
import type { Editor } from "./splice.js";

const EDITORS: [RegExp, () => Promise<{ edit: Editor }>][] = [
  [/\.ya?ml$/i, () => import("../yaml/edit.js")],
  [/\.toml$/i, () => import("../toml/edit.js")],
  [/\.json[c5]?$/i, () => import("../json/edit.js")],
];

/** Gives a path as a file with these values spells it. */
type Spell = (values: unknown, path: Path) => Path;

const BY_HAND = "Edit the file by hand.";

function refusal(file: string, message: string, hint = BY_HAND): ConfigError {
  return configError("write-failed", message, { file, hint });
}

function withValue(container: unknown, [step, ...rest]: Path, value: unknown): unknown {
  if (step === undefined) return value;
  const result = isContainer(container) ? container : {};
  put(result, step, withValue(own(result, step), rest, value));
  return result;
}

function commentsIn(node: Node, path: Path = []): [Path, string][] {
  const below: [string | number, Node][] =
    node.kind === "scalar" ? [] : [...(node.kind === "list" ? node.items.entries() : node.fields)];
  const text = node.comments?.map((comment) => comment.text).join("\n");
  return [
    ...(text ? [[path, text] as [Path, string]] : []),
    ...below.flatMap(([step, child]) => commentsIn(child, [...path, step])),
  ];
}

/** Comments hold tags, so each must stay with its key. Only prose inside the old value may go. */
function keepsComments(before: Node, after: Node, edited: Path): boolean {
  const lasting = (root: Node): unknown =>
    Object.fromEntries(
      commentsIn(root)
        .filter(([path, text]) => {
          const isInside =
            path.length > edited.length && equal(path.slice(0, edited.length), edited);
          return !isInside || /(^|\s)@[a-z]/.test(text);
        })
        .map(([path, text]) => [formatPath(path), text]),
    );
  return equal(lasting(before), lasting(after));
}

/** One edit, read back to prove that it changed this value and nothing else. */
function setValue(
  file: string,
  text: string,
  edit: Editor,
  [wanted, value]: Change,
  spell: Spell,
): string {
  const read = (content: string): Node => (parseFile(content, { file }) as ParsedFile).root;
  const before = read(text);
  const values = toPlain(before);
  const path = spell(values, wanted);
  const key = formatPath(path);
  const old = valueAt(values, path);
  // A table here is an empty one, which has no key to set.
  if (equal(old, value) || (isTable(old) && isTable(value))) return text;
  const item = path.findLastIndex((step) => typeof step === "number");
  if (item >= 0 && valueAt(values, path.slice(0, item + 1)) === undefined) {
    const firstItem = path.findIndex((step) => typeof step === "number");
    const hint = `Set the whole list, ${formatPath(path.slice(0, firstItem))}.`;
    throw refusal(file, `This file has no ${formatPath(path.slice(0, item + 1))}.`, hint);
  }
  let edited: string | undefined;
  let after: Node | undefined;
  try {
    edited = edit(text, path, value);
    after = edited === undefined ? undefined : read(edited);
  } catch {
    // Refused below. A parser's own message may quote a secret.
  }
  if (edited === undefined || !after)
    throw refusal(file, `${key} cannot take this value in this file's format and layout.`);
  if (!equal(toPlain(after), withValue(values, path, value)))
    throw refusal(
      file,
      `${key} cannot be set without changing other values, as a YAML anchor or merge would.`,
    );
  if (!keepsComments(before, after, path))
    throw refusal(
      file,
      `${key} cannot be set without losing a tag or a comment.`,
      "Set its items one by one, or edit the file by hand.",
    );
  return edited;
}

/** The file's text with each leaf set. A table is set key by key, so that its comments stay. */
export async function editText(
  file: string,
  bytes: Uint8Array,
  leaves: readonly Change[],
  spell: Spell = (_, path) => path,
): Promise<string> {
  const editor = EDITORS.find(([extension]) => extension.test(file))?.[1];
  if (!editor) throw refusal(file, "Only YAML, TOML and JSON files can be edited.");
  const original = Buffer.from(bytes).toString();
  if (original.includes("\0") || !Buffer.from(original).equals(bytes))
    throw refusal(file, "Only UTF-8 files can be edited.", "Save the file as UTF-8.");
  const { edit } = await editor();
  const mark = original.startsWith("\uFEFF") ? "\uFEFF" : "";
  const isCrlf = original.includes("\r\n") && !/(?<!\r)\n/.test(original);
  let text = original.slice(mark.length);
  if (isCrlf) text = text.replaceAll("\r\n", "\n");
  for (const leaf of leaves) text = setValue(file, text, edit, leaf, spell);
  return mark + (isCrlf ? text.replaceAll("\n", "\r\n") : text);
}
