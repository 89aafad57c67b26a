import { readFile } from "node:fs/promises";
import {
  ConfigError,
  configError,
  formatPath,
  isDate,
  isList,
  isTable,
  leaves,
  parsePath,
  setAt,
  valueAt,
} from "../core/internal.js";
import type { Origin, Path, Table } from "../core/internal.js";
import { errorCode } from "../disk/read.js";
import { restoreTypes, toJsonData, type TypeNote } from "./exact-json.js";

/** The layout of snapshots and versions. Every later release must open it. */
const FORMAT = 1;

/** What snapshots and history need of a config. */
export interface Recordable {
  readonly environment: string;
  readonly layers: readonly string[];
  explain(path: string): Origin;
  dump(): Record<string, unknown>;
}

/** A config at one moment, without its secrets. */
export interface Snapshot {
  createdAt: Date;
  environment: string;
  layers: string[];
  metadata: Record<string, unknown>;
  /** Secrets are masked. */
  values: Record<string, unknown>;
  /** By the path of each value. A list is one value. */
  origins: Record<string, Omit<Origin, "value">>;
}

function remove(values: Table, path: Path): void {
  const parent = valueAt(values, path.slice(0, -1));
  // An item leaves a null, so that the others keep their places.
  if (valueAt(values, path) !== undefined) setAt(values, path, isList(parent) ? null : undefined);
}

export function capture(
  config: Recordable,
  metadata: Table,
  exclude: readonly string[] = [],
): Snapshot {
  const values = config.dump();
  for (const key of exclude) remove(values, parsePath(key) ?? [key]);
  const origins = leaves(values).map(([path]) => {
    const key = formatPath(path);
    const { source, file, line } = config.explain(key);
    return [key, { source, ...(file && { file }), ...(line && { line }) }] as const;
  });
  return {
    createdAt: new Date(),
    environment: config.environment,
    layers: [...config.layers],
    metadata,
    values,
    origins: Object.fromEntries(origins),
  };
}

export function printRecord(snapshot: Snapshot): string {
  const types: TypeNote[] = [];
  const data = toJsonData(snapshot, types) as Table;
  return `${JSON.stringify({ format: FORMAT, ...data, types }, undefined, 2)}\n`;
}

function parseRecord(text: string, file: string): Snapshot {
  const { format, types, ...data } = JSON.parse(text) as Table;
  if (typeof format === "number" && format > FORMAT) {
    const message = `It has format ${format}, and this release of confold reads up to ${FORMAT}.`;
    throw configError("unsupported-version", message, { file, hint: "Upgrade confold." });
  }
  restoreTypes(data, types as TypeNote[]);
  const { createdAt, environment, layers, metadata, values, origins } = data;
  const isSound =
    format === FORMAT &&
    isDate(createdAt) &&
    typeof environment === "string" &&
    isList(layers) &&
    [metadata, values, origins].every(isTable);
  if (!isSound) throw new TypeError("A field is missing.");
  return data as unknown as Snapshot;
}

export function unreadable(file: string, thrown: unknown): ConfigError {
  const message = `It cannot be read (${errorCode(thrown) ?? "unknown error"}).`;
  const hint = "Check its path, and that you may read it.";
  return configError("unreadable-file", message, { file, hint });
}

/** Undefined if there is no such file. */
export async function readRecord(file: string): Promise<Snapshot | undefined> {
  let text: string;
  try {
    text = await readFile(file, "utf8");
  } catch (thrown) {
    if (errorCode(thrown) === "ENOENT") return undefined;
    throw unreadable(file, thrown);
  }
  try {
    return parseRecord(text, file);
  } catch (thrown) {
    if (thrown instanceof ConfigError) throw thrown;
    const hint = "Restore it from a backup, or move it away.";
    throw configError("syntax", "It is damaged, or is not a snapshot.", { file, hint });
  }
}
