import { configError, parsePath, selectEnvironment, shapeAt, shapeOf } from "../core/internal.js";
import type { Definition, Issue, Key, Types } from "../core/internal.js";
import { inTurn } from "../disk/lock.js";
import { toPath } from "../disk/read.js";
import type { Format } from "../formats/parse.js";
import type { SavedValue } from "./edit-file.js";

export interface SaveValueOptions<T extends Types = Types> {
  /** The config folder; `config` by default. */
  dir?: string | URL | undefined;
  /** By default, the one that `load` would select. */
  environment?: T["environment"] | undefined;
  /** Writes `${…}` as a placeholder. By default it is escaped, and loads as the text it was. */
  interpolate?: boolean | undefined;
  /** Formats of your own, for the other files of the chain. */
  formats?: readonly Format[] | undefined;
}

/** Checks the value, then writes it to the environment's own file. Comments and layout are kept. */
export async function saveValue<T extends Types, P extends keyof T["paths"]>(
  definition: Definition<T>,
  key: Key<P>,
  value: T["paths"][P] | string,
  options: SaveValueOptions<T> = {},
): Promise<SavedValue> {
  const { formats, interpolate = false } = options;
  const dir = toPath(options.dir ?? "config");
  const environment = selectEnvironment(definition, options.environment, process.env);
  const name = String(key);
  const path = parsePath(name);
  if (!path?.length || !shapeAt(shapeOf(definition), path)) {
    const hint = "Add it to a config file and generate again.";
    throw configError("unknown-key", `${name} is not a key.`, { key: name, hint });
  }
  return inTurn(dir, async () => {
    // Imported only now, so that an app that never saves does not load the editor.
    const [{ editFile }, { trialLoad }] = await Promise.all([
      import("./edit-file.js"),
      import("./trial-load.js"),
    ]);
    const folder = { definition, environment, dir, formats };
    const check = (file: string, text: string): Promise<Issue[]> => trialLoad(folder, file, text);
    return editFile({ ...folder, path, value, untyped: false, interpolate, check });
  });
}
