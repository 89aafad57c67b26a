import { resolveToken, type Credential } from "../shared/credentials.js";
import { StoreFailure, transientFailure } from "../shared/failure.js";
import { backoff } from "../shared/policy.js";
import { throwIfTransient, type VaultApi, type VaultReply, type VaultRequest } from "./api.js";
import type { LogIn, LoginToken, VaultToken } from "./login.js";

// Gives each request to Vault its token. All the secrets of one source share one session.

export interface Session {
  /** The token to use now. */
  token(signal: AbortSignal): Promise<VaultToken>;
  /** Sends a request, and tells which token it went with. */
  send(request: VaultRequest): Promise<VaultReply & { token: VaultToken }>;
  /** Why a token that still works cannot be renewed or replaced. */
  trouble(): StoreFailure | undefined;
}

/** The session of the `token` option, which is asked for each request and never renewed. */
export function tokenSession(given: Credential | undefined, api: VaultApi): Session {
  const token = async (): Promise<VaultToken> => ({ text: await resolveToken("token", given) });
  return {
    token,
    async send(request) {
      const used = await token();
      return { ...(await api.send(request, used.text)), token: used };
    },
    trouble: () => undefined,
  };
}

const MINUTE_MS = 60_000;
const HOUR_MS = 3_600_000;

/** The session of the `login` option. It has no timer: each read renews the token if that is due. */
export class LoginSession implements Session {
  private readonly logIn: LogIn;
  private readonly api: VaultApi;
  private current: LoginToken | undefined;
  /** A token that Vault has just refused, which the next refresh replaces and does not renew. */
  private refused: LoginToken | undefined;
  /** The login or renewal that is under way, which the reads of all secrets wait for together. */
  private pending: Promise<LoginToken> | undefined;
  /** The failures since the last login or renewal that worked. */
  private failures: { count: number; last: StoreFailure } | undefined;
  /** For each path that Vault refuses: until when no login is tried for it, and that pause. */
  private readonly refusals = new Map<string, { until: number; pause: number }>();

  constructor(logIn: LogIn, api: VaultApi) {
    this.logIn = logIn;
    this.api = api;
  }

  async token(signal: AbortSignal): Promise<LoginToken> {
    const { current } = this;
    if (current && !current.lifetime.isDue()) return current;
    this.pending ??= this.refresh(signal).finally(() => (this.pending = undefined));
    return this.pending;
  }

  async send(request: VaultRequest): Promise<VaultReply & { token: VaultToken }> {
    const path = request.url.pathname;
    let token = await this.token(request.signal);
    let reply = await this.api.send(request, token.text);
    if (reply.status === 403 && (token !== this.current || this.mayLogInFor(path))) {
      const refused = token;
      this.refused = refused;
      refused.lifetime.dueAt = Date.now();
      token = await this.token(request.signal);
      if (token.text !== refused.text) reply = await this.api.send(request, token.text);
      // No new token was made, so there is no reason for a longer pause before the next try.
      else this.refusals.set(path, { until: Date.now() + MINUTE_MS, pause: MINUTE_MS });
    }
    if (reply.status !== 403) this.refusals.delete(path);
    // If the token is refused and there is no new one, the login's failure says more.
    else if (this.failures) throw this.failures.last;
    return { ...reply, token };
  }

  /** One failure is not worth a report, since the next try comes soon. */
  trouble(): StoreFailure | undefined {
    return this.failures && this.failures.count > 1 ? this.failures.last : undefined;
  }

  /**
   * Vault refuses a revoked token and a forbidden path alike, and a login cures only the first. So
   * while a path stays refused, the logins for it come after pauses that double up to an hour.
   */
  private mayLogInFor(path: string): boolean {
    const earlier = this.refusals.get(path);
    if (earlier && Date.now() < earlier.until) return false;
    const pause = earlier ? Math.min(earlier.pause * 2, HOUR_MS) : MINUTE_MS;
    this.refusals.set(path, { until: Date.now() + pause, pause });
    return true;
  }

  /** Renews or replaces the token. If both fail, the old one serves for as long as it lasts. */
  private async refresh(signal: AbortSignal): Promise<LoginToken> {
    const old = this.current;
    try {
      this.current = await untilAborted(this.renewOrLogIn(old, signal), signal);
      this.failures = undefined;
      return this.current;
    } catch (thrown) {
      if (!old || old.lifetime.hasExpired() || !(thrown instanceof StoreFailure)) throw thrown;
      this.failures = { count: (this.failures?.count ?? 0) + 1, last: thrown };
      const { lifetime } = old;
      const pause = Math.max(backoff(this.failures.count, MINUTE_MS), 1000);
      lifetime.dueAt = Math.min(Date.now() + pause, lifetime.expiresAt);
      return old;
    }
  }

  private async renewOrLogIn(
    old: LoginToken | undefined,
    signal: AbortSignal,
  ): Promise<LoginToken> {
    const wasRefused = old === this.refused;
    this.refused = undefined;
    if (!wasRefused && old?.lifetime.isRenewable && !old.lifetime.hasExpired()) {
      const url = this.api.url("auth/token/renew-self");
      const reply = await this.api.send({ url, body: {}, signal }, old.text);
      throwIfTransient(reply);
      if (old.lifetime.extend(reply.sentAt, reply.json["auth"])) return old;
    }
    return this.logIn(signal);
  }
}

/** Gives up on `work` when `signal` aborts, so that a login function that hangs holds up no other. */
function untilAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const giveUp = (): void => reject(transientFailure("Logging in to Vault did not end in time."));
    if (signal.aborted) giveUp();
    signal.addEventListener("abort", giveUp);
    work.then(resolve, reject);
  });
}
