import { MAX_BYTES, parsePath, type Path } from "../../core/internal.js";
import { misuse } from "./failure.js";

/** What every remote source takes. Times are in milliseconds. */
export interface RemoteOptions {
  /** Shown in origins, issues and telemetry; the kind of store by default. */
  name?: string | undefined;
  /** The key that the values go under; the whole config by default. */
  at?: string | undefined;
  /** Lets a load go on without the store. */
  optional?: boolean | undefined;
  /** Masks all that it gives. */
  secret?: boolean | undefined;
  /** For each request, with its reply; 5,000 by default. */
  timeout?: number | undefined;
  /** How often a request is repeated after a failure that may pass; 2 by default. */
  retries?: number | undefined;
  /** The longest that a watcher goes without reading the store; 30,000 by default. */
  interval?: number | undefined;
  /** The largest reply; 16 MiB by default, and at most. */
  maxBytes?: number | undefined;
  /** Cancels reads and ends watching. */
  signal?: AbortSignal | undefined;
}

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

const DAY = 86_400_000;

export function toPolicy(kind: string, options: RemoteOptions): Policy {
  const { name = kind, optional = false, secret = false } = options;
  const whole = (
    option: keyof Policy & keyof RemoteOptions,
    min: number,
    max: number,
  ): number | undefined => {
    const value = options[option];
    if (value === undefined) return undefined;
    if (typeof value === "number" && Number.isInteger(value) && value >= min && value <= max)
      return value;
    throw misuse(name, `The option ${option} must be a whole number from ${min} to ${max}.`);
  };
  const at = options.at === undefined ? [] : parsePath(textOption(name, "at", options.at));
  if (!at)
    throw misuse(
      name,
      "The option at must be the path of a key.",
      "For example: database.primary.",
    );
  return {
    name,
    at,
    optional,
    secret,
    timeout: whole("timeout", 1, DAY) ?? 5000,
    retries: whole("retries", 0, 100) ?? 2,
    interval: whole("interval", 1, DAY) ?? 30_000,
    maxBytes: whole("maxBytes", 1, MAX_BYTES) ?? MAX_BYTES,
    signal: options.signal,
  };
}

/** The one of two options that is given, with its text. */
export function eitherOption<Name extends string>(
  source: string,
  options: Partial<Record<Name, unknown>>,
  names: readonly [Name, Name],
): [Name, string] {
  const [name, ...others] = names.filter((each) => options[each] !== undefined);
  if (!name || others.length) throw misuse(source, `Give either ${names.join(" or ")}.`);
  return [name, textOption(source, name, options[name])];
}

export function textOption(source: string, option: string, value: unknown): string {
  if (typeof value === "string" && value) return value;
  throw misuse(source, `The option ${option} must be text, and not empty.`);
}
