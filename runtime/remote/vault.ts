import type { Agent } from "node:http";
import { isList, own, type Source } from "../core/internal.js";
import type { Node } from "../formats/read/node.js";
import { trimSlashes } from "./shared/address.js";
import type { TlsOptions, WithTlsFunction } from "./shared/connection.js";
import type { Credential } from "./shared/credentials.js";
import { entryText, fieldEntries, parseTable, splitField } from "./shared/entries.js";
import { StoreFailure, unexpectedReply, usageError } from "./shared/failure.js";
import { optionalText, toPolicy, type RemoteOptions } from "./shared/policy.js";
import { remoteSource } from "./shared/remote-source.js";
import type { Store, StoreState } from "./shared/store.js";
import { vaultApi, type VaultApi, type VaultReply } from "./vault/api.js";
import { expiryOf, keepLease, leaseIn, tryLookUp, type Lease } from "./vault/lease.js";
import { toLogIn, type VaultLogin, type VaultToken } from "./vault/login.js";
import { LoginSession, tokenSession, type Session } from "./vault/session.js";

export type { VaultLogin, WithTlsFunction };

export interface VaultOptions extends Omit<RemoteOptions, "secret"> {
  /** The URL of the load balancer or the active node. A standby's redirect is not followed. */
  address: string | URL;
  /** Logs in, and keeps the token alive. Give this or `token`, or neither behind a Vault Proxy. */
  login?: VaultLogin | undefined;
  /** A token that the app, or Vault Agent, keeps alive. */
  token?: Credential | undefined;
  /** The secret below the mount whose fields set keys. Without it, only placeholders are served. */
  path?: string | undefined;
  /** Where the engine is mounted; `secret` by default. */
  mount?: string | undefined;
  /** The version of the KV engine; 2 by default. Other engines, such as database, take 1. */
  kv?: 1 | 2 | undefined;
  namespace?: string | undefined;
  tls?: TlsOptions | undefined;
  /** Makes the connections, as through a proxy. */
  agent?: Agent | undefined;
}

/** Vault wraps a secret's fields in `data`: once in KV version 1, and twice in version 2. */
function unwrapData(node: Node | undefined): Node | undefined {
  return node?.kind === "table" ? node.fields.get("data") : undefined;
}

/**
 * What a 404 means, if it is Vault's own word that a secret is missing (an empty list of errors) or
 * deleted (its metadata). Any other 404 comes from a wrong mount or from a proxy.
 */
function absenceIn({ json: { errors, data } }: VaultReply, place: string): StoreState | undefined {
  if (!data) return isList(errors) && !errors.length ? { content: undefined } : undefined;
  const isDestroyed = own(own(data, "metadata"), "destroyed") === true;
  const message = `The latest version of ${place} was ${isDestroyed ? "destroyed" : "deleted"}.`;
  const hint = `Write a new one, or run: vault kv ${isDestroyed ? "rollback" : "undelete"}`;
  return { content: undefined, absence: { message, hint } };
}

function openSession(
  source: string,
  { login, token }: Pick<VaultOptions, "login" | "token">,
  api: VaultApi,
): Session {
  if (!login) return tokenSession(token, api);
  if (token) throw usageError(source, "Give either login or token.");
  return new LoginSession(toLogIn(source, login, api), api);
}

/**
 * Reads a secret in Vault: one in the KV engine, or a leased one. It also serves `${secret:field}`
 * from that secret, and `${secret:other/path#field}` from any other in the same mount.
 */
export function vault(options: VaultOptions): Source;
/** The same, with a `tls` function for certificates that rotate. */
export function vault(options: WithTlsFunction<VaultOptions>): Source;
export function vault(options: WithTlsFunction<VaultOptions>): Source {
  const policy = toPolicy("vault", { ...options, secret: true });
  const api = vaultApi(options, policy);
  const session = openSession(policy.name, options, api);
  const { kv = 2 } = options;
  if (![1, 2].includes(kv)) throw usageError(policy.name, "The option kv must be 1 or 2.");
  const mount = trimSlashes(optionalText(policy.name, "mount", options.mount) ?? "secret");
  const apiPath = kv === 2 ? `${mount}/data` : mount;
  const missingHint = `Check that the path is relative to the mount, and that the mount is KV version ${kv}.`;

  async function toState(reply: VaultReply, place: string): Promise<StoreState> {
    const absence = reply.status === 404 && absenceIn(reply, place);
    if (absence) return absence;
    if (reply.status !== 200) throw reply.failure();
    const outer = unwrapData(await parseTable(reply.body));
    const data = kv === 2 ? unwrapData(outer) : outer;
    if (data?.kind !== "table") throw unexpectedReply(reply.place, `Vault's KV ${kv} engine`);
    return { content: fieldEntries(data, place) };
  }

  function secretStore(path: string): Store {
    const place = `${policy.name}:${mount}/${trimSlashes(path)}`;
    const url = api.url(`${apiPath}/${trimSlashes(path)}`);
    /** The last leased secret, which every read gives again for as long as its lease is kept. */
    let held: { state: StoreState; lease: Lease } | undefined;

    async function get(signal: AbortSignal): Promise<StoreState> {
      if (held && (await keepLease(held.lease, session, api, signal)))
        return timed(held.state, held.lease.owner, held.lease);
      const reply = await session.send({ url, signal });
      const state = await toState(reply, place);
      const lease = leaseIn(reply, reply.token);
      held = lease && { state, lease };
      // The secret is good whatever this finds, and the next poll reports a store that is down.
      if (lease) await tryLookUp(lease, api, signal).catch(() => undefined);
      return timed(state, reply.token, lease);
    }

    const read: Store["read"] = (retry) =>
      retry(get).catch((thrown: unknown) => {
        const hasExpired = held && expiryOf(held.lease) <= Date.now();
        if (!hasExpired || !(thrown instanceof StoreFailure)) throw thrown;
        throw new StoreFailure(
          `The lease of ${place} has expired. ${thrown.message}`,
          thrown.details,
        );
      });
    return { place, missingHint, read };
  }

  /** Adds when a watcher must be back, to renew the token or the lease, whatever its interval. */
  function timed(state: StoreState, token: VaultToken, lease: Lease | undefined): StoreState {
    const refreshAt = Math.min(
      token.lifetime?.dueAt ?? Infinity,
      lease?.lifetime.dueAt ?? Infinity,
    );
    return { ...state, refreshAt, expiresAt: lease && expiryOf(lease), trouble: session.trouble() };
  }

  const mainPath = optionalText(policy.name, "path", options.path);
  const main = mainPath ? secretStore(mainPath) : undefined;
  return remoteSource(policy, main, async (name, read) => {
    const { path, field } = splitField(name);
    const store = field === undefined ? main : secretStore(path);
    return store && entryText(await read(store), field ?? name);
  });
}
