import { ConfigError, configError, error, type Issue } from "../../core/internal.js";

interface FailureDetails {
  hint?: string | undefined;
  /** Whether the same request may succeed later. */
  transient?: boolean | undefined;
  /** How long the store asked to be left alone, in milliseconds. */
  retryAfter?: number | undefined;
}

/** A store gave no usable answer. The text is always our own: a store's may quote a credential. */
export class StoreFailure extends Error {
  readonly details: FailureDetails;

  constructor(message: string, details: FailureDetails = {}) {
    super(message);
    this.details = details;
  }

  toIssue(): Issue {
    return error("source-failed", this.message, { hint: this.details.hint });
  }
}

export function isTransient(thrown: unknown): thrown is StoreFailure {
  return thrown instanceof StoreFailure && !!thrown.details.transient;
}

export function isTransientStatus(status: number): boolean {
  return status === 408 || status === 429 || status >= 500;
}

/** The code or class of someone else's error, without its message. */
export function kindOf(thrown: unknown): string {
  const { code, name } = (thrown ?? {}) as { code?: unknown; name?: unknown };
  const kind = typeof code === "string" ? code : name;
  return typeof kind === "string" && /^\w{1,64}$/.test(kind) ? kind : "Error";
}

export function toConfigError(thrown: unknown): ConfigError {
  if (thrown instanceof ConfigError) return thrown;
  const failure =
    thrown instanceof StoreFailure
      ? thrown
      : new StoreFailure(`Reading failed (${kindOf(thrown)}).`);
  return new ConfigError([failure.toIssue()]);
}

export function misuse(source: string, message: string, hint?: string): ConfigError {
  return configError("usage", message, { source, hint });
}

export function tooLarge(place: string, maxBytes: number): ConfigError {
  const message = `The reply from ${place} is larger than the limit of ${maxBytes} bytes.`;
  return configError("limit", message, { hint: "Read less, or move data out." });
}

/** Whatever answered is not the expected service, or stopped halfway. */
export function unexpectedReply(place: string, service: string): StoreFailure {
  return new StoreFailure(`${place} did not give a whole reply of ${service}.`, {
    hint: "Check the address, and any proxy on the way.",
    transient: true,
  });
}
