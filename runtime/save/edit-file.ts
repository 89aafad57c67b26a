// Sets one key in a config file, for `saveValue` and `confold set`: converts the value, keeps
// secrets out of the file, checks the folder as it would be, and only then writes.
//
import { existsSync } from "node:fs";
import { mkdir } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import {
  configError,
  equal,
  error,
  formatPath,
  isError,
  isKeyWithin,
  mask,
  shapeAt,
  shapeOf,
  throwErrors,
  valueAt,
} from "../core/internal.js";
import type { Change, Issue, Path, Shape } from "../core/internal.js";
import { withLock } from "../disk/lock.js";
import { noteSave } from "../disk/observation.js";
import { readBytes } from "../disk/read.js";
import { realTarget, writeFailure, writeFiles } from "../disk/write.js";
import type { SetOptions } from "../formats/edit/changes.js";
import { emptyText, setValues } from "../formats/edit/checked-set.js";
import { decodeForEditing } from "../formats/edit/encoding.js";
import { knowsTemplates } from "../layers/templates.js";
import { variableForKey } from "../layers/variable-for-key.js";
import { besideTemplates, fileSpelling, listAsText } from "./file-spelling.js";
import { safeChanges } from "./safe-changes.js";
import type { Target } from "./target.js";
import { readValuesBeforeEdit, type ConfigFolder } from "./trial-load.js";
import { asRead, escapePlaceholders, literalSecretsIn, writtenValue } from "./written-value.js";

export interface Edit extends ConfigFolder {
  target: Target;
  /** True if the caller has named the file, which then need not exist. */
  mayCreate: boolean;
  /** True for a file that is committed although no chain reads it yet. */
  isShared?: boolean;
  path: Path;
  value: unknown;
  /** Whether `value` is text from a command line, to be read as a variable's would be. */
  untyped: boolean;
  /** Whether `${…}` in `value` is a placeholder. Otherwise it is escaped. */
  interpolate: boolean;
  /** What would be wrong with the folder if the target's file held `text`. */
  check: (text: string) => Promise<readonly Issue[]>;
}

export interface SavedValue {
  /** The edited file's path, from the config folder. */
  file: string;
  /** False if the file held this value already. */
  written: boolean;
}

/**
 * Refuses a position in a merged list: an item's position in the config is not that in the file.
 */
function refuseMergedItem(path: Path, root: Shape): void {
  const depth = path.findIndex((step, at) => {
    const merge = shapeAt(root, path.slice(0, at))?.merge;
    return typeof step === "number" && merge && merge !== "replace";
  });
  if (depth < 0) return;
  const list = formatPath(path.slice(0, depth));
  const details = { key: formatPath(path), hint: `Set ${list} to the items that this file adds.` };
  const message = `${list} is merged from several files, so a position does not name an item.`;
  throw configError("usage", message, details);
}

const CONTAINER_TYPES = ["list", "table", "map"];

/**
 * The value as it will be written. A placeholder is left as it is, since its type is not yet known.
 */
function typedValue(edit: Edit, root: Shape): unknown {
  const { definition, path, value: given } = edit;
  refuseMergedItem(path, root);
  const hasPlaceholders = definition.interpolate ?? true;
  const takesText = !shapeAt(root, path)?.types.some((type) => CONTAINER_TYPES.includes(type));
  const isPlaceholder =
    hasPlaceholders &&
    edit.interpolate &&
    typeof given === "string" &&
    (takesText ? given.includes("${") : given.startsWith("${"));
  const typed = isPlaceholder ? given : writtenValue(given, path, root, edit.untyped);
  return hasPlaceholders && !edit.interpolate ? escapePlaceholders(typed) : typed;
}

/** A file that no chain reads belongs to one machine or user, and is the place for their secrets. */
function isUsersOwn({ target, isShared }: Edit): boolean {
  return !target.readers.length && !isShared;
}

interface CheckedChanges {
  changes: Change[];
  holdsSecret: boolean;
}

/** The leaves of `value` to write, once it is sure that they give no secret away. */
async function checkedChanges(edit: Edit, value: unknown): Promise<CheckedChanges> {
  const { definition, path, target } = edit;
  const { file, layer, readers } = target;
  const hasPlaceholders = definition.interpolate ?? true;
  const before = await readValuesBeforeEdit(edit, target);
  const changes = safeChanges(
    { file, layer, path, value: asRead(value, hasPlaceholders) },
    before,
  ).map((at): Change => [at, valueAt(value, at.slice(path.length))]);
  const isReadLocally = readers.some(({ local }) => local);
  // The literal secrets of a file that a local environment reads never reach a deployed one.
  const mayHoldSecrets = isUsersOwn(edit) || (isReadLocally && !target.isForDeployed);
  const refused = mayHoldSecrets
    ? []
    : literalSecretsIn(changes, before.shared.shape(), hasPlaceholders);
  throwErrors(
    refused.map((at) => {
      const key = formatPath(at);
      const message = isReadLocally
        ? `${key} is a secret, and ${edit.environment.name} never gets the secrets of this file.`
        : `${key} is a secret, and a file that no local environment uses may not hold it.`;
      const name = variableForKey(definition, before.shared.shape(), at);
      const hint = `${name ? `Set ${name}` : "Supply it"} at deploy, or use confold encrypt.`;
      return error("committed-secret", message, { file, key, hint });
    }),
  );
  const holdsSecret = changes.some(([at, leaf]) => !equal(mask(before.shared, leaf, at), leaf));
  return { changes, holdsSecret };
}

/**
 * The errors that stop the edit. One that another key had before does not, or a folder with two
 * errors could never be fixed.
 */
function blockingErrors(before: readonly Issue[], after: readonly Issue[], path: Path): Issue[] {
  const identity = ({ code, key, file, hint }: Issue): string =>
    JSON.stringify([code, key, file, hint]);
  const known = new Set(before.filter(isError).map(identity));
  const edited = formatPath(path);
  const isElsewhere = ({ key }: Issue): boolean => key !== undefined && !isKeyWithin(key, edited);
  return after.filter((issue) => !(isElsewhere(issue) && known.has(identity(issue))));
}

/** The file's text after the edit. It throws unless that passes every check. */
async function checkedText(
  edit: Edit,
  old: string,
): Promise<{ text: string; holdsSecret: boolean }> {
  const { file, base } = edit.target;
  const root = shapeOf(edit.definition);
  const options: SetOptions = {
    formats: edit.formats,
    pathInFile: (values, path) => [
      ...base,
      ...fileSpelling(valueAt(values, base), path, root, edit.definition.aliases),
    ],
    changeInFile: knowsTemplates(edit.definition) ? besideTemplates : undefined,
    listAsText: (list, path) => listAsText(list, shapeAt(root, path)),
  };
  const { changes, holdsSecret } = await checkedChanges(edit, typedValue(edit, root));
  const text = await setValues(file, old, changes, options);
  const after = (await edit.check(text)).filter(isError);
  if (after.length) {
    const refused = blockingErrors(await edit.check(old), after, edit.path);
    // This file's issues lose their line numbers, which point into a text that is not written.
    throwErrors(
      refused.map((issue) =>
        issue.file === file ? { ...issue, line: undefined, column: undefined } : issue,
      ),
    );
  }
  return { text, holdsSecret };
}

/** Edits the file at `real`, or creates it. It returns false if there is nothing to change. */
async function editLocked(edit: Edit, real: string): Promise<boolean> {
  const { file } = edit.target;
  const existing = existsSync(real) ? decodeForEditing(readBytes(real, file), file) : undefined;
  const old = existing?.text ?? emptyText(file, edit);
  const { text, holdsSecret } = await checkedText(edit, old);
  if (text === old) return false;
  const write = existing
    ? { content: existing.encode(text), editedFrom: existing.bytes }
    : { content: text, isPrivate: holdsSecret || isUsersOwn(edit) };
  await writeFiles([{ file: real, name: file, ...write }]);
  noteSave(real);
  return true;
}

/** Checks the edit, and only then writes it. `set` and `saveValue` differ only in their `check`. */
export async function editFile(edit: Edit): Promise<SavedValue> {
  const { file } = edit.target;
  const real = await realTarget(resolve(edit.dir, file));
  // Read once before the lock, so that a missing file is not reported as a failed write.
  if (!edit.mayCreate) readBytes(real, file);
  try {
    if (!existsSync(dirname(real))) {
      // The lock needs the folder, but a value that is refused must not leave one behind.
      await checkedText(edit, emptyText(file, edit));
      await mkdir(dirname(real), { recursive: true });
    }
    return { file, written: await withLock(real, () => editLocked(edit, real)) };
  } catch (thrown) {
    throw writeFailure(file, thrown);
  }
}
