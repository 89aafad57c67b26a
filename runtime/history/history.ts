import { configError, diff, loadAsync } from "../core/internal.js";
import type {
  Comparable,
  ConfigError,
  Definition,
  Difference,
  LoadedConfig,
  LoadOptions,
  Source,
  Types,
} from "../core/internal.js";
import { inTurn } from "../disk/lock.js";
import { toPath } from "../disk/read.js";
import { capture, type Snapshot } from "./record.js";
import { restoredLayers } from "./restore.js";
import { Store } from "./store.js";

export interface HistoryOptions {
  /** Created at the first save. */
  dir: string | URL;
  /** How many of the newest versions a save leaves; 100 by default. */
  keep?: number | undefined;
}

export interface Version extends Snapshot {
  /** Counts up from 1. */
  id: number;
}

export interface History<T extends Types = Types> {
  /** `metadata` is plain data of your own. It is stored as given, unmasked. */
  save(
    this: void,
    config: LoadedConfig<T>,
    metadata?: Readonly<Record<string, unknown>>,
  ): Promise<Version>;
  /** Oldest first. */
  list(this: void): Promise<Version[]>;
  get(this: void, id: number): Promise<Version>;
  /** Compares versions or configs. A changed secret does not show, since none is stored. */
  diff(
    this: void,
    from: number | LoadedConfig<T>,
    to: number | LoadedConfig<T>,
  ): Promise<Difference[]>;
  /** A checked config with the version's values and the secrets of `present`. Nothing is written. */
  rollback(
    this: void,
    id: number,
    present: LoadedConfig<T>,
    options?: Pick<LoadOptions<T>, "validate" | "strict" | "onWarning" | "onLoad">,
  ): Promise<LoadedConfig<T>>;
}

function usage(message: string, hint: string): ConfigError {
  return configError("usage", message, { hint });
}

/** The versions of a config that are kept in a folder. Several processes may share it. */
export function openHistory<T extends Types>(
  definition: Definition<T>,
  { dir, keep = 100 }: HistoryOptions,
): History<T> {
  if (!(keep >= 1) || Math.floor(keep) !== keep)
    throw usage(
      "keep must be a whole number of at least 1.",
      "Pass Infinity to keep every version.",
    );
  const store = new Store(toPath(dir));

  const get = async (id: number): Promise<Version> => {
    const snapshot = /^\d+$/.test(String(id)) ? await store.read(id) : undefined;
    if (snapshot) return { ...snapshot, id };
    const ids = await store.ids();
    const hint = ids.length ? `It has ${ids[0] ?? ""} to ${ids.at(-1) ?? ""}.` : "It is empty.";
    throw usage(`The history in ${store.dir} has no version ${id}.`, hint);
  };

  const masked = async (side: number | LoadedConfig<T>): Promise<Comparable> => {
    const values = typeof side === "object" ? side.dump() : (await get(side)).values;
    return { values, dump: () => values };
  };

  return {
    get,
    async save(config, metadata = {}) {
      const snapshot = capture(config, metadata);
      return inTurn(store.dir, async () => {
        const id = await store.add(snapshot);
        await store.prune(keep);
        return { ...snapshot, id };
      });
    },
    async list() {
      const versions: Version[] = [];
      for (const id of await store.ids()) {
        // Another process may have pruned it meanwhile.
        const snapshot = await store.read(id);
        if (snapshot) versions.push({ ...snapshot, id });
      }
      return versions;
    },
    diff: async (from, to) => diff(await masked(from), await masked(to)),
    async rollback(id, present, options) {
      const { environment, values } = await get(id);
      if (environment !== present.environment) {
        const message = `Version ${id} is of ${environment}, and the present config of ${present.environment}.`;
        throw usage(message, "Keep one history for each environment.");
      }
      const now = { real: present.values, masked: present.dump() };
      const source: Source = {
        name: `history:${id}`,
        kind: "chain",
        read: (context) => restoredLayers(values, now, context.shape()),
      };
      return loadAsync(definition, { ...options, environment, env: {}, sources: [source] });
    },
  };
}
