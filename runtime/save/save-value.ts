import { configError, parsePath, selectEnvironment, shapeAt, shapeOf } from "../core/internal.js";
import type { Definition, Issue, Key, Types } from "../core/internal.js";
import { inTurn } from "../disk/lock.js";
import { toPath } from "../disk/read.js";
import type { Format } from "../formats/parse.js";
import type { SavedValue } from "./edit-file.js";

export interface SaveValueOptions<T extends Types = Types> {
  /** The config folder; `config` by default. */
  dir?: string | URL | undefined;
  /**
   * The file to write, as `files()` takes it, in place of the environment's own: a user's own file,
   * or a shared one such as `base.yaml`. It and its folder are created if need be.
   */
  entry?: string | undefined;
  /** By default, the one that `load` would select. */
  environment?: T["environment"] | undefined;
  /** Writes `${…}` as a placeholder. By default it is escaped, and loads as the text it was. */
  interpolate?: boolean | undefined;
  /** Formats of your own. One that has `stringify` can be written. */
  formats?: readonly Format[] | undefined;
}

/** Checks the value, then writes it to the environment's own file or to `entry`. */
export async function saveValue<T extends Types, P extends keyof T["paths"]>(
  definition: Definition<T>,
  key: Key<P>,
  value: T["paths"][P] | string,
  options: SaveValueOptions<T> = {},
): Promise<SavedValue> {
  const { entry, formats, interpolate = false } = options;
  if (Array.isArray(options.dir)) {
    const hint = "Pass the one folder to write to.";
    throw configError("usage", "saveValue cannot take a list as dir.", { hint });
  }
  const dir = toPath(options.dir ?? "config");
  // The variables count as they are now, even if the save has to wait for its turn.
  const variables = { ...process.env };
  const chosen = options.environment;
  const name = String(key);
  const path = parsePath(name);
  if (!path?.length || !shapeAt(shapeOf(definition), path)) {
    const hint = "Add it to a config file and generate again.";
    throw configError("unknown-key", `${name} is not a key.`, { key: name, hint });
  }
  return inTurn(dir, async () => {
    // Imported only now, so that an app that never saves does not load the editor.
    const [{ editFile }, { entryTarget, isInConfigFolder, ownTarget }, { trialLoad }] =
      await Promise.all([
        import("./edit-file.js"),
        import("./target.js"),
        import("./trial-load.js"),
      ]);
    const named =
      entry === undefined
        ? undefined
        : await entryTarget({ definition, dir, formats, entry, chosen, variables });
    const environment = named?.environment ?? selectEnvironment(definition, chosen, variables);
    const folder = { definition, environment, dir, formats };
    const target = named?.target ?? ownTarget(folder);
    const check = (text: string): Promise<Issue[]> => trialLoad(folder, target, text);
    const edit = { path, value, untyped: false, interpolate, check };
    const isShared = !!named && isInConfigFolder(target.file, folder);
    return editFile({ ...folder, ...edit, target, isShared, mayCreate: !!named });
  });
}
