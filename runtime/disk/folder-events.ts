import { realpathSync, statSync, watch, type FSWatcher } from "node:fs";
import path from "node:path";

/**
 * The nearest folder that exists. Its identity includes the inode, since a folder that is made anew
 * needs a new watcher.
 */
function identify(folder: string): [identity: string, real: string] | undefined {
  try {
    const real = realpathSync(folder);
    const { ino, birthtimeMs } = statSync(real);
    return [`${ino} ${birthtimeMs} ${real}`, real];
  } catch {
    return path.dirname(folder) === folder ? undefined : identify(path.dirname(folder));
  }
}

/** The folders where a change to `file` shows: its own, and that of the file it links to. */
export function foldersOf(file: string): string[] {
  try {
    return [path.dirname(file), path.dirname(realpathSync(file))];
  } catch {
    return [path.dirname(file)];
  }
}

/**
 * Says when anything happens in some folders. It watches folders because a watcher on a file stays
 * with the old file after a rename or a swapped symlink. A poll backs the events up, so a failure
 * to watch is no error.
 */
export class FolderEvents {
  private readonly watchers = new Map<string, FSWatcher>();
  private readonly onEvent: () => void;
  private readonly persistent: boolean;

  /** With `persistent`, watching keeps the process running. */
  constructor(onEvent: () => void, persistent: boolean) {
    this.onEvent = onEvent;
    this.persistent = persistent;
  }

  /** Follows these folders, and no others. */
  follow(folders: readonly string[]): void {
    const wanted = new Map([...new Set(folders)].map(identify).filter((each) => !!each));
    for (const identity of this.watchers.keys()) if (!wanted.has(identity)) this.drop(identity);
    for (const [identity, folder] of wanted) {
      if (this.watchers.has(identity)) continue;
      try {
        const watcher = watch(folder, { persistent: this.persistent }, this.onEvent);
        watcher.on("error", () => this.drop(identity));
        this.watchers.set(identity, watcher);
      } catch {
        continue;
      }
    }
  }

  private drop(identity: string): void {
    this.watchers.get(identity)?.close();
    this.watchers.delete(identity);
  }
}
