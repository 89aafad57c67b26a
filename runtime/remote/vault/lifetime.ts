import { own } from "../../core/internal.js";

/**
 * How long a token or a lease lasts, and when it is due to be renewed or replaced: with about a
 * third of its first duration left, which is the time that an outage may take unnoticed.
 *
 * The times are those of `Date.now()`, which unlike a timer goes on while a process is frozen.
 */
export class Lifetime {
  expiresAt: number;
  dueAt: number;
  isRenewable: boolean;
  /** The time between `dueAt` and `expiresAt`. Its random part spreads the requests of a fleet. */
  private readonly margin: number;

  /** Vault gives 0 seconds for what never expires. */
  constructor(start: number, seconds: unknown, renewable: unknown) {
    const duration = toMilliseconds(seconds);
    this.margin = duration * (0.3 + Math.random() / 10);
    this.expiresAt = duration ? start + duration : Infinity;
    this.dueAt = this.expiresAt - this.margin;
    this.isRenewable = renewable === true;
  }

  isDue(): boolean {
    return Date.now() >= this.dueAt;
  }

  hasExpired(): boolean {
    return Date.now() >= this.expiresAt;
  }

  /**
   * Takes in the `lease_duration` of a renewal that began at `start`. It returns false if that is
   * too short to be worth keeping, as it is near the maximum that Vault allows.
   */
  extend(start: number, renewal: unknown): boolean {
    const duration = toMilliseconds(own(renewal, "lease_duration"));
    if (duration) this.expiresAt = start + duration;
    const isWorthKeeping = duration > this.margin * 1.5;
    if (isWorthKeeping) this.dueAt = this.expiresAt - this.margin;
    this.isRenewable = isWorthKeeping;
    return isWorthKeeping;
  }
}

function toMilliseconds(seconds: unknown): number {
  return typeof seconds === "number" && seconds > 0 ? seconds * 1000 : 0;
}
