// Keeps saves to one file from losing each other's edits, across processes and within one.
import { mkdir, rename, rm, rmdir, utimes, writeFile } from "node:fs/promises";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { processWideMap } from "./process-state.js";
import { errorCode } from "./read.js";
import { removeAbandoned, tempName } from "./temp-files.js";

const RETRY_MS = 20;
/** Twice the time after which any holder's file counts as abandoned. */
const GIVE_UP_MS = 120_000;

/**
 * The lock is a folder that holds one file, named after its owner. A folder can be renamed onto an
 * empty one but not onto a full one, and removing a dead owner's file cannot free a newer lock.
 */
async function acquire(lock: string, owner: string): Promise<void> {
  const candidate = path.join(path.dirname(lock), owner);
  const deadline = Date.now() + GIVE_UP_MS;
  await mkdir(candidate);
  try {
    for (;;) {
      // The folder and its file are touched at each try, so that neither counts as abandoned.
      await writeFile(path.join(candidate, owner), "");
      await utimes(candidate, new Date(), new Date());
      try {
        await rename(candidate, lock);
        return;
      } catch (thrown) {
        const isTaken = ["ENOTEMPTY", "EEXIST", "EPERM"].includes(errorCode(thrown) ?? "");
        if (!isTaken || Date.now() > deadline) throw thrown;
      }
      await removeAbandoned(lock);
      await rmdir(lock).catch(() => sleep(RETRY_MS * (0.5 + Math.random())));
    }
  } finally {
    await rm(candidate, { recursive: true, force: true });
  }
}

/** Lets one process at a time read, change and write `file`, so that no edit is lost. */
export async function withLock<T>(file: string, work: () => Promise<T>): Promise<T> {
  const lock = path.join(path.dirname(file), `.${path.basename(file)}.lock`);
  const owner = tempName();
  await acquire(lock, owner);
  try {
    return await work();
  } finally {
    await rm(path.join(lock, owner), { force: true });
    // Removing the folder fails if the next owner has the lock already.
    await rmdir(lock).catch(() => undefined);
  }
}

/** The last save that was asked for at each place, while it is under way. */
const latest = /* @__PURE__ */ processWideMap<Promise<unknown>>("saveQueues");

/**
 * Runs this process's saves to one file or folder in the order of their calls.
 * A file lock does not keep the order of calls, so saves also queue in memory.
 */
export function inTurn<T>(location: string, save: () => Promise<T>): Promise<T> {
  const place = path.resolve(location);
  const result = (latest.get(place) ?? Promise.resolve()).then(save);
  const leaveQueue = (): void => {
    if (latest.get(place) === ended) latest.delete(place);
  };
  const ended: Promise<unknown> = result.then(leaveQueue, leaveQueue);
  latest.set(place, ended);
  return result;
}
