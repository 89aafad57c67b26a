import {
  ConfigError,
  describeIssue,
  diff,
  equal,
  issuesOf,
  loadAsync,
  messageOf,
  warning,
  type Definition,
  type Issue,
  type Key,
  type LoadedConfig,
  type LoadOptions,
  type Source,
  type StopWatching,
  type Types,
} from "../core/internal.js";
import { ReloadQueue } from "./reload-queue.js";

export interface WatchOptions<T extends Types = Types> extends LoadOptions<T> {
  /** Called once for each reload that changes a value, with the paths of those that did. */
  onChange?:
    | ((config: LoadedConfig<T>, previous: LoadedConfig<T>, changed: string[]) => unknown)
    | undefined;
  /** Gets a failed reload's `ConfigError`, or what a listener threw. `console.error` by default. */
  onError?: ((error: Error) => unknown) | undefined;
}

export interface LiveConfig<T extends Types = Types> {
  /** The last config that passed every check. */
  readonly current: LoadedConfig<T>;
  /** Follows one value or table. The result stops that. */
  subscribe<P extends keyof T["paths"]>(
    this: void,
    key: Key<P>,
    listener: (value: T["paths"][P], previous: T["paths"][P]) => unknown,
  ): () => void;
  /** Stops every source and listener. `current` stays readable. */
  close(this: void): Promise<void>;
}

type Listener<T extends Types> = NonNullable<WatchOptions<T>["onChange"]>;

/** Calls a user's function, whose failure, at once or later, must not reach the caller. */
function guard(work: () => unknown, onFailure: (thrown: unknown) => void): void {
  new Promise((resolve) => resolve(work())).catch(onFailure);
}

function log(thrown: unknown): void {
  console.error(`confold: ${messageOf(thrown)}`);
}

class Watcher<T extends Types> {
  current!: LoadedConfig<T>;
  readonly listeners = new Set<Listener<T>>();
  private readonly definition: Definition<T>;
  private readonly options: WatchOptions<T>;
  private readonly queue = new ReloadQueue(() => this.reload());
  private readonly stops: StopWatching[] = [];
  private started = 0;
  private finished = 0;
  private closing: Promise<void> | undefined;

  constructor(definition: Definition<T>, options: WatchOptions<T>) {
    this.definition = definition;
    this.options = options;
    if (options.onChange) this.listeners.add(options.onChange);
  }

  /** Subscribes before the first read, so that no change falls between the two. */
  async start(): Promise<void> {
    try {
      const { sources = [], secrets = [] } = this.options;
      const stores = ([secrets].flat() as unknown[]).filter(isWatchable);
      for (const source of new Set([...sources, ...stores])) await this.follow(source);
      if (![...sources, ...stores].some(isWatchable)) {
        const hint = "To follow the config folder, pass sources: [files()].";
        (this.options.onWarning ?? warn)(
          warning("usage", "No source can be watched, so nothing will reload.", { hint }),
        );
      }
      this.current = await loadAsync(this.definition, this.options);
    } catch (thrown) {
      await this.close();
      throw thrown;
    }
    this.queue.resume();
  }

  close(): Promise<void> {
    this.queue.close();
    this.listeners.clear();
    const stopping = this.stops.splice(0).map(async (stop) => stop());
    this.closing ??= Promise.allSettled(stopping).then((results) => {
      for (const result of results) if (result.status === "rejected") this.report(result.reason);
    });
    return this.closing;
  }

  private async follow(source: Source): Promise<void> {
    const failure = (thrown: unknown): ConfigError =>
      new ConfigError(issuesOf(thrown, source.name));
    try {
      const stop = await source.watch?.((trouble) => {
        if (trouble === undefined || trouble === null) this.queue.request();
        else if (!this.closing) this.report(failure(trouble));
      });
      if (typeof stop === "function") this.stops.push(stop);
    } catch (thrown) {
      throw failure(thrown);
    }
  }

  private async reload(): Promise<boolean> {
    const turn = ++this.started;
    const isLatest = (): boolean => {
      this.finished = Math.max(this.finished, turn);
      return this.finished === turn && !this.closing;
    };
    try {
      const config = await loadAsync(this.definition, this.reloadOptions());
      if (isLatest()) this.swap(config);
      return false;
    } catch (thrown) {
      if (isLatest()) this.report(thrown);
      // A source that was down does not say when it is back.
      return thrown instanceof ConfigError && thrown.issues.some(isSourceFailure);
    }
  }

  private reloadOptions(): LoadOptions<T> {
    const { onLoad, onWarning = warn } = this.options;
    const known = new Set(this.current.warnings.map(describeIssue));
    return {
      ...this.options,
      environment: this.current.environment,
      onLoad: onLoad && ((report) => this.call(() => onLoad(report))),
      onWarning: (issue) => {
        if (!known.has(describeIssue(issue))) this.call(() => onWarning(issue));
      },
    };
  }

  private swap(config: LoadedConfig<T>): void {
    const previous = this.current;
    const changed = diff(previous, config).map(({ key }) => key);
    this.current = config;
    for (const listener of changed.length ? [...this.listeners] : []) {
      if (this.listeners.has(listener)) this.call(() => listener(config, previous, [...changed]));
    }
  }

  private call(work: () => unknown): void {
    guard(work, (thrown) => this.report(thrown));
  }

  private report(thrown: unknown): void {
    const { onError = log } = this.options;
    guard(() => onError(thrown instanceof Error ? thrown : new Error(messageOf(thrown))), log);
  }
}

function isWatchable(store: unknown): store is Source {
  return typeof (store as Partial<Source>).watch === "function";
}

function isSourceFailure({ code }: Issue): boolean {
  return code === "source-failed";
}

function warn(issue: Issue): void {
  console.warn(`confold: ${describeIssue(issue)}`);
}

/** Loads the config, and again whenever one of its sources changes. The first load must succeed. */
export async function watch<T extends Types>(
  definition: Definition<T>,
  options: WatchOptions<T> = {},
): Promise<LiveConfig<T>> {
  const watcher = new Watcher(definition, options);
  await watcher.start();
  return {
    get current() {
      return watcher.current;
    },
    subscribe(key, listener) {
      // Throws for a key that does not exist.
      watcher.current.get(key);
      const follow: Listener<T> = (config, previous) => {
        const [value, before] = [config.get(key), previous.get(key)];
        return equal(value, before) ? undefined : listener(value, before);
      };
      watcher.listeners.add(follow);
      return () => void watcher.listeners.delete(follow);
    },
    close: () => watcher.close(),
  };
}
