import type { Source } from "../core/internal.js";
import type { Node } from "../formats/read/node.js";
import { fieldEntries, fieldText, parseTable, splitField } from "./layers/fields.js";
import { resolveToken, type Credential } from "./policy/credential.js";
import { misuse, unexpectedReply } from "./policy/failure.js";
import { textOption, toPolicy, type RemoteOptions } from "./policy/options.js";
import { remoteSource } from "./store/remote-source.js";
import type { Snapshot, Store } from "./store/store.js";
import { parseAddress, trimSlashes, urlBelow } from "./transport/address.js";
import { parseObject } from "./transport/body.js";
import type { Reply } from "./transport/reply.js";
import { send, type TlsOptions } from "./transport/request.js";

export interface VaultOptions extends Omit<RemoteOptions, "secret"> {
  address: string | URL;
  /** May be left out behind a Vault Agent or Proxy that adds its own. */
  token?: Credential | undefined;
  /** The secret whose fields set keys, below the mount. Without it, only placeholders are served. */
  path?: string | undefined;
  /** Where the KV engine is mounted; `secret` by default. */
  mount?: string | undefined;
  /** The version of the KV engine; 2 by default. */
  kv?: 1 | 2 | undefined;
  namespace?: string | undefined;
  tls?: TlsOptions | undefined;
}

const ACCESS = "Check that the token is still valid, and that its policy may read this path.";

function dataOf(node: Node | undefined): Node | undefined {
  return node?.kind === "table" ? node.fields.get("data") : undefined;
}

/** Throws for any reply but Vault's own word that a secret is missing or deleted. */
function requireAbsence(reply: Reply, body: Buffer): void {
  const { errors, data } = parseObject(body);
  if (reply.status === 404 && (data || (Array.isArray(errors) && !errors.length))) return;
  const hints: [string, string][] = [
    ["Vault is sealed", "Vault is sealed."],
    ["versioned K/V", "This mount is KV version 2: pass kv: 2."],
    ["no handler for route", "Check the mount and namespace options."],
  ];
  const hint = hints.find(([sign]) => body.includes(sign))?.[1];
  // 412 means that this node has not caught up yet.
  throw reply.failure(ACCESS, { hint, transient: reply.status === 412 || undefined });
}

/** A secret in Vault's KV engine. Also serves `${secret:field}` and `${secret:other/path#field}`. */
export function vault(options: VaultOptions): Source {
  const policy = toPolicy("vault", { ...options, secret: true });
  const address = parseAddress(policy.name, "address", options.address);
  const { kv = 2, mount: givenMount = "secret" } = options;
  if (![1, 2].includes(kv)) throw misuse(policy.name, "The option kv must be 1 or 2.");
  const mount = trimSlashes(textOption(policy.name, "mount", givenMount));

  const secretAt = (given: string): Store => {
    const path = trimSlashes(given);
    const place = `${policy.name}:${mount}/${path}`;
    const url = urlBelow(address, `v1/${mount}/${kv === 2 ? "data/" : ""}${path}`);
    const get = async (signal: AbortSignal): Promise<Snapshot> => {
      const headers = {
        "x-vault-token": await resolveToken(options.token),
        "x-vault-namespace": options.namespace || undefined,
        "x-vault-request": "true",
      };
      const reply = await send({
        url,
        headers,
        connection: options.tls,
        maxBytes: policy.maxBytes,
        signal,
      });
      const body = await reply.bytes();
      if (reply.status !== 200) {
        requireAbsence(reply, body);
        return { content: undefined };
      }
      const outer = dataOf(await parseTable(body));
      const data = kv === 2 ? dataOf(outer) : outer;
      if (data?.kind !== "table") throw unexpectedReply(reply.place, `Vault's KV ${kv} engine`);
      return { content: fieldEntries(data, place) };
    };
    const missingHint = `Check that the path is relative to the mount, and that the mount is KV version ${kv}.`;
    return { place, missingHint, read: (attempt) => attempt(get) };
  };

  const main =
    options.path === undefined
      ? undefined
      : secretAt(textOption(policy.name, "path", options.path));
  return remoteSource(policy, main, async (name, open) => {
    const [path, field] = splitField(name);
    const store = field === undefined ? main : secretAt(path);
    return store && fieldText(await open(store), field ?? name);
  });
}
