import { throwIfTransient, type VaultApi, type VaultReply } from "./api.js";
import { Lifetime } from "./lifetime.js";
import type { VaultToken } from "./login.js";
import type { Session } from "./session.js";

// Keeps a leased secret, such as database credentials, alive. Each read of its path would make new
// ones, so a poll asks about the lease instead.

export interface Lease {
  id: string;
  lifetime: Lifetime;
  /** The token that read the secret. Vault revokes the lease when that token ends. */
  owner: VaultToken;
}

/** The lease in the reply to a read. KV version 1 gives a duration too, but no ID and no lease. */
export function leaseIn({ json, sentAt }: VaultReply, owner: VaultToken): Lease | undefined {
  const { lease_id: id, lease_duration: seconds, renewable } = json;
  if (typeof id !== "string" || !id) return undefined;
  return { id, lifetime: new Lifetime(sentAt, seconds, renewable), owner };
}

export function expiryOf({ lifetime, owner }: Lease): number {
  return Math.min(lifetime.expiresAt, owner.lifetime?.expiresAt ?? Infinity);
}

/** Renews a lease if that is due. It resolves to false if the secret must be read anew. */
export type KeepLease = (lease: Lease, signal: AbortSignal) => Promise<boolean>;

export function leaseKeeper(session: Session, api: VaultApi): KeepLease {
  /** Whether the token's policy allows a look-up. The first one tells. */
  let mayLookUp: boolean | undefined;

  const ask = (action: string, { id }: Lease, signal: AbortSignal): ReturnType<Session["send"]> =>
    session.send({ url: api.url(`sys/leases/${action}`), body: { lease_id: id }, signal });

  async function renew(lease: Lease, signal: AbortSignal): Promise<boolean> {
    if (!lease.lifetime.isRenewable) return false;
    const reply = await ask("renew", lease, signal);
    throwIfTransient(reply);
    return lease.lifetime.extend(reply.sentAt, reply.json) && reply.token.text === lease.owner.text;
  }

  /** False for a lease that someone has revoked. */
  async function lookUp(lease: Lease, signal: AbortSignal): Promise<boolean> {
    if (mayLookUp === false) return true;
    const reply = await ask("lookup", lease, signal);
    throwIfTransient(reply);
    // Vault answers 400 for a lease that it does not have.
    if (reply.status === 400) return false;
    if (reply.status !== 200 && mayLookUp) throw reply.failure();
    mayLookUp = reply.status === 200;
    return reply.token.text === lease.owner.text;
  }

  return async (lease, signal) => {
    const token = await session.token(signal);
    if (token.text !== lease.owner.text) return false;
    // A login function may give the same token again, whose lifetime is then known afresh.
    lease.owner = token;
    if (lease.lifetime.hasExpired()) return false;
    return lease.lifetime.isDue() ? renew(lease, signal) : lookUp(lease, signal);
  };
}
