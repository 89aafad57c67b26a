import {
  ConfigError,
  describeIssue,
  diff,
  equal,
  issuesOf,
  loadAsync,
  messageOf,
  once,
  own,
  warning,
  type Comparable,
  type Definition,
  type Issue,
  type Key,
  type LoadedConfig,
  type LoadOptions,
  type Source,
  type StopWatching,
  type Types,
} from "../core/internal.js";
import type { RemoteSource } from "../remote/shared/remote-source.js";
import { ReloadQueue } from "./reload-queue.js";

export interface WatchOptions<T extends Types = Types> extends LoadOptions<T> {
  /** Called once for each reload that changes a value, with the paths of the changed values. */
  onChange?:
    | ((config: LoadedConfig<T>, previous: LoadedConfig<T>, changed: string[]) => unknown)
    | undefined;
  /** Gets a failed reload's `ConfigError`, or what a listener threw. `console.error` by default. */
  onError?: ((error: Error) => unknown) | undefined;
}

export interface LiveConfig<T extends Types = Types> {
  /** The last config that passed every check. */
  readonly current: LoadedConfig<T>;
  /** Calls `listener` when one value or table changes. It returns a function that unsubscribes. */
  subscribe<P extends keyof T["paths"]>(
    this: void,
    key: Key<P>,
    listener: (value: T["paths"][P], previous: T["paths"][P]) => unknown,
  ): () => void;
  /** Stops every source and listener. `current` stays readable. */
  close(this: void): Promise<void>;
}

type Listener<T extends Types> = NonNullable<WatchOptions<T>["onChange"]>;

/** Calls an app's callback at once. If it throws or rejects, only `onFailure` hears of it. */
function callSafely(work: () => unknown, onFailure: (thrown: unknown) => void): void {
  new Promise((resolve) => resolve(work())).catch(onFailure);
}

function logError(thrown: unknown): void {
  console.error(`confold: ${messageOf(thrown)}`);
}

/** The state behind a `LiveConfig`: it follows the sources, reloads and tells the listeners. */
class Watcher<T extends Types> {
  /** Set by `start`, before the app can read it. */
  current!: LoadedConfig<T>;
  readonly listeners = new Set<Listener<T>>();
  private readonly definition: Definition<T>;
  private readonly options: WatchOptions<T>;
  private readonly queue = new ReloadQueue(() => this.reload());
  private sources: (Source & Partial<RemoteSource>)[] = [];
  private readonly stops: StopWatching[] = [];
  /** Reloads are numbered, since a slow one must not replace the result of a later one. */
  private lastStarted = 0;
  private newestFinished = 0;
  /** Set once `close` is called. It resolves when every source has stopped. */
  private closing: Promise<void> | undefined;

  constructor(definition: Definition<T>, options: WatchOptions<T>) {
    this.definition = definition;
    this.options = options;
    if (options.onChange) this.listeners.add(options.onChange);
  }

  /** Watches the sources and then does the first load, so that no change falls between the two. */
  async start(): Promise<void> {
    try {
      const { sources = [], secrets = [], onWarning } = this.options;
      const stores = ([secrets].flat() as unknown[]).filter(isWatchable);
      // A source may be listed as a secret store too, and is still watched once.
      this.sources = [...new Set([...sources, ...stores])];
      for (const source of this.sources) await this.follow(source);
      if (!this.sources.some(isWatchable)) {
        const message = "No source can be watched, so nothing will reload.";
        const hint = "To follow the config folder, pass sources: [files()].";
        (onWarning ?? logWarning)(warning("usage", message, { hint }));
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
    // `async` turns a `stop` that throws into a rejection, so that the others still run.
    const stopping = this.stops.splice(0).map(async (stop) => stop());
    this.closing ??= Promise.allSettled(stopping).then((results) => {
      for (const result of results) if (result.status === "rejected") this.report(result.reason);
    });
    return this.closing;
  }

  /** Reloads when `source` announces a change, and reports any trouble that it announces. */
  private async follow(source: Source): Promise<void> {
    const toError = (thrown: unknown): ConfigError =>
      new ConfigError(issuesOf(thrown, source.name));
    try {
      const stop = await source.watch?.((trouble) => {
        if (trouble === undefined || trouble === null) this.queue.request();
        else if (!this.closing) this.report(toError(trouble));
      });
      if (typeof stop === "function") this.stops.push(stop);
    } catch (thrown) {
      throw toError(thrown);
    }
  }

  /** Resolves to true if the reload should be tried again. */
  private async reload(): Promise<boolean> {
    const turn = ++this.lastStarted;
    const onPassed = this.sources.map((source) => source.beginReload?.());
    try {
      const config = await loadAsync(this.definition, this.reloadOptions());
      if (!this.finishReload(turn)) return false;
      for (const dropUnusedSecrets of onPassed) dropUnusedSecrets?.();
      this.publish(config);
      return false;
    } catch (thrown) {
      if (this.finishReload(turn)) this.report(thrown);
      // A source that was down may not announce that it is back, so only its failure is retried.
      return thrown instanceof ConfigError && thrown.issues.some(isSourceFailure);
    }
  }

  /** Ends a reload. False if its outcome is stale: a newer one has finished, or `close` ran. */
  private finishReload(turn: number): boolean {
    this.newestFinished = Math.max(this.newestFinished, turn);
    return this.newestFinished === turn && !this.closing;
  }

  /**
   * A reload stays in the environment that was first selected, and repeats no warning that the
   * current config has. A callback that throws does not fail it.
   */
  private reloadOptions(): LoadOptions<T> {
    const { onLoad, onWarning = logWarning } = this.options;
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

  /** Makes `config` the current one, and tells the listeners if any value differs. */
  private publish(config: LoadedConfig<T>): void {
    const previous = this.current;
    const changed = diff(comparable(previous), comparable(config)).map(({ key }) => key);
    this.current = config;
    if (!changed.length) return;
    for (const listener of [...this.listeners]) {
      // An earlier listener may have unsubscribed this one, or closed the watch.
      if (this.listeners.has(listener)) this.call(() => listener(config, previous, [...changed]));
    }
  }

  /** Calls one of the app's callbacks, and hands its failure to `onError`. */
  private call(work: () => unknown): void {
    callSafely(work, (thrown) => this.report(thrown));
  }

  /** Hands an error to `onError`. If that fails too, its own error is logged. */
  private report(thrown: unknown): void {
    const { onError = logError } = this.options;
    const toError = (): Error => (thrown instanceof Error ? thrown : new Error(messageOf(thrown)));
    callSafely(() => onError(toError()), logError);
  }
}

/** A config for `diff`. Under `deferMissing`, a key that throws is compared as `dump` shows it. */
function comparable(config: Comparable): Comparable {
  const dump = once(() => config.dump());
  const valueOf = (key: string): unknown => {
    try {
      return own(config.values, key);
    } catch {
      return own(dump(), key);
    }
  };
  const entries = Object.keys(config.values).map((key) => [key, valueOf(key)] as const);
  return { values: Object.fromEntries(entries), dump };
}

function isWatchable(store: unknown): store is Source {
  return typeof (store as Partial<Source>).watch === "function";
}

function isSourceFailure({ code }: Issue): boolean {
  return code === "source-failed";
}

function logWarning(issue: Issue): void {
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
      // A key that does not exist throws here, and not at the first reload.
      watcher.current.get(key);
      const onChange: Listener<T> = (config, previous) => {
        const value = config.get(key);
        const before = previous.get(key);
        return equal(value, before) ? undefined : listener(value, before);
      };
      watcher.listeners.add(onChange);
      return () => void watcher.listeners.delete(onChange);
    },
    close: () => watcher.close(),
  };
}
