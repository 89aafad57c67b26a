import { mkdir, readdir, rm } from "node:fs/promises";
import { join, resolve } from "node:path";
import { configError, diff, loadAsync } from "../core/internal.js";
import type {
  Comparable,
  Definition,
  Difference,
  LoadedConfig,
  LoadOptions,
  Source,
  Types,
} from "../core/internal.js";
import { inTurn } from "../disk/lock.js";
import { errorCode, toPath } from "../disk/read.js";
import { createFile, writeFailure } from "../disk/write.js";
import { restoredLayers } from "./restore.js";
import { printSnapshot, readFailure, readSnapshotIfExists, takeSnapshot } from "./snapshot.js";
import type { Snapshot } from "./snapshot.js";

// A history is a folder with a snapshot for each version, from `version-000001.json` on. No file is
// ever changed, so the processes that share the folder need no lock.

export interface HistoryOptions {
  /** The history's folder. It is created at the first save. */
  dir: string | URL;
  /** How many of the newest versions a save leaves; 100 by default. */
  keep?: number | undefined;
}

export interface Version extends Snapshot {
  /** The version's number, which counts up from 1. */
  id: number;
}

/**
 * What a history reads of a config. A standalone file has its own `LoadedConfig`, which lacks the
 * methods that were added after it was generated, so each method takes this too.
 */
type ConfigData = Pick<LoadedConfig, "environment" | "values" | "layers" | "explain" | "dump">;

type RollbackOptions<T extends Types> = Pick<
  LoadOptions<T>,
  "validate" | "strict" | "pedantic" | "onWarning" | "onLoad"
>;

export interface History<T extends Types = Types> {
  /** Adds a version. `metadata` is plain data of your own, and is stored as given, unmasked. */
  save(
    this: void,
    config: LoadedConfig<T>,
    metadata?: Readonly<Record<string, unknown>>,
  ): Promise<Version>;
  save(
    this: void,
    config: ConfigData,
    metadata?: Readonly<Record<string, unknown>>,
  ): Promise<Version>;
  /** Every version, oldest first. */
  list(this: void): Promise<Version[]>;
  get(this: void, id: number): Promise<Version>;
  /** Compares versions or configs. A changed secret does not show, since none is stored. */
  diff(
    this: void,
    from: number | LoadedConfig<T>,
    to: number | LoadedConfig<T>,
  ): Promise<Difference[]>;
  diff(this: void, from: number | ConfigData, to: number | ConfigData): Promise<Difference[]>;
  /** A checked config with the version's values and the secrets of `present`. It writes nothing. */
  rollback(
    this: void,
    id: number,
    present: LoadedConfig<T>,
    options?: Pick<LoadOptions<T>, "validate" | "strict" | "onWarning" | "onLoad">,
  ): Promise<LoadedConfig<T>>;
  rollback(
    this: void,
    id: number,
    present: ConfigData,
    options?: RollbackOptions<T>,
  ): Promise<LoadedConfig<T>>;
}

/** Opens the versions of a config that are kept in a folder. Several processes may share it. */
export function openHistory<T extends Types>(
  definition: Definition<T>,
  { dir, keep = 100 }: HistoryOptions,
): History<T> {
  // `Number.isInteger` would refuse Infinity.
  const isValidKeep = keep >= 1 && Math.floor(keep) === keep;
  if (!isValidKeep) {
    const hint = "Pass Infinity to keep every version.";
    throw configError("usage", "keep must be a whole number of at least 1.", { hint });
  }
  const folder = resolve(toPath(dir));

  async function get(id: number): Promise<Version> {
    // The id becomes part of a path, and a JavaScript caller may pass any text.
    const version = /^\d+$/.test(String(id)) ? await readVersion(folder, id) : undefined;
    if (version) return version;
    const ids = await listIds(folder);
    const hint = ids.length ? `It has ${ids[0] ?? ""} to ${ids.at(-1) ?? ""}.` : "It is empty.";
    throw configError("usage", `The history in ${folder} has no version ${id}.`, { hint });
  }

  /** One side of a diff. A config is masked as a version is, or every secret would differ. */
  async function masked(side: number | ConfigData): Promise<Comparable> {
    const values = typeof side === "object" ? side.dump() : (await get(side)).values;
    return { values, dump: () => values };
  }

  return {
    get,
    async save(config: ConfigData, metadata: Version["metadata"] = {}) {
      const snapshot = takeSnapshot(config, metadata);
      return inTurn(folder, async () => {
        const id = await addVersion(folder, printSnapshot(snapshot));
        await removeOldVersions(folder, keep);
        return { ...snapshot, id };
      });
    },
    async list() {
      const versions: Version[] = [];
      for (const id of await listIds(folder)) {
        // Another process may have removed the version since the folder was listed.
        const version = await readVersion(folder, id);
        if (version) versions.push(version);
      }
      return versions;
    },
    diff: async (from: number | ConfigData, to: number | ConfigData) =>
      diff(await masked(from), await masked(to)),
    async rollback(id: number, present: ConfigData, options?: RollbackOptions<T>) {
      const { environment, values } = await get(id);
      if (environment !== present.environment) {
        const message = `Version ${id} is of ${environment}, and the present config of ${present.environment}.`;
        throw configError("usage", message, { hint: "Keep one history for each environment." });
      }
      const now = { real: present.values, masked: present.dump() };
      const read: Source["read"] = (context) => restoredLayers(values, now, context.shape());
      // The version replaces the whole chain. It already holds what the variables gave.
      const sources: Source[] = [{ name: `history:${id}`, kind: "chain", read }];
      return loadAsync(definition, { ...options, environment, env: {}, sources });
    },
  };
}

function versionFile(folder: string, id: number): string {
  return join(folder, `version-${String(id).padStart(6, "0")}.json`);
}

/** The ids of the versions in the folder, oldest first. A missing folder has none. */
async function listIds(folder: string): Promise<number[]> {
  const names = await readdir(folder).catch((thrown: unknown) => {
    if (errorCode(thrown) === "ENOENT") return [];
    throw readFailure(folder, errorCode(thrown));
  });
  return names
    .filter((name) => /^version-\d{6,15}\.json$/.test(name))
    .map((name) => Number(name.replace(/\D/g, "")))
    .sort((a, b) => a - b);
}

async function readVersion(folder: string, id: number): Promise<Version | undefined> {
  const snapshot = await readSnapshotIfExists(versionFile(folder, id));
  return snapshot && { ...snapshot, id };
}

/** Writes the next version and gives its id. If another process takes an id, it tries the next. */
async function addVersion(folder: string, text: string): Promise<number> {
  let id = 0;
  const nextName = async (): Promise<string> => {
    const newest = (await listIds(folder)).at(-1) ?? 0;
    id = Math.max(id, newest) + 1;
    return versionFile(folder, id);
  };
  try {
    // Before the ids are listed, so that an unusable folder is reported as a failed write.
    await mkdir(folder, { recursive: true });
    await createFile(nextName, text);
    return id;
  } catch (thrown) {
    throw writeFailure(folder, thrown);
  }
}

/** Skips a file that cannot be removed: the new version is safe, and the next save tries again. */
async function removeOldVersions(folder: string, keep: number): Promise<void> {
  const ids = await listIds(folder);
  for (const id of ids.slice(0, -keep)) await rm(versionFile(folder, id)).catch(() => undefined);
}
