import { isList, own, type Source } from "../core/internal.js";
import { resolveToken, type Credential } from "./policy/credential.js";
import { StoreFailure, unexpectedReply } from "./policy/failure.js";
import { toPolicy, type RemoteOptions } from "./policy/options.js";
import { selectKeys, type KeyValueOptions } from "./store/key-value.js";
import { remoteSource } from "./store/remote-source.js";
import type { Snapshot } from "./store/store.js";
import { parseAddress, urlBelow } from "./transport/address.js";
import { parseJson } from "./transport/body.js";
import { send, type TlsOptions } from "./transport/request.js";

export interface ConsulOptions extends RemoteOptions, KeyValueOptions {
  /** The URL of an agent or server. */
  address: string | URL;
  token?: Credential | undefined;
  datacenter?: string | undefined;
  namespace?: string | undefined;
  partition?: string | undefined;
  tls?: TlsOptions | undefined;
}

interface Pair {
  Key: string;
  /** Base64; null if it is empty. */
  Value: string | null;
}

const ACCESS = "Check the token, and that its policy may read these keys.";

function isPairs(value: unknown): value is Pair[] {
  return isList(value) && value.every((pair) => typeof own(pair, "Key") === "string");
}

/** The keys under a prefix in Consul's KV store, or one document there. */
export function consul(options: ConsulOptions): Source {
  const policy = toPolicy("consul", options);
  const address = parseAddress(policy.name, "address", options.address);
  const selection = selectKeys(policy.name, options, (key) => key.replace(/^\/+/, ""));
  const { key, isPrefix, place } = selection;
  const { datacenter: dc, namespace: ns, partition } = options;

  const get = async (signal: AbortSignal, blocking?: object): Promise<Snapshot> => {
    const query = { recurse: isPrefix ? "true" : undefined, dc, ns, partition, ...blocking };
    const reply = await send({
      url: urlBelow(address, `v1/kv/${key}`, query),
      headers: { "x-consul-token": await resolveToken(options.token) },
      connection: options.tls,
      isBlocking: !!blocking,
      maxBytes: policy.maxBytes,
      signal,
    });
    const { status, headers } = reply;
    const index = String(headers["x-consul-index"]);
    const isFromConsul = /^\d+$/.test(index);
    // Consul's own 404 has an index. A proxy's must not count as an empty store.
    if (status !== 200 && !(status === 404 && isFromConsul)) throw reply.failure(ACCESS);
    if (headers["x-consul-results-filtered-by-acls"] === "true") {
      throw new StoreFailure(`The token may not read all of ${place}.`, { hint: ACCESS });
    }
    const pairs = status === 200 ? parseJson(await reply.bytes()) : [];
    if (!isFromConsul || !isPairs(pairs)) throw unexpectedReply(reply.place, "Consul");
    const content = selection.toContent(
      pairs.map(({ Key, Value }) => [Key, Buffer.from(Value ?? "", "base64")]),
    );
    // A query with an index of 0 would not block.
    return { content, version: Number(index) ? index : "1" };
  };

  return remoteSource(policy, {
    place,
    isPrefix,
    read: (attempt) => attempt(get),
    async waitForChange({ version: index }, signal) {
      // Consul adds up to a sixteenth, and should still answer before the watcher gives up.
      await get(signal, { index, wait: `${Math.ceil(policy.interval * 0.8)}ms` });
    },
  });
}
