import { isList, own, type Source } from "../core/internal.js";
import { StoreFailure, unexpectedReply } from "./shared/failure.js";
import { resolveToken, toPolicy, type Credential, type RemoteOptions } from "./shared/policy.js";
import { remoteSource } from "./shared/remote-source.js";
import { parseJson } from "./shared/reply.js";
import { parseAddress, send, urlBelow, type Query, type TlsOptions } from "./shared/request.js";
import { selectKeys, type KeyValueOptions, type StoreState } from "./shared/store.js";

export interface ConsulOptions extends RemoteOptions, KeyValueOptions {
  /** The URL of an agent or server. */
  address: string | URL;
  /** An ACL token that may read the whole prefix. */
  token?: Credential | undefined;
  datacenter?: string | undefined;
  namespace?: string | undefined;
  partition?: string | undefined;
  tls?: TlsOptions | undefined;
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

/** Reads the keys under a prefix in Consul's KV store, or one document there. */
export function consul(options: ConsulOptions): Source {
  const policy = toPolicy("consul", options);
  const address = parseAddress(policy.name, "address", options.address);
  const withoutLeadingSlash = (key: string): string => key.replace(/^\/+/, "");
  const { key, isPrefix, place, toContent } = selectKeys(policy.name, options, withoutLeadingSlash);
  const { datacenter: dc, namespace: ns, partition, tls } = options;

  /** With `blocking`, Consul holds its reply until the keys change or the `wait` is over. */
  async function get(signal: AbortSignal, blocking?: Query): Promise<StoreState> {
    const query = { recurse: isPrefix ? "true" : undefined, dc, ns, partition, ...blocking };
    const url = urlBelow(address, `v1/kv/${key}`, query);
    const headers = { "x-consul-token": await resolveToken(options.token) };
    const reply = await send(policy, { url, headers, tls, isBlocking: !!blocking, signal });
    const index = String(reply.headers["x-consul-index"]);
    const isFromConsul = /^\d+$/.test(index);
    // Consul's own 404 has an index and means "no keys". A proxy's 404 must not count as that.
    const hasNoKeys = reply.status === 404 && isFromConsul;
    if (reply.status !== 200 && !hasNoKeys) throw reply.failure(ACCESS_HINT);
    if (reply.headers["x-consul-results-filtered-by-acls"] === "true")
      throw new StoreFailure(`The token may not read all of ${place}.`, { hint: ACCESS_HINT });
    const pairs = hasNoKeys ? [] : parseJson(await reply.bytes());
    if (!isFromConsul || !isPairs(pairs)) throw unexpectedReply(reply.place, "Consul");
    // A blocking query with an index of 0 would return at once.
    return { content: toContent(pairs.map(decodePair)), version: Number(index) ? index : "1" };
  }

  async function waitForChange({ version: index }: StoreState, signal: AbortSignal): Promise<void> {
    // Consul adds up to a sixteenth to `wait`, and should still answer before the watcher gives up.
    await get(signal, { index, wait: `${Math.ceil(policy.interval * 0.8)}ms` });
  }

  return remoteSource(policy, { place, isPrefix, read: (retry) => retry(get), waitForChange });
}
