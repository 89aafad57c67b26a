import { own } from "../../core/internal.js";
import { unexpectedReply } from "../shared/failure.js";
import { throwIfTransient, type VaultApi, type VaultReply, type VaultRequest } from "./api.js";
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
  /** False if the token's policy is known to forbid a look-up. */
  mayLookUp: boolean;
}

/** The lease in the reply to a read. KV version 1 gives a duration too, but no ID and no lease. */
export function leaseIn({ json, sentAt }: VaultReply, owner: VaultToken): Lease | undefined {
  const { lease_id: id, lease_duration: seconds, renewable } = json;
  if (typeof id !== "string" || !id) return undefined;
  return { id, lifetime: new Lifetime(sentAt, seconds, renewable), owner, mayLookUp: true };
}

export function expiryOf({ lifetime, owner }: Lease): number {
  return Math.min(lifetime.expiresAt, owner.lifetime?.expiresAt ?? Infinity);
}

/**
 * Finds out whether a new lease may be looked up. Its token has just worked, so only now does a 403
 * mean the policy, and not a token that has ended.
 */
export async function tryLookUp(lease: Lease, api: VaultApi, signal: AbortSignal): Promise<void> {
  const reply = await api.send(requestFor("lookup", lease, api, signal), lease.owner.text);
  lease.mayLookUp = reply.status !== 403;
}

/** Renews a lease if that is due. It resolves to false if the secret must be read anew. */
export async function keepLease(
  lease: Lease,
  session: Session,
  api: VaultApi,
  signal: AbortSignal,
): Promise<boolean> {
  const { lifetime } = lease;
  const token = await session.token(signal);
  if (token.text !== lease.owner.text) return false;
  // A login function may give the same token again, whose lifetime is then known afresh.
  lease.owner = token;
  const isDue = lifetime.isDue();
  if (lifetime.hasExpired() || (isDue && !lifetime.isRenewable)) return false;
  if (!isDue && !lease.mayLookUp) return true;

  const reply = await session.send(requestFor(isDue ? "renew" : "lookup", lease, api, signal));
  throwIfTransient(reply);
  if (reply.token.text !== token.text) return false;
  return isDue ? lifetime.extend(reply.sentAt, reply.json) : isAlive(reply, lifetime);
}

function requestFor(
  action: string,
  { id }: Lease,
  api: VaultApi,
  signal: AbortSignal,
): VaultRequest {
  return { url: api.url(`sys/leases/${action}`), body: { lease_id: id }, signal };
}

/** Reads the reply to a look-up. A revoked lease gets a 400, or no time left while it is removed. */
function isAlive(reply: VaultReply, lifetime: Lifetime): boolean {
  if (reply.status === 400) return false;
  if (reply.status !== 200) throw reply.failure();
  const ttl = own(reply.json["data"], "ttl");
  if (typeof ttl !== "number") throw unexpectedReply(reply.place, "Vault");
  return ttl > 0 || lifetime.expiresAt === Infinity;
}
