import { FolderEvents, foldersOf } from "./folder-events.js";
import { holdSame, isUntouched, observeAgain, wasSavedSince } from "./observation.js";
import type { FileObservation, FileObservations } from "./observation.js";

/** How long files must stay untouched to count as completely written. */
const REST_MS = 50;
/** For changes that raise no event: network mounts, and links swapped further up the path. */
const POLL_MS = 1000;

/** Remembers what a source read, and tells its watchers once that has changed and come to rest. */
export class FileWatcher {
  /** By what they were read for, since one source may serve several environments and secrets. */
  private readonly reads = new Map<string, FileObservations>();
  private readonly listeners = new Set<() => void>();
  private readonly events = new FolderEvents(() => this.checkSoon());
  /** Changes that were seen once, and may still be under way. */
  private moving: FileObservations = new Map();
  private hasNews = false;
  private check: NodeJS.Timeout | undefined;
  private poll: NodeJS.Timeout | undefined;

  /** While watched, the files as they last were at rest, less those that this process has saved since. */
  atRest(purpose: string): FileObservations | undefined {
    const observations = this.reads.get(purpose);
    return observations && new Map([...observations].filter(([, seen]) => !wasSavedSince(seen)));
  }

  record(purpose: string, observations: FileObservations): void {
    if (!this.listeners.size) return;
    // The read may be a plain load's, and the watchers must still hear of what it found.
    this.hasNews ||= [...(this.reads.get(purpose) ?? [])].some(
      ([key, before]) => !holdSame(before, observations.get(key) ?? before),
    );
    this.reads.set(purpose, observations);
    this.followFolders();
    // A file may have changed before its folder was followed.
    this.checkSoon();
  }

  watch(notify: () => void): () => void {
    const listener = (): void => notify();
    this.listeners.add(listener);
    this.poll ??= setInterval(() => this.checkSoon(), POLL_MS);
    return () => {
      this.listeners.delete(listener);
      if (this.listeners.size) return;
      clearInterval(this.poll);
      clearTimeout(this.check);
      this.poll = this.check = undefined;
      this.moving = new Map();
      this.hasNews = false;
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

  private compare(): void {
    this.followFolders();
    const changed = new Map<string, FileObservation>();
    const present = [...this.reads].map(([purpose, observations]) => {
      const again = [...observations].map(([key, before]) => {
        const now = observeAgain(before);
        if (!holdSame(before, now)) changed.set(key, now);
        return [key, now] as const;
      });
      return [purpose, new Map(again)] as const;
    });
    const isAtRest = [...changed].every(([key, now]) => {
      const before = this.moving.get(key);
      return before && isUntouched(before, now);
    });
    this.moving = isAtRest ? new Map() : changed;
    if (!isAtRest) {
      this.checkSoon();
      return;
    }
    for (const [purpose, observations] of present) this.reads.set(purpose, observations);
    if (!changed.size && !this.hasNews) return;
    this.hasNews = false;
    for (const listener of [...this.listeners]) listener();
  }
}

/** Resolves once any of these files or folders differs from what was observed, and is at rest. */
export async function nextChange(observations: FileObservations): Promise<void> {
  const watcher = new FileWatcher();
  let stop = (): void => undefined;
  await new Promise<void>((resolve) => {
    stop = watcher.watch(resolve);
    watcher.record("", observations);
  });
  stop();
}
