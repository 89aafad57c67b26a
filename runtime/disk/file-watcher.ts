import { FolderEvents, foldersOf } from "./folder-events.js";
import { haveSameContent, isUntouched, observeAgain, wasSavedSince } from "./observation.js";
import type { FileObservation, FileObservations } from "./observation.js";

/** How long files must stay untouched to count as completely written. */
const REST_MS = 50;
/** For changes that raise no event: network mounts, and links swapped further up the path. */
const POLL_MS = 1000;

/**
 * The one watcher, for sources and for `generate --watch`. It remembers what was read, and tells
 * its listeners once that has changed and stayed untouched for a moment, so that none reads a
 * half-written file.
 */
export class FileWatcher {
  /**
   * The observations of each read, by its purpose: one source may serve several environments and
   * secrets.
   */
  private readonly reads = new Map<string, FileObservations>();
  private readonly listeners = new Set<() => void>();
  private readonly persistent: boolean;
  private readonly events: FolderEvents;
  /** Changes that were seen once, and may still be under way. */
  private unsettled: FileObservations = new Map();
  private hasUnreportedChange = false;
  private check: NodeJS.Timeout | undefined;
  private poll: NodeJS.Timeout | undefined;

  /** With `persistent`, watching keeps the process running. */
  constructor(persistent = true) {
    this.persistent = persistent;
    this.events = new FolderEvents(() => this.checkSoon(), persistent);
  }

  /**
   * The files as they were when they last settled, less those that this process has saved since.
   */
  atRest(purpose: string): FileObservations | undefined {
    const observations = this.reads.get(purpose);
    return observations && new Map([...observations].filter(([, seen]) => !wasSavedSince(seen)));
  }

  /** Keeps what a read saw, while anyone listens. */
  record(purpose: string, observations: FileObservations): void {
    if (!this.listeners.size) return;
    // A plain `load` of the same source may see a change first, and the listeners must still hear
    // of it.
    this.hasUnreportedChange ||= [...(this.reads.get(purpose) ?? [])].some(
      ([key, before]) => !haveSameContent(before, observations.get(key) ?? before),
    );
    this.reads.set(purpose, observations);
    this.followFolders();
    // A file may have changed before its folder was followed.
    this.checkSoon();
  }

  watch(notify: () => void): () => void {
    // A wrapper, so that one function can be added twice and removed apart.
    const listener = (): void => notify();
    this.listeners.add(listener);
    this.poll ??= setInterval(() => this.checkSoon(), POLL_MS);
    if (!this.persistent) this.poll.unref();
    return () => {
      this.listeners.delete(listener);
      if (this.listeners.size) return;
      clearInterval(this.poll);
      clearTimeout(this.check);
      this.poll = this.check = undefined;
      this.unsettled = new Map();
      this.hasUnreportedChange = false;
      this.reads.clear();
      this.events.follow([]);
    };
  }

  private followFolders(): void {
    const all = [...this.reads.values()].flatMap((observations) => [...observations.values()]);
    this.events.follow(all.flatMap(({ path, isFolder }) => (isFolder ? path : foldersOf(path))));
  }

  private checkSoon(): void {
    this.check ??= setTimeout(() => {
      this.check = undefined;
      this.compare();
    }, REST_MS);
  }

  /** Looks at every file again. A change counts once two looks in a row find it the same. */
  private compare(): void {
    this.followFolders();
    const changed = new Map<string, FileObservation>();
    const present = [...this.reads].map(([purpose, observations]) => {
      const again = [...observations].map(([key, before]) => {
        const now = observeAgain(before);
        if (!haveSameContent(before, now)) changed.set(key, now);
        return [key, now] as const;
      });
      return [purpose, new Map(again)] as const;
    });
    const isAtRest = [...changed].every(([key, now]) => {
      const before = this.unsettled.get(key);
      return before && isUntouched(before, now);
    });
    this.unsettled = isAtRest ? new Map() : changed;
    if (!isAtRest) {
      this.checkSoon();
      return;
    }
    for (const [purpose, observations] of present) this.reads.set(purpose, observations);
    if (!changed.size && !this.hasUnreportedChange) return;
    this.hasUnreportedChange = false;
    for (const listener of [...this.listeners]) listener();
  }
}

export interface WatchOptions {
  /** Ends the watch. */
  signal?: AbortSignal | undefined;
  /** False for a watch inside another tool's process, which it must not keep from ending. */
  persistent?: boolean | undefined;
}

/** Resolves once any of these files or folders differs from what was observed, and is at rest. */
export async function nextChange(
  observations: FileObservations,
  { signal, persistent }: WatchOptions = {},
): Promise<void> {
  if (signal?.aborted) return;
  const watcher = new FileWatcher(persistent);
  await new Promise<void>((resolve) => {
    const finish = (): void => {
      stop();
      signal?.removeEventListener("abort", finish);
      resolve();
    };
    const stop = watcher.watch(finish);
    signal?.addEventListener("abort", finish);
    watcher.record("", observations);
  });
}
