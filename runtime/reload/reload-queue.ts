/** After this long, the next reload may start, so that a read that hangs does not stop them all. */
const SLOW_RELOAD_MS = 5000;
/** The delay before a failed reload is tried again doubles from the first to the longest. */
const FIRST_RETRY_MS = 500;
const LONGEST_RETRY_MS = 30_000;

/** Runs reloads one at a time. Requests that come during one are served together by the next. */
export class ReloadQueue {
  /** Does one reload, and resolves to true if it should be tried again. It never rejects. */
  private readonly reload: () => Promise<boolean>;
  private state: "paused" | "idle" | "busy" | "closed" = "paused";
  /** True if a request has come since the last reload began. */
  private isRequested = false;
  /** Counts the reloads, so that a slow one can tell that a later one has taken over the queue. */
  private turn = 0;
  private retryDelay = FIRST_RETRY_MS;
  /** The one thing that is scheduled: a reload's start, its time limit, or a retry. */
  private timer: NodeJS.Timeout | undefined;

  constructor(reload: () => Promise<boolean>) {
    this.reload = reload;
  }

  request(): void {
    this.isRequested = true;
    if (this.state !== "idle") return;
    this.state = "busy";
    this.turn++;
    // The reload waits a tick: a source may notify from inside its read, or several times in a row.
    this.schedule(0, () => void this.run());
  }

  /** Serves the requests that have waited. A new queue is paused until this is called. */
  resume(): void {
    if (this.state === "closed") return;
    this.state = "idle";
    if (this.isRequested) this.request();
  }

  close(): void {
    this.state = "closed";
    clearTimeout(this.timer);
  }

  private async run(): Promise<void> {
    const { turn } = this;
    this.isRequested = false;
    this.schedule(SLOW_RELOAD_MS, () => this.resume());
    const shouldRetry = await this.reload();
    if (turn !== this.turn || this.state === "closed") return;
    clearTimeout(this.timer);
    if (shouldRetry) {
      this.schedule(this.retryDelay, () => this.request());
      this.retryDelay = Math.min(this.retryDelay * 2, LONGEST_RETRY_MS);
    } else this.retryDelay = FIRST_RETRY_MS;
    this.resume();
  }

  private schedule(delay: number, work: () => void): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(work, delay);
  }
}
