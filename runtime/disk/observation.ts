// What a file held when it was read, and a cheap way to tell whether it still does.
import { statSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { processWideMap } from "./process-state.js";
import { errorCode } from "./read.js";

/** File times may be this coarse, so a younger file can change again and keep its stamp. */
const CLOCK_GRAIN_MS = 2000;

/** What a file or folder held when it was looked at. */
export interface FileObservation {
  readonly path: string;
  readonly isFolder: boolean;
  readonly read: () => unknown;
  /** What `read` gave or threw. */
  readonly outcome: { value: unknown } | { thrown: unknown };
  /** Its inode, size and times, or the code of the error that hides them. */
  readonly stamp: string;
  /** Whether an unchanged stamp proves that the content is unchanged too. */
  readonly isStampReliable: boolean;
}

function stampOf(path: string): Pick<FileObservation, "stamp" | "isStampReliable"> {
  try {
    const stats = statSync(path, { bigint: true });
    // A pipe gives its content only once, so it must never be read again.
    if (!stats.isFile() && !stats.isDirectory()) return { stamp: "pipe", isStampReliable: true };
    return {
      stamp: [stats.dev, stats.ino, stats.size, stats.mtimeNs, stats.ctimeNs].join(),
      isStampReliable: Date.now() - Number(stats.ctimeMs) > CLOCK_GRAIN_MS,
    };
  } catch (thrown) {
    return { stamp: String(errorCode(thrown)), isStampReliable: true };
  }
}

export function isPipe({ stamp }: Pick<FileObservation, "stamp">): boolean {
  return stamp === "pipe";
}

export function observe(
  target: Pick<FileObservation, "path" | "isFolder" | "read">,
): FileObservation {
  const stamp = stampOf(target.path);
  try {
    return { ...target, ...stamp, outcome: { value: target.read() } };
  } catch (thrown) {
    // The error may pass, as when the process is out of descriptors, so the next check reads again.
    const isStampReliable = isPipe(stamp);
    return { ...target, ...stamp, isStampReliable, outcome: { thrown } };
  }
}

/** The present state of what was seen before. It reads again only if the stamp leaves doubt. */
export function observeAgain(seen: FileObservation): FileObservation {
  return seen.isStampReliable && stampOf(seen.path).stamp === seen.stamp ? seen : observe(seen);
}

/**
 * The stamp of each file that this process last saved. Such a file is complete, so a reload need
 * not wait for it to settle.
 */
const saves = /* @__PURE__ */ processWideMap<string>("saves");

export function noteSave(path: string): void {
  saves.set(path, stampOf(path).stamp);
}

export function wasSavedSince(seen: FileObservation): boolean {
  if (!saves.size) return false;
  const { stamp } = stampOf(seen.path);
  return stamp !== seen.stamp && [...saves.values()].includes(stamp);
}

export function haveSameContent(
  { outcome: a }: FileObservation,
  { outcome: b }: FileObservation,
): boolean {
  if ("thrown" in a) return "thrown" in b && String(a.thrown) === String(b.thrown);
  return "value" in b && isDeepStrictEqual(a.value, b.value);
}

/**
 * Stricter than `haveSameContent`: a file that was written again with the same bytes may still be
 * changing.
 */
export function isUntouched(before: FileObservation, after: FileObservation): boolean {
  return haveSameContent(before, after) && (before.isFolder || before.stamp === after.stamp);
}

/** Keyed by the path, and by what it was read for. */
export type FileObservations = ReadonlyMap<string, FileObservation>;
