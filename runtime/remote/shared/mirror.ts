import { isDeepStrictEqual } from "node:util";
import { isTransient, StoreFailure, toConfigError } from "./failure.js";
import { backoff, createRetry, pause, withDeadline, type Policy } from "./policy.js";
import type { Store, StoreState } from "./store.js";

/** Called with nothing when the store has changed, and with an error when it cannot be followed. */
export type Notify = (error?: unknown) => void;

export interface Reading extends Pick<StoreState, "content" | "absence"> {
  /** Why the content is out of date or missing. */
  failure?: unknown;
}

/** A read of the store that is under way. */
interface PendingRead {
  result: Promise<StoreState>;
  controller: AbortController;
  /** True if a load waits for it. The load then reports a failure, so the watcher need not. */
  isForLoad: boolean;
}

/** A watcher reads at once for this many changes in a row, and then every `READ_EVERY_MS`. */
const BURST = 10;
const READ_EVERY_MS = 500;
const LONGEST_RETRY_AFTER_MS = 300_000;
/** The longest pause between tries when the content is about to expire, or has. */
const URGENT_RETRY_MS = 5000;

/**
 * A copy of one store's content. While it has subscribers, it follows the store and serves loads
 * from the copy, so that an outage fails no reload. Without any, each load reads the store.
 */
export class Mirror {
  /** True from a read that failed, or met trouble, until one that went well. */
  isDown = false;
  private readonly store: Store;
  private readonly policy: Policy;
  private readonly listeners = new Set<Notify>();
  /** What the last successful read found. */
  private state: StoreState | undefined;
  private pending: PendingRead | undefined;
  /** Ends the watch. It is set while there are subscribers. */
  private watch: AbortController | undefined;
  /** How the last read ended. It is set only during a watch, once its first read is over. */
  private lastOutcome: { failure?: unknown } | undefined;
  /** False until the first load, before which a change is news to nobody. */
  private hasServedLoad = false;

  constructor(store: Store, policy: Policy) {
    this.store = store;
    this.policy = policy;
  }

  /** The content for a load. It rejects if the store fails and there is no copy to serve. */
  async read(): Promise<Reading> {
    try {
      if (!this.lastOutcome || this.policy.signal?.aborted || this.timeToExpiry() <= 0) {
        const pending = this.startRead();
        pending.isForLoad = true;
        return await pending.result;
      }
      if (!this.state) throw this.lastOutcome.failure;
      return { ...this.state, failure: this.lastOutcome.failure };
    } finally {
      this.hasServedLoad = true;
    }
  }

  /** The first subscriber starts the watch. */
  subscribe(notify: Notify): void {
    this.listeners.add(notify);
    if (this.watch) return;
    this.watch = new AbortController();
    void this.follow(this.withAppSignal(this.watch.signal));
  }

  /** The last subscriber ends the watch, and cancels a pending read that no load waits for. */
  unsubscribe(notify: Notify): void {
    const wasSubscribed = this.listeners.delete(notify);
    if (!wasSubscribed || this.listeners.size) return;
    this.watch?.abort();
    this.watch = this.lastOutcome = undefined;
    if (this.pending?.isForLoad) return;
    this.pending?.controller.abort();
    this.pending = undefined;
  }

  /**
   * Reads, waits for a change since that read, and reads again, until `signal` aborts. No state is
   * built from events, so a missed event, compacted history or a restored backup needs no repair.
   */
  private async follow(signal: AbortSignal): Promise<void> {
    const { interval, timeout } = this.policy;
    const nextDelay = rateLimiter(Math.min(READ_EVERY_MS, interval));
    let failures = 0;

    const report = (thrown: unknown): void => {
      if (!signal.aborted) this.notifyAll(toConfigError(thrown));
    };
    const refresh = (): Promise<StoreState> => {
      const pending = this.startRead();
      return pending.result.catch((thrown: unknown) => {
        if (!pending.isForLoad) report(thrown);
        throw thrown;
      });
    };
    const waitForChange = async (since: StoreState): Promise<void> => {
      const start = performance.now();
      // Even a store that announces its changes is read once in each interval, since a silent
      // connection may mean a frozen server. The random part spreads the reads of a fleet.
      const untilRefresh = (since.refreshAt ?? Infinity) - Date.now();
      const limit = Math.min(interval * (0.9 + Math.random() / 10), Math.max(untilRefresh, 0));
      const wait = this.store.waitForChange?.bind(this.store, since);
      try {
        await (wait ? withDeadline(limit, signal, wait, () => undefined) : pause(limit, signal));
      } catch (thrown) {
        // Proxies cut idle connections and members restart, so only a second break in a row is
        // reported. A connection that lasted longer than `timeout` starts the count again.
        if (isTransient(thrown) && performance.now() - start > timeout) failures = 0;
        if (failures > 0 || !isTransient(thrown)) report(thrown);
        throw thrown;
      }
    };

    while (!signal.aborted) {
      let delay: number;
      try {
        const state = await refresh();
        if (state.trouble) report(state.trouble);
        await waitForChange(state);
        failures = 0;
        delay = nextDelay();
      } catch (thrown) {
        failures++;
        const { retryAfter = 0 } = thrown instanceof StoreFailure ? thrown.details : {};
        // Content that expires gets several more tries before it does, however long the interval is.
        const longest = Math.min(interval, Math.max(this.timeToExpiry() / 4, URGENT_RETRY_MS));
        delay = Math.min(retryAfter, LONGEST_RETRY_AFTER_MS) + backoff(failures, longest);
      }
      if (delay > 0) await pause(delay, signal);
    }
  }

  private timeToExpiry(): number {
    return (this.state?.expiresAt ?? Infinity) - Date.now();
  }

  /** Starts a read, or joins the pending one, so that a slow reply never replaces a newer one. */
  private startRead(): PendingRead {
    if (this.pending) return this.pending;
    const controller = new AbortController();
    const retry = createRetry(this.policy, this.store.place, this.withAppSignal(controller.signal));
    const read = (): Promise<StoreState> => this.store.read(retry, this.state);
    const result = this.store.prepare?.().then(read) ?? read();
    // The outcome of a cancelled read is dropped: a later watch may have begun its own.
    result.then(
      (state) => controller.signal.aborted || this.accept(state),
      (failure: unknown) => controller.signal.aborted || this.finishRead({ failure }),
    );
    this.pending = { result, controller, isForLoad: false };
    return this.pending;
  }

  /** Keeps what a read found. The end of an outage is news too: a reload clears its warning. */
  private accept(state: StoreState): void {
    const hasChanged = !this.state || !isDeepStrictEqual(this.state.content, state.content);
    const hasRecovered = this.isDown && !state.trouble;
    this.state = state;
    this.finishRead({});
    if ((hasChanged || hasRecovered) && this.hasServedLoad) this.notifyAll();
  }

  private finishRead(outcome: { failure?: unknown }): void {
    this.pending = undefined;
    this.isDown = (outcome.failure ?? this.state?.trouble) !== undefined;
    if (this.watch) this.lastOutcome = outcome;
  }

  private notifyAll(error?: unknown): void {
    for (const notify of [...this.listeners]) notify(error);
  }

  /** A signal that also aborts when the app's `signal` option does. */
  private withAppSignal(signal: AbortSignal): AbortSignal {
    return this.policy.signal ? AbortSignal.any([signal, this.policy.signal]) : signal;
  }
}

/**
 * A function that gives the delay before each read, as a leaky bucket does: zero or less for the
 * first `BURST` reads in quick succession, and then enough to keep them `every` milliseconds apart.
 */
function rateLimiter(every: number): () => number {
  let emptyAt = 0;
  return () => {
    const now = performance.now();
    emptyAt = Math.max(emptyAt, now) + every;
    return emptyAt - now - BURST * every;
  };
}
