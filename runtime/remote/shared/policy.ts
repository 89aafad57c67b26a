import { MAX_BYTES, parsePath, type Path } from "../../core/internal.js";
import { isTransient, StoreFailure, transientFailure, usageError } from "./failure.js";

// The policy that all remote sources share: their common options and the defaults, and how long
// and how often a request is tried. A source makes its `Policy` first, and hands it to `send` and
// `remoteSource`, so a new common option starts here.

/** The options that every remote source takes. Times are in milliseconds. */
export interface RemoteOptions {
  /** The source's name in origins, issues and telemetry; the kind of store by default. */
  name?: string | undefined;
  /** The key that the values go under; the whole config by default. */
  at?: string | undefined;
  /** Lets a load go on without the store. */
  optional?: boolean | undefined;
  /** Masks every value that the source gives. */
  secret?: boolean | undefined;
  /** The time limit for each request, with its reply; 5,000 by default. */
  timeout?: number | undefined;
  /** How often a request is repeated after a failure that may pass; 2 by default. */
  retries?: number | undefined;
  /** The longest that a watcher goes without reading the store; 30,000 by default. */
  interval?: number | undefined;
  /** The size limit for a reply; 16 MiB by default, which is also the most allowed. */
  maxBytes?: number | undefined;
  /** Cancels reads and ends watching. */
  signal?: AbortSignal | undefined;
}

/** `RemoteOptions`, checked and with the defaults filled in. */
export interface Policy {
  name: string;
  at: Path;
  optional: boolean;
  secret: boolean;
  timeout: number;
  retries: number;
  interval: number;
  maxBytes: number;
  signal: AbortSignal | undefined;
}

const DAY_MS = 86_400_000;
const LONGEST_RETRY_PAUSE_MS = 5000;
/** A quota takes seconds to refill, so the pauses after throttling start at the fourth. */
const THROTTLING_HEAD_START = 3;

/** Checks a source's common options. `kind`, such as `etcd`, is the source's default name. */
export function toPolicy(kind: string, options: RemoteOptions): Policy {
  const { name = kind, optional = false, secret = false, signal } = options;
  const integer = (option: keyof RemoteOptions, min: number, max: number): number | undefined => {
    const value = options[option];
    if (value === undefined) return undefined;
    if (typeof value === "number" && Number.isInteger(value) && value >= min && value <= max)
      return value;
    throw usageError(name, `The option ${option} must be a whole number from ${min} to ${max}.`);
  };
  const at = parsePath(optionalText(name, "at", options.at) ?? "");
  if (!at) {
    const hint = "For example: database.primary.";
    throw usageError(name, "The option at must be the path of a key.", hint);
  }
  const timeout = integer("timeout", 1, DAY_MS) ?? 5000;
  const retries = integer("retries", 0, 100) ?? 2;
  const interval = integer("interval", 1, DAY_MS) ?? 30_000;
  const maxBytes = integer("maxBytes", 1, MAX_BYTES) ?? MAX_BYTES;
  return { name, at, optional, secret, timeout, retries, interval, maxBytes, signal };
}

/** Checks that an option of the source named `source` is text, and not empty. */
export function requiredText(source: string, option: string, value: unknown): string {
  if (typeof value === "string" && value) return value;
  throw usageError(source, `The option ${option} must be text, and not empty.`);
}

/** Like `requiredText`, for an option that may be left out. */
export function optionalText(source: string, option: string, value: unknown): string | undefined {
  return value === undefined ? undefined : requiredText(source, option, value);
}

/** The text of one of two options, such as `prefix` or `key`. Exactly one must be given. */
export function eitherText<Name extends string>(
  source: string,
  options: Partial<Record<Name, unknown>>,
  names: readonly [Name, Name],
): string {
  const [given, ...others] = names.filter((name) => options[name] !== undefined);
  if (!given || others.length) throw usageError(source, `Give either ${names.join(" or ")}.`);
  return requiredText(source, given, options[given]);
}

// Time-outs and retries

/**
 * Runs `request` under the policy's time-out, and again after each transient failure. For a cluster
 * of several `members`, one retry is a round of that many requests, with no pause between them.
 */
export type Retry = <T>(
  request: (signal: AbortSignal) => Promise<T>,
  members?: number,
) => Promise<T>;

/** The `Retry` for one read of the store at `place`. `signal` cancels that read. */
export function createRetry(policy: Policy, place: string, signal: AbortSignal): Retry {
  const { timeout, retries } = policy;
  const onTimeout = (): never => {
    const hint = "Check that the store is up, or raise the timeout option.";
    throw transientFailure(`Reading ${place} timed out after ${timeout} ms.`, hint);
  };
  return async (request, members = 1) => {
    for (let tries = 1; ; tries++) {
      try {
        return await withDeadline(timeout, signal, request, onTimeout);
      } catch (thrown) {
        if (!isTransient(thrown)) throw thrown;
        const rounds = tries / members;
        // Some members have not had their turn in this round.
        if (!Number.isInteger(rounds)) continue;
        const { retryAfter = 0, throttled } = thrown.details;
        if (rounds > retries || retryAfter > timeout) throw thrown;
        const step = throttled && !retryAfter ? rounds + THROTTLING_HEAD_START : rounds;
        await pause(retryAfter + backoff(step, LONGEST_RETRY_PAUSE_MS), signal);
      }
    }
  };
}

/**
 * The milliseconds to wait after this many failures in a row. The wait doubles up to `longest`, and
 * up to half is taken off at random, so that a fleet of processes does not come back all at once.
 */
export function backoff(failures: number, longest: number): number {
  return Math.min(100 * 2 ** failures, longest) * (0.5 + Math.random() / 2);
}

/** Waits for `milliseconds`, or until `signal` aborts. It never rejects. */
export function pause(milliseconds: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      signal.removeEventListener("abort", end);
      resolve();
    };
    const timer = setTimeout(end, signal.aborted ? 0 : milliseconds);
    signal.addEventListener("abort", end);
  });
}

/**
 * Waits for `work` until it ends, the time is up or `cancel` aborts, even if `work` ignores its
 * signal. That signal aborts in all three cases, which closes whatever `work` left open.
 */
export async function withDeadline<T>(
  milliseconds: number,
  cancel: AbortSignal,
  work: (signal: AbortSignal) => Promise<T>,
  onTimeout: () => T,
): Promise<T> {
  const controller = new AbortController();
  const abortWork = (): void => controller.abort();
  const giveUp = (): T => {
    if (cancel.aborted) throw new StoreFailure("Reading was cancelled.");
    return onTimeout();
  };
  if (cancel.aborted) return giveUp();
  cancel.addEventListener("abort", abortWork);
  try {
    const deadline = pause(milliseconds, controller.signal);
    // The value is wrapped, to tell work that gives undefined from the deadline.
    const finished = work(controller.signal).then((value) => ({ value }));
    const outcome = await Promise.race([deadline, finished]);
    return outcome ? outcome.value : giveUp();
  } finally {
    cancel.removeEventListener("abort", abortWork);
    abortWork();
  }
}
