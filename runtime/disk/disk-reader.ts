import { readdirSync, realpathSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { configError } from "../core/internal.js";
import { haveSameContent, isPipe, observe, observeAgain } from "./observation.js";
import type { FileObservation, FileObservations } from "./observation.js";
import { realPathOf } from "./paths.js";
import { errorCode, readBytes } from "./read.js";

function meansAbsent(thrown: unknown): boolean {
  return errorCode(thrown) === "ENOENT" || errorCode(thrown) === "ENOTDIR";
}

/** A file behind a folder that may not be entered is not absent, and must not be passed over. */
function isAbsent(path: string): boolean {
  try {
    statSync(path);
    return false;
  } catch (thrown) {
    return meansAbsent(thrown);
  }
}

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

function namesIn(folder: string): string[] | undefined {
  try {
    return readdirSync(folder).sort();
  } catch (thrown) {
    if (meansAbsent(thrown)) return undefined;
    const message = `The folder cannot be read (${String(errorCode(thrown))}).`;
    const hint = "Give this user read access to it.";
    throw configError("unreadable-file", message, { file: folder, hint });
  }
}

/**
 * The disk as one read of a source sees it. It keeps an observation of every file and folder that
 * it was asked for, found or not, so that a watcher can tell when one changes.
 */
export class DiskReader {
  readonly observations = new Map<string, FileObservation>();
  /** The absolute paths that were given to `pretend`. No listing shows them unless they exist. */
  readonly pretended: string[] = [];
  private readonly known: FileObservations | undefined;
  private readonly pipes: Map<string, FileObservation> | undefined;
  private hasReadDisk = false;

  /** The files in `known` are not read again, nor those in `pipes`, to which it adds its own. */
  constructor(known?: FileObservations, pipes?: Map<string, FileObservation>) {
    this.pipes = pipes;
    this.known = known;
  }

  /** Undefined if there is no such file. Issues call it `name`. */
  bytes(file: string, name = file): Uint8Array | undefined {
    return this.readOnce(file, false, (path) =>
      isAbsent(path) ? undefined : readBytes(path, name),
    );
  }

  /** Like `bytes`, where a folder of that name counts as no file. */
  optionalBytes(file: string): Uint8Array | undefined {
    return this.readOnce(file, false, (path) =>
      isAbsent(path) || isFolder(path) ? undefined : readBytes(path, file),
    );
  }

  /** Like `bytes`, for a file that must exist. */
  requiredBytes(file: string, hint: string): Uint8Array {
    const bytes = this.bytes(file);
    if (bytes) return bytes;
    throw configError("unreadable-file", "The file does not exist.", { file, hint });
  }

  /**
   * The names that `pick` makes of a folder's entries; undefined if there is no such folder.
   * Another `pick` for the same folder needs another `purpose`.
   */
  list(
    folder: string,
    pick: (name: string) => string | undefined,
    purpose = "",
  ): string[] | undefined {
    const read = (path: string): string[] | undefined =>
      namesIn(path)?.flatMap((name) => pick(name) ?? []);
    return this.readOnce(folder, true, read, purpose);
  }

  /** When a file was last written. Once it is asked for, even a `touch` counts as a change. */
  modifiedAt(file: string): number {
    return this.readOnce(file, false, (path) => statSync(path).mtimeMs, "time");
  }

  /** Where a file really is. Once it is asked for, a link that is moved counts as a change. */
  realPath(file: string): string {
    return this.readOnce(file, false, (path) => realpathSync(path), "real path");
  }

  /** Makes `file` read as `content`, to try an edit before it is written. */
  pretend(file: string, content: Uint8Array): void {
    this.pretended.push(resolve(file));
    this.readOnce(file, false, () => content);
    this.readOnce(file, false, realPathOf, "real path");
  }

  /**
   * Whether everything is still as it was read, so that no file changed between two of the reads.
   */
  isConsistent(): boolean {
    const all = [...this.observations.values()];
    return !this.hasReadDisk || all.every((seen) => haveSameContent(seen, observeAgain(seen)));
  }

  private readOnce<T>(
    location: string,
    isFolder: boolean,
    read: (path: string) => T,
    purpose = "",
  ): T {
    const path = resolve(location);
    const key = `${isFolder ? "folder" : "file"} ${path}\0${purpose}`;
    let seen = this.observations.get(key) ?? this.known?.get(key) ?? this.pipes?.get(key);
    if (!seen) {
      this.hasReadDisk = true;
      seen = observe({ path, isFolder, read: () => read(path) });
      if (isPipe(seen)) this.pipes?.set(key, seen);
    }
    this.observations.set(key, seen);
    if ("thrown" in seen.outcome) throw seen.outcome.thrown;
    return seen.outcome.value as T;
  }
}
