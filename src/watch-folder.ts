import { realpathSync } from "node:fs";
import path from "node:path";
import { ConfigError } from "../runtime/core/internal.js";
import { DiskReader, isFolder } from "../runtime/disk/disk-reader.js";
import { nextChange, type WatchOptions } from "../runtime/disk/file-watcher.js";
import { errorCode } from "../runtime/disk/read.js";
import { isConfigFile } from "../runtime/formats/parse.js";
import { isSkippedFolder } from "../runtime/layers/file-names.js";

/**
 * Lists the config files in `folder`, and its subfolders with a slash at the end. `disk` records the
 * listing, so that adding or removing one counts as a change.
 */
function observeListing(disk: DiskReader, folder: string): string[] | undefined {
  return disk.list(folder, (name) => {
    if (isFolder(path.join(folder, name))) return isSkippedFolder(name) ? undefined : `${name}/`;
    return isConfigFile(name) ? name : undefined;
  });
}

/** Observes `folder` and each one below it. `seen` guards against symlink cycles. */
function observeListings(disk: DiskReader, folder: string, seen = new Set<string>()): void {
  const names = observeListing(disk, folder);
  if (!names || seen.has(realpathSync(folder))) return;
  seen.add(realpathSync(folder));
  for (const name of names.filter((entry) => entry.endsWith("/")))
    ignoreReadErrors(() => observeListings(disk, path.join(folder, name), seen));
}

/** A failed read is still recorded, and so still watched. The run itself reports the error. */
function ignoreReadErrors(read: () => unknown): void {
  try {
    read();
  } catch (thrown) {
    if (!(thrown instanceof ConfigError) && !errorCode(thrown)) throw thrown;
  }
}

/**
 * Runs `work` now and after every change, one run at a time, until `signal` or the process ends it.
 * `work` must call `onFile` before it reads a file. That way imports from outside the folder are
 * watched too, and an edit during a run leads to another run.
 */
export async function watchFolder(
  dir: string,
  work: (onFile: (file: string) => void) => Promise<void>,
  options: WatchOptions = {},
): Promise<void> {
  while (!options.signal?.aborted) {
    const disk = new DiskReader();
    ignoreReadErrors(() => observeListings(disk, dir));
    await work((name) => {
      const file = path.resolve(dir, name);
      if (name.endsWith("/")) {
        ignoreReadErrors(() => observeListing(disk, file));
        return;
      }
      // The time counts too, since people `touch` a file or save it unchanged to ask for a run.
      ignoreReadErrors(() => disk.modifiedAt(file));
      ignoreReadErrors(() => disk.bytes(file));
      // pnpm changes a package by moving the link to it.
      ignoreReadErrors(() => disk.realPath(file));
    });
    await nextChange(disk.observations, options);
  }
}
