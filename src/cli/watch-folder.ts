import { realpathSync } from "node:fs";
import path from "node:path";
import { isSkippedFolder } from "../../generator/discover/names.js";
import { ConfigError } from "../../runtime/core/internal.js";
import { DiskReader, isFolder } from "../../runtime/disk/disk-reader.js";
import { nextChange } from "../../runtime/disk/file-watcher.js";
import { errorCode } from "../../runtime/disk/read.js";
import { isConfigFile } from "../../runtime/formats/parse.js";

/** Has `disk` list the config files in `folder` and below it, so that one that comes or goes is a change. */
function observeListings(disk: DiskReader, folder: string, seen = new Set<string>()): void {
  const pick = (name: string): string | undefined => {
    if (isFolder(path.join(folder, name))) return isSkippedFolder(name) ? undefined : `${name}/`;
    return isConfigFile(name) ? name : undefined;
  };
  const names = disk.list(folder, pick);
  // A symlink may lead back to a folder above it.
  if (!names || seen.has(realpathSync(folder))) return;
  seen.add(realpathSync(folder));
  for (const name of names.filter((each) => each.endsWith("/")))
    quietly(() => observeListings(disk, path.join(folder, name), seen));
}

/** What cannot be read is still observed, and the run itself reports the error. */
function quietly(read: () => unknown): void {
  try {
    read();
  } catch (thrown) {
    if (!(thrown instanceof ConfigError) && !errorCode(thrown)) throw thrown;
  }
}

/**
 * Runs `work` now and after every change, one run at a time, until the process ends.
 * `work` names each file before it reads it, so imports from outside the folder are followed too,
 * and an edit during a run leads to another run.
 */
export async function watchFolder(
  dir: string,
  work: (onFile: (file: string) => void) => Promise<void>,
): Promise<never> {
  for (;;) {
    const disk = new DiskReader();
    quietly(() => observeListings(disk, dir));
    await work((file) => quietly(() => disk.bytes(path.resolve(dir, file))));
    await nextChange(disk.observations);
  }
}
