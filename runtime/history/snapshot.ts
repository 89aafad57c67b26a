import { readFile } from "node:fs/promises";
import { resolve } from "node:path";
import {
  configError,
  ConfigError,
  formatPath,
  isDate,
  isList,
  isTable,
  leaves,
  parsePath,
  put,
  setAt,
  valueAt,
} from "../core/internal.js";
import type { Key, Origin, Path, Table } from "../core/internal.js";
import { inTurn } from "../disk/lock.js";
import { errorCode, toPath } from "../disk/read.js";
import { createFile, writeFailure, writeFiles } from "../disk/write.js";
import { restoreTypes, toJsonData, type TypeNote } from "./exact-json.js";

// Takes a snapshot of a config, and writes and reads its file. A history's versions are such files
// too. docs/history.md describes the format.

/** The number of the file's layout. Every later release must be able to open this one. */
const FORMAT = 1;
const TIMESTAMP = "{{timestamp}}";

/** The parts of a loaded config that a snapshot is made from. */
interface Recordable {
  readonly environment: string;
  readonly layers: readonly string[];
  explain(path: string): Origin;
  dump(): Record<string, unknown>;
  copy?(): unknown;
}

/** A config at one moment, without its secrets. */
export interface Snapshot {
  createdAt: Date;
  environment: string;
  layers: string[];
  metadata: Record<string, unknown>;
  /** The values, with secrets masked. */
  values: Record<string, unknown>;
  /** Where each value came from, by its path. A list counts as one value. */
  origins: Record<string, Omit<Origin, "value">>;
}

export interface SnapshotOptions {
  /** Values or tables to leave out. */
  exclude?: readonly Key<string>[] | undefined;
  /** Plain data of your own, such as a release's name. It is stored as given, unmasked. */
  metadata?: Readonly<Record<string, unknown>> | undefined;
}

/**
 * Writes the masked values and their origins as JSON, and resolves to the file's absolute path. A
 * `{{timestamp}}` in `path` becomes the time, and then no existing file is replaced.
 */
export async function saveSnapshot(
  config: Recordable,
  path: string | URL,
  { exclude = [], metadata = {} }: SnapshotOptions = {},
): Promise<string> {
  const pattern = resolve(toPath(path));
  const snapshot = takeSnapshot(config, metadata, exclude.map(String));
  const text = printSnapshot(snapshot);
  if (/\{\{.*\}\}/.test(toPath(path).replaceAll(TIMESTAMP, ""))) {
    const message = `A snapshot's path may hold ${TIMESTAMP}, and no other {{…}}.`;
    throw configError("usage", message, { file: pattern, hint: "Correct the path." });
  }
  // If a name is taken, the next millisecond is tried. Windows forbids colons in a name.
  let time = snapshot.createdAt.getTime();
  const nextName = (): string =>
    pattern.replaceAll(TIMESTAMP, new Date(time++).toISOString().replace(/[:.]/g, "-"));
  return inTurn(pattern, async () => {
    try {
      if (pattern.includes(TIMESTAMP)) return await createFile(nextName, text);
      await writeFiles([{ file: pattern, content: text }]);
      return pattern;
    } catch (thrown) {
      throw writeFailure(pattern, thrown);
    }
  });
}

/** Reads a file that `saveSnapshot` wrote, or one version's file in a history's folder. */
export async function readSnapshot(path: string | URL): Promise<Snapshot> {
  const snapshot = await readSnapshotIfExists(toPath(path));
  if (!snapshot) throw readFailure(toPath(path), "ENOENT");
  return snapshot;
}

export function takeSnapshot(
  config: Recordable,
  metadata: Table,
  exclude: string[] = [],
): Snapshot {
  // This throws if `deferMissing` left a value missing, whose placeholder would be stored as text.
  config.copy?.();
  const values = config.dump();
  for (const key of exclude) removeValue(values, parsePath(key) ?? [key]);
  const origins: Snapshot["origins"] = {};
  for (const [path] of leaves(values)) {
    const key = formatPath(path);
    const { source, file, line } = config.explain(key);
    put(origins, key, { source, ...(file && { file }), ...(line && { line }) });
  }
  const { environment, layers } = config;
  return { createdAt: new Date(), environment, layers: [...layers], metadata, values, origins };
}

/** A list's item is replaced by null, so that the other items keep their positions. */
function removeValue(values: Table, path: Path): void {
  const parent = valueAt(values, path.slice(0, -1));
  if (valueAt(values, path) !== undefined) setAt(values, path, isList(parent) ? null : undefined);
}

/** The text of a snapshot's file. */
export function printSnapshot(snapshot: Snapshot): string {
  const types: TypeNote[] = [];
  const data = toJsonData(snapshot, types) as Table;
  return `${JSON.stringify({ format: FORMAT, ...data, types }, undefined, 2)}\n`;
}

/** The reverse of `printSnapshot`. It throws a plain error for a damaged file. */
function parseSnapshot(text: string, file: string): Snapshot {
  const { format, types, ...data } = JSON.parse(text) as Table;
  if (typeof format === "number" && format > FORMAT) {
    const message = `It has format ${format}, and this release of confold reads up to ${FORMAT}.`;
    throw configError("unsupported-version", message, { file, hint: "Upgrade confold." });
  }
  restoreTypes(data, types as TypeNote[]);
  const { createdAt, environment, layers, metadata, values, origins } = data;
  const isComplete =
    format === FORMAT &&
    isDate(createdAt) &&
    typeof environment === "string" &&
    isList(layers) &&
    [metadata, values, origins].every(isTable);
  if (!isComplete) throw new TypeError("A field is missing.");
  return data as unknown as Snapshot;
}

export async function readSnapshotIfExists(file: string): Promise<Snapshot | undefined> {
  let text: string;
  try {
    text = await readFile(file, "utf8");
  } catch (thrown) {
    if (errorCode(thrown) === "ENOENT") return undefined;
    throw readFailure(file, errorCode(thrown));
  }
  try {
    return parseSnapshot(text, file);
  } catch (thrown) {
    if (thrown instanceof ConfigError) throw thrown;
    const hint = "Restore it from a backup, or move it away.";
    throw configError("syntax", "It is damaged, or is not a snapshot.", { file, hint });
  }
}

/** The error for a file or folder whose read failed with a system code, such as `EACCES`. */
export function readFailure(file: string, code = "unknown error"): ConfigError {
  const hint = "Check its path, and that you may read it.";
  return configError("unreadable-file", `It cannot be read (${code}).`, { file, hint });
}
