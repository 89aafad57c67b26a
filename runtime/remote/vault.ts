import type { Source } from "../core/internal.js";
import type { Node } from "../formats/read/node.js";
import { entryText, fieldEntries, parseTable, splitField } from "./shared/entries.js";
import { findHint, isTransientStatus, unexpectedReply, usageError } from "./shared/failure.js";
import type { Hints } from "./shared/failure.js";
import { optionalText, resolveToken, toPolicy } from "./shared/policy.js";
import type { Credential, RemoteOptions } from "./shared/policy.js";
import { remoteSource } from "./shared/remote-source.js";
import { parseObject } from "./shared/reply.js";
import { parseAddress, send, trimSlashes, urlBelow, type TlsOptions } from "./shared/request.js";
import type { Store, StoreState } from "./shared/store.js";

export interface VaultOptions extends Omit<RemoteOptions, "secret"> {
  /** The URL of the load balancer or the active node. A standby's redirect is not followed. */
  address: string | URL;
  /** May be left out behind a Vault Agent or Proxy that adds its own. */
  token?: Credential | undefined;
  /** The secret below the mount whose fields set keys. Without it, only placeholders are served. */
  path?: string | undefined;
  /** Where the KV engine is mounted; `secret` by default. */
  mount?: string | undefined;
  /** The version of the KV engine; 2 by default. */
  kv?: 1 | 2 | undefined;
  namespace?: string | undefined;
  tls?: TlsOptions | undefined;
}

const ACCESS_HINT = "Check that the token is still valid, and that its policy may read this path.";
const HINTS: Hints = [
  [/Vault is sealed/, "Vault is sealed."],
  [/versioned K\/V/, "This mount is KV version 2: pass kv: 2."],
  [/no handler for route/, "Check the mount and namespace options."],
];

/** Vault wraps a secret's fields in `data`: once in KV version 1, and twice in version 2. */
function unwrapData(node: Node | undefined): Node | undefined {
  return node?.kind === "table" ? node.fields.get("data") : undefined;
}

/**
 * Whether a 404 is Vault's own word that a secret is missing (an empty list of errors) or deleted
 * (its metadata). Any other 404 comes from a wrong mount or from a proxy.
 */
function saysSecretIsAbsent(body: Buffer): boolean {
  const { errors, data } = parseObject(body);
  return Boolean(data) || (Array.isArray(errors) && !errors.length);
}

/**
 * Reads a secret in Vault's KV engine. It also serves `${secret:field}` from that secret, and
 * `${secret:other/path#field}` from any other in the same mount.
 */
export function vault(options: VaultOptions): Source {
  const policy = toPolicy("vault", { ...options, secret: true });
  const address = parseAddress(policy.name, "address", options.address);
  const { kv = 2 } = options;
  if (![1, 2].includes(kv)) throw usageError(policy.name, "The option kv must be 1 or 2.");
  const mount = trimSlashes(optionalText(policy.name, "mount", options.mount) ?? "secret");
  const apiPath = kv === 2 ? `v1/${mount}/data` : `v1/${mount}`;
  const missingHint = `Check that the path is relative to the mount, and that the mount is KV version ${kv}.`;

  async function readSecret(url: URL, place: string, signal: AbortSignal): Promise<StoreState> {
    const headers = {
      "x-vault-token": await resolveToken(options.token),
      "x-vault-namespace": options.namespace || undefined,
      "x-vault-request": "true",
    };
    const reply = await send(policy, { url, headers, tls: options.tls, signal });
    const body = await reply.bytes();
    if (reply.status === 404 && saysSecretIsAbsent(body)) return { content: undefined };
    if (reply.status !== 200) {
      // 412 means that this node has not caught up with the active one yet.
      const transient = reply.status === 412 || isTransientStatus(reply.status);
      throw reply.failure(ACCESS_HINT, { hint: findHint(HINTS, body.toString()), transient });
    }
    const outer = unwrapData(await parseTable(body));
    const data = kv === 2 ? unwrapData(outer) : outer;
    if (data?.kind !== "table") throw unexpectedReply(reply.place, `Vault's KV ${kv} engine`);
    return { content: fieldEntries(data, place) };
  }

  function secretStore(path: string): Store {
    const place = `${policy.name}:${mount}/${trimSlashes(path)}`;
    const url = urlBelow(address, `${apiPath}/${trimSlashes(path)}`);
    return {
      place,
      missingHint,
      read: (retry) => retry((signal) => readSecret(url, place, signal)),
    };
  }

  const mainPath = optionalText(policy.name, "path", options.path);
  const main = mainPath ? secretStore(mainPath) : undefined;
  return remoteSource(policy, main, async (name, read) => {
    const { path, field } = splitField(name);
    const store = field === undefined ? main : secretStore(path);
    return store && entryText(await read(store), field ?? name);
  });
}
