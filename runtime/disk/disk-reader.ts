import { readdirSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { configError } from "../core/internal.js";
import { holdSame, observe, observeAgain } from "./observation.js";
import type { FileObservation, FileObservations } from "./observation.js";
import { readBytes } from "./read.js";

function isAbsence(thrown: unknown): boolean {
  return /^(ENOENT|ENOTDIR)$/.test((thrown as NodeJS.ErrnoException).code ?? "");
}

/** A file behind a folder that may not be entered is not absent, and must not be passed over. */
function isAbsent(path: string): boolean {
  try {
    statSync(path);
    return false;
  } catch (thrown) {
    return isAbsence(thrown);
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
    if (isAbsence(thrown)) return undefined;
    const message = `The folder cannot be read (${String((thrown as NodeJS.ErrnoException).code)}).`;
    const hint = "Give this user read access to it.";
    throw configError("unreadable-file", message, { file: folder, hint });
  }
}

/** One read's view of the disk. It notes all that it was asked for, found or not. */
export class DiskReader {
  readonly observations = new Map<string, FileObservation>();
  private readonly known: FileObservations | undefined;
  private hasLooked = false;

  /** What `known` holds is not read again. */
  constructor(known?: FileObservations) {
    this.known = known;
  }

  /** Undefined if there is no such file. Issues call it `name`. */
  bytes(file: string, name = file): Uint8Array | undefined {
    return this.see(file, false, (path) => (isAbsent(path) ? undefined : readBytes(path, name)));
  }

  /** Like `bytes`, where a folder of that name counts as no file. */
  optionalBytes(file: string): Uint8Array | undefined {
    return this.see(file, false, (path) =>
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
    const look = (path: string): string[] | undefined =>
      namesIn(path)?.flatMap((name) => pick(name) ?? []);
    return this.see(folder, true, look, purpose);
  }

  /** Makes `file` read as `content`, to try an edit before it is written. */
  pretend(file: string, content: Uint8Array): void {
    this.see(file, false, () => content);
  }

  /** Whether all that was read stood on the disk at one moment. */
  isConsistent(): boolean {
    const all = [...this.observations.values()];
    return !this.hasLooked || all.every((seen) => holdSame(seen, observeAgain(seen)));
  }

  private see<T>(location: string, isFolder: boolean, look: (path: string) => T, purpose = ""): T {
    const path = resolve(location);
    const key = `${isFolder ? "folder" : "file"} ${path}\0${purpose}`;
    let seen = this.observations.get(key) ?? this.known?.get(key);
    if (!seen) {
      this.hasLooked = true;
      seen = observe({ path, isFolder, look: () => look(path) });
    }
    this.observations.set(key, seen);
    if ("thrown" in seen.outcome) throw seen.outcome.thrown;
    return seen.outcome.value as T;
  }
}
