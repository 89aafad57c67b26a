import type { Table } from "../../core/internal.js";
import { parseAddress, urlBelow } from "../shared/address.js";
import { toConnection, type Connection } from "../shared/connection.js";
import { findHint, isTransient, isTransientStatus } from "../shared/failure.js";
import type { Hints, StoreFailure } from "../shared/failure.js";
import type { Policy } from "../shared/policy.js";
import { parseObject } from "../shared/reply.js";
import { send } from "../shared/request.js";

// Sends requests to Vault's HTTP API, and explains its refusals.

export interface VaultRequest {
  url: URL;
  /** Sent as JSON in a POST. */
  body?: object;
  signal: AbortSignal;
}

export interface VaultReply {
  status: number;
  /** The address that answered, for messages. */
  place: string;
  body: Buffer;
  /** The body as an object; an empty one if it is none. */
  json: Table;
  /** When the request was sent, by `Date.now()`. A lifetime in the reply began no earlier. */
  sentAt: number;
  /** The failure that the reply stands for. `accessHint` says what to do about a refusal. */
  failure(accessHint?: string): StoreFailure;
}

export interface VaultApi {
  /** The URL of a path below `/v1/`. */
  url(path: string): URL;
  /** Resolves for any status. */
  send(request: VaultRequest, token: string | undefined): Promise<VaultReply>;
}

const ACCESS_HINT = "Check that the token is still valid, and that its policy may read this path.";
const UPGRADING = /from non-versioned to versioned/;
const HINTS: Hints = [
  [/Vault is sealed/, "Vault is sealed."],
  [UPGRADING, "The mount is being upgraded to KV version 2."],
  [/versioned K\/V/, "This mount is KV version 2: pass kv: 2."],
  [/no handler for route/, "Check the mount and namespace options."],
  [
    /unsupported path/,
    "Check the path. For an engine other than KV, such as database, pass kv: 1.",
  ],
];

/** The status of a node that has not caught up with the active one yet. */
const NOT_CAUGHT_UP = 412;

export function vaultApi(
  options: Connection & { address: string | URL; namespace?: string | undefined },
  policy: Policy,
): VaultApi {
  const address = parseAddress(policy.name, "address", options.address);
  const connection = toConnection(policy.name, options);
  return {
    url: (path) => urlBelow(address, `v1/${path}`),
    async send(request, token) {
      const headers = {
        "x-vault-token": token,
        "x-vault-namespace": options.namespace || undefined,
        "x-vault-request": "true",
      };
      const sentAt = Date.now();
      const reply = await send(policy, { ...connection, ...request, headers });
      const { status, place } = reply;
      const body = await reply.bytes();
      const failure = (accessHint = ACCESS_HINT): StoreFailure => {
        const reason = body.toString();
        const transient =
          isTransientStatus(status) || status === NOT_CAUGHT_UP || UPGRADING.test(reason);
        // A login with wrong credentials gets a 400.
        const hint = findHint(HINTS, reason) ?? (status === 400 ? accessHint : undefined);
        return reply.failure(accessHint, { hint, transient });
      };
      return { status, place, body, json: parseObject(body), sentAt, failure };
    },
  };
}

/** Throws if Vault is down or busy. Any other refusal is left for the caller to deal with. */
export function throwIfTransient(reply: VaultReply): void {
  if (reply.status === 200) return;
  const failure = reply.failure();
  if (isTransient(failure)) throw failure;
}
