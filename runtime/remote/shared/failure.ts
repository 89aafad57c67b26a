import { ConfigError, configError } from "../../core/internal.js";

// The errors of the remote sources. No message quotes a store's reply or another library's error,
// because either may hold a credential.

interface FailureDetails {
  hint?: string | undefined;
  /** Whether the same request may succeed later, and so is worth a retry. */
  transient?: boolean | undefined;
  /** True if the store says that it gets too many requests. */
  throttled?: boolean | undefined;
  /** The store's `Retry-After`, in milliseconds. */
  retryAfter?: number | undefined;
}

/**
 * A store is down, refuses access or gives no usable answer. An `optional` source carries on after
 * this error, but never after a `ConfigError`, which stands for bad options or bad data.
 */
export class StoreFailure extends Error {
  readonly details: FailureDetails;

  constructor(message: string, details: FailureDetails = {}) {
    super(message);
    this.details = details;
  }
}

export function transientFailure(message: string, hint?: string): StoreFailure {
  return new StoreFailure(message, { hint, transient: true });
}

export function isTransient(thrown: unknown): thrown is StoreFailure {
  return thrown instanceof StoreFailure && thrown.details.transient === true;
}

/** True for the HTTP statuses of a time-out, of throttling and of a server error. */
export function isTransientStatus(status: number): boolean {
  return status === 408 || status === 429 || status >= 500;
}

/**
 * The code or class of another library's error, such as `ECONNRESET` or `TypeError`. It is the only
 * part of that error that is safe to show, and only if it is a single word.
 */
export function errorKind(thrown: unknown): string {
  const { code, name } = (thrown ?? {}) as { code?: unknown; name?: unknown };
  const kind = typeof code === "string" ? code : name;
  return typeof kind === "string" && /^\w{1,64}$/.test(kind) ? kind : "Error";
}

/** Our own advice for the known errors of a store, each with the pattern that recognises it. */
export type Hints = readonly [pattern: RegExp, hint: string][];

/** The first of `hints` that fits the store's own words. */
export function findHint(hints: Hints, reason: string): string | undefined {
  return hints.find(([pattern]) => pattern.test(reason))?.[1];
}

/** Turns whatever a read threw into the error that the app gets. */
export function toConfigError(thrown: unknown): ConfigError {
  if (thrown instanceof ConfigError) return thrown;
  const { message, details } =
    thrown instanceof StoreFailure
      ? thrown
      : new StoreFailure(`Reading failed (${errorKind(thrown)}).`);
  return configError("source-failed", message, { hint: details.hint });
}

/** The app gave the source named `source` an option that it cannot use. */
export function usageError(source: string, message: string, hint?: string): ConfigError {
  return configError("usage", message, { source, hint });
}

export function replyTooLarge(place: string, maxBytes: number): ConfigError {
  const message = `The reply from ${place} is larger than the limit of ${maxBytes} bytes.`;
  return configError("limit", message, { hint: "Read less, or move data out." });
}

/** Whatever answered at `place` is not the expected service, or its reply stopped halfway. */
export function unexpectedReply(place: string, service: string): StoreFailure {
  const hint = "Check the address, and any proxy on the way.";
  return transientFailure(`${place} did not give a whole reply of ${service}.`, hint);
}
