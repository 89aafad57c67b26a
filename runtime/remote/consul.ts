import type { Agent } from "node:http";
import { isList, own, type Source } from "../core/internal.js";
import { parseAddress, urlBelow, type Query } from "./shared/address.js";
import { toConnection, type TlsOptions, type WithTlsFunction } from "./shared/connection.js";
import { resolveToken, type Credential } from "./shared/credentials.js";
import { StoreFailure, unexpectedReply } from "./shared/failure.js";
import { toPolicy, type RemoteOptions } from "./shared/policy.js";
import { remoteSource } from "./shared/remote-source.js";
import { parseJson } from "./shared/reply.js";
import { send } from "./shared/request.js";
import { selectKeys, type KeyValueOptions, type StoreState } from "./shared/store.js";

export type { WithTlsFunction };

export interface ConsulOptions extends RemoteOptions, KeyValueOptions {
  /** The URL of an agent or server. */
  address: string | URL;
  /** An ACL token that may read the whole prefix. */
  token?: Credential | undefined;
  datacenter?: string | undefined;
  namespace?: string | undefined;
  partition?: string | undefined;
  /** Lets any server answer, so that reads go on without a leader and spread over the servers. */
  stale?: boolean | undefined;
  tls?: TlsOptions | undefined;
  /** Makes the connections, as through a proxy. */
  agent?: Agent | undefined;
}

/** One item in the reply of Consul's KV API. */
interface Pair {
  Key: string;
  /** Base64; null if the value is empty. */
  Value: string | null;
}

const ACCESS_HINT = "Check the token, and that its policy may read these keys.";

function isPairs(value: unknown): value is Pair[] {
  return isList(value) && value.every((pair) => typeof own(pair, "Key") === "string");
}

function decodePair({ Key, Value }: Pair): { name: string; value: Buffer } {
  return { name: Key, value: Buffer.from(Value ?? "", "base64") };
}

function hasKeys(state: StoreState | undefined): boolean {
  return [state?.content ?? []].flat().length > 0;
}

function hiddenKeys(place: string): StoreFailure {
  return new StoreFailure(`The token may not read all of ${place}.`, { hint: ACCESS_HINT });
}

/** Reads the keys under a prefix in Consul's KV store, or one document there. */
export function consul(options: ConsulOptions): Source;
/** The same, with a `tls` function for certificates that rotate. */
export function consul(options: WithTlsFunction<ConsulOptions>): Source;
export function consul(options: WithTlsFunction<ConsulOptions>): Source {
  const policy = toPolicy("consul", options);
  const address = parseAddress(policy.name, "address", options.address);
  const withoutLeadingSlash = (key: string): string => key.replace(/^\/+/, "");
  const { key, isPrefix, place, toContent } = selectKeys(policy.name, options, withoutLeadingSlash);
  const { datacenter: dc, namespace: ns, partition, stale } = options;
  const connection = toConnection(policy.name, options);

  const consistency: Query = { stale: stale ? "" : undefined };

  /** With an `index` in `mode`, Consul holds its reply until the keys change or the `wait` is over. */
  async function get(mode: Query, signal: AbortSignal): Promise<StoreState> {
    const query = { recurse: isPrefix ? "true" : undefined, dc, ns, partition, ...mode };
    const url = urlBelow(address, `v1/kv/${key}`, query);
    const headers = { "x-consul-token": await resolveToken("token", options.token) };
    const isBlocking = mode["index"] !== undefined;
    const reply = await send(policy, { ...connection, url, headers, isBlocking, signal });
    const index = String(reply.headers["x-consul-index"]);
    const isFromConsul = /^\d+$/.test(index);
    // Consul's own 404 has an index and means "no keys". A proxy's 404 must not count as that.
    const hasNoKeys = reply.status === 404 && isFromConsul;
    if (reply.status !== 200 && !hasNoKeys) throw reply.failure(ACCESS_HINT);
    if (reply.headers["x-consul-results-filtered-by-acls"] === "true") throw hiddenKeys(place);
    const pairs = hasNoKeys ? [] : parseJson(await reply.bytes());
    // Consul never answers 200 with an empty list.
    if (!isFromConsul || !isPairs(pairs) || (!pairs.length && !hasNoKeys))
      throw unexpectedReply(reply.place, "Consul");
    // A blocking query with an index of 0 would return at once.
    return { content: toContent(pairs.map(decodePair)), version: Number(index) ? index : "1" };
  }

  async function read(previous: StoreState | undefined, signal: AbortSignal): Promise<StoreState> {
    let state = await get(consistency, signal);
    // A lower index means a server that lags, or a restored snapshot. Only the leader knows which.
    if (stale && Number(state.version) < Number(previous?.version)) state = await get({}, signal);
    // Consul does not tell a caller without a token that it hides keys. But a deletion raises the
    // index, so keys that all go while it stays are hidden.
    if (state.version === previous?.version && hasKeys(previous) && !hasKeys(state))
      throw hiddenKeys(place);
    return state;
  }

  async function waitForChange({ version: index }: StoreState, signal: AbortSignal): Promise<void> {
    // Consul adds up to a sixteenth to `wait`, and should still answer before the watcher gives up.
    await get({ ...consistency, index, wait: `${Math.ceil(policy.interval * 0.8)}ms` }, signal);
  }

  return remoteSource(policy, {
    place,
    isPrefix,
    read: (retry, previous) => retry((signal) => read(previous, signal)),
    waitForChange,
  });
}
