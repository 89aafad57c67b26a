import { statSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";

/** File times may be this coarse, so a younger file can change again and keep its stamp. */
const CLOCK_GRAIN_MS = 2000;

/** What a file or folder held when it was looked at. */
export interface FileObservation {
  readonly path: string;
  readonly isFolder: boolean;
  readonly look: () => unknown;
  /** What `look` gave or threw. */
  readonly outcome: { value: unknown } | { thrown: unknown };
  readonly stamp: string;
  /** Whether the same stamp proves the same content. */
  readonly isConclusive: boolean;
}

function stampOf(path: string): Pick<FileObservation, "stamp" | "isConclusive"> {
  try {
    const stats = statSync(path, { bigint: true });
    // A pipe gives its content only once.
    if (!stats.isFile() && !stats.isDirectory()) return { stamp: "pipe", isConclusive: true };
    return {
      stamp: [stats.dev, stats.ino, stats.size, stats.mtimeNs, stats.ctimeNs].join(),
      isConclusive: Date.now() - Number(stats.ctimeMs) > CLOCK_GRAIN_MS,
    };
  } catch (thrown) {
    return { stamp: String((thrown as NodeJS.ErrnoException).code), isConclusive: true };
  }
}

export function observe(
  target: Pick<FileObservation, "path" | "isFolder" | "look">,
): FileObservation {
  const stamp = stampOf(target.path);
  try {
    return { ...target, ...stamp, outcome: { value: target.look() } };
  } catch (thrown) {
    // The fault may pass, as when the process is out of descriptors.
    const isConclusive = stamp.stamp === "pipe";
    return { ...target, ...stamp, isConclusive, outcome: { thrown } };
  }
}

/** The present state of what was seen before. It reads again only if the stamp leaves doubt. */
export function observeAgain(seen: FileObservation): FileObservation {
  return seen.isConclusive && stampOf(seen.path).stamp === seen.stamp ? seen : observe(seen);
}

/** The stamp of each file that this process last saved. Such a file is whole, and needs no rest. */
const saves = new Map<string, string>();

export function noteSave(path: string): void {
  saves.set(path, stampOf(path).stamp);
}

export function wasSavedSince(seen: FileObservation): boolean {
  if (!saves.size) return false;
  const { stamp } = stampOf(seen.path);
  return stamp !== seen.stamp && [...saves.values()].includes(stamp);
}

export function holdSame(
  { outcome: a }: FileObservation,
  { outcome: b }: FileObservation,
): boolean {
  if ("thrown" in a) return "thrown" in b && String(a.thrown) === String(b.thrown);
  return "value" in b && isDeepStrictEqual(a.value, b.value);
}

/** Stricter than `holdSame`: a file that was written again with the same bytes is not at rest. */
export function isUntouched(before: FileObservation, after: FileObservation): boolean {
  return holdSame(before, after) && (before.isFolder || before.stamp === after.stamp);
}

/** By what was asked for. */
export type FileObservations = ReadonlyMap<string, FileObservation>;
