import type { Agent } from "node:http";
import { own, type Source } from "../core/internal.js";
import { parseAddress, urlBelow } from "./shared/address.js";
import { toConnection, type TlsOptions, type WithTlsFunction } from "./shared/connection.js";
import { resolveCredential, type Credential } from "./shared/credentials.js";
import { findHint, transientFailure, unexpectedReply, usageError } from "./shared/failure.js";
import type { Hints, StoreFailure } from "./shared/failure.js";
import { toPolicy, type Policy, type RemoteOptions } from "./shared/policy.js";
import { remoteSource } from "./shared/remote-source.js";
import { parseObject, type Reply } from "./shared/reply.js";
import { send } from "./shared/request.js";
import { selectKeys, type KeyValueOptions, type Store, type StoreState } from "./shared/store.js";

// Speaks to etcd through its JSON gateway, so that no gRPC library is needed. The gateway gives
// bytes as base64 and 64-bit numbers as text, and leaves out every field that is empty.

export type { WithTlsFunction };

interface EtcdAccess {
  username?: string | undefined;
  password?: Credential | undefined;
  tls?: TlsOptions | undefined;
  /** Makes the connections, as through a proxy. */
  agent?: Agent | undefined;
}

export interface EtcdOptions extends RemoteOptions, KeyValueOptions, EtcdAccess {
  /** The members' client URLs, as a list or separated by commas. */
  endpoints: string | readonly string[];
}

interface RangeReply {
  header?: { revision?: string };
  kvs?: { key: string; value?: string }[];
}

interface WatchMessage {
  result?: { events?: unknown[]; canceled?: boolean; compact_revision?: string };
}

const ACCESS_HINT =
  "Check the username and password, and that the user's role may read these keys.";
const CERTIFICATE_HINT =
  "With login enabled, etcd's gateway takes only client certificates without a common name.";
const SERVER_CERTIFICATE_HINT =
  "etcd's gateway may be unable to connect to etcd. With mutual TLS, the server's own certificate needs the clientAuth usage.";
const HINTS: Hints = [
  [/CommonName/, CERTIFICATE_HINT],
  [/authentication failed|user name is empty/, ACCESS_HINT],
  // gRPC's "unavailable", but not from etcd itself. Its words depend on when the connection broke.
  [/^(?!.*etcdserver:).*"code": ?14\b/s, SERVER_CERTIFICATE_HINT],
  [/learner/, "This member is a learner. List the voting members."],
  [/no leader/, "The cluster has no leader."],
  [/^404 page not found/, "It needs etcd 3.4 or later, with enable-grpc-gateway on."],
];

/** The refusals that a new login may cure: the token expired, or the cluster's users changed. */
const STALE_TOKEN = /invalid auth token|revision of auth store is old|user name is empty/;

/** The refusals that every member would give. Any other may be this member's alone. */
const CLUSTER_REFUSAL = /authentication failed|user name is empty|permission denied|CommonName/;

/** Reads the keys under a prefix in etcd, or one document there. */
export function etcd(options: EtcdOptions): Source;
/** The same, with a `tls` function for certificates that rotate. */
export function etcd(options: WithTlsFunction<EtcdOptions>): Source;
export function etcd(options: WithTlsFunction<EtcdOptions>): Source {
  const policy = toPolicy("etcd", options);
  const members = [options.endpoints]
    .flat()
    .flatMap((list: unknown) => String(list).split(","))
    .map((endpoint) => parseAddress(policy.name, "endpoints", endpoint));
  if (!members.length)
    throw usageError(policy.name, "The option endpoints must list at least one URL.");
  const { key, isPrefix, place, toContent } = selectKeys(policy.name, options);
  const range = {
    key: Buffer.from(key).toString("base64"),
    ...(isPrefix && { range_end: rangeEnd(key) }),
  };
  const call = gatewayCaller(options, policy, members.length);
  // Starting at a random member spreads a fleet of processes over the cluster.
  let turn = Math.floor(Math.random() * members.length);
  const memberAt = (index: number): URL => members[index % members.length] as URL;

  async function readRange(signal: AbortSignal): Promise<StoreState> {
    // The turn moves on before the request and back after a good reply. So any failure, even a
    // request that never ends, sends the next try to the next member.
    const thisTurn = turn++;
    const reply = await call(memberAt(thisTurn), "kv/range", range, signal);
    const { header, kvs = [] } = parseObject(await reply.bytes()) as RangeReply;
    if (!/^\d+$/.test(header?.revision ?? "")) throw unexpectedReply(reply.place, "etcd");
    turn = thisTurn;
    const pairs = kvs.map((pair) => ({
      name: Buffer.from(pair.key, "base64").toString(),
      value: Buffer.from(pair.value ?? "", "base64"),
    }));
    return { content: toContent(pairs), version: header?.revision };
  }

  async function waitForChange({ version = "0" }: StoreState, signal: AbortSignal): Promise<void> {
    const request = { create_request: { ...range, start_revision: String(BigInt(version) + 1n) } };
    const reply = await call(memberAt(turn), "watch", request, signal);
    for await (const line of reply.lines()) {
      const { result } = parseObject(line) as WatchMessage;
      if (!result) break;
      // If the history since our revision was compacted, a change may have been lost with it.
      if (result.events?.length || Number(result.compact_revision)) return;
      if (result.canceled)
        throw transientFailure(`${reply.place} cancelled the watch.`, ACCESS_HINT);
    }
    throw transientFailure(`${reply.place} ended the watch.`);
  }

  const read: Store["read"] = (retry) => retry(readRange, members.length);
  return remoteSource(policy, { place, isPrefix, read, waitForChange });
}

/**
 * The first key after all those with this prefix, in base64: the prefix with its last byte raised
 * by one. That cannot overflow, because UTF-8 never holds the byte 0xff.
 */
function rangeEnd(prefix: string): string {
  const bytes = Buffer.from(prefix);
  const last = bytes.length - 1;
  bytes.writeUInt8(bytes.readUInt8(last) + 1, last);
  return bytes.toString("base64");
}

/** Calls a method of the gateway, such as `kv/range`, on one member of the cluster. */
type Call = (member: URL, method: string, body: object, signal: AbortSignal) => Promise<Reply>;

/** A `Call` that logs in whenever that is needed, and rejects for any status but 200. */
function gatewayCaller(access: WithTlsFunction<EtcdAccess>, policy: Policy, members: number): Call {
  const connection = toConnection(policy.name, access);
  /** Undefined before a login, and empty if the cluster asks for none. */
  let token: string | undefined;

  function post(url: URL, body: object, signal: AbortSignal, auth?: string): Promise<Reply> {
    // Without `hasleader`, a member that is cut off from its cluster keeps a watch open and silent.
    const headers = { authorization: auth || undefined, "grpc-metadata-hasleader": "true" };
    return send(policy, { ...connection, url, body, headers, signal });
  }

  function refusal(reply: Reply, reason: string): StoreFailure {
    // One endpoint may be a load balancer, whose next choice is no learner.
    const mayAskAnother = members > 1 ? !CLUSTER_REFUSAL.test(reason) : reason.includes("learner");
    const hint = findHint(HINTS, reason);
    return reply.failure(ACCESS_HINT, { hint, transient: mayAskAnother || undefined });
  }

  async function logIn(member: URL, name: string, signal: AbortSignal): Promise<string> {
    const password = await resolveCredential("password", access.password ?? "");
    const reply = await post(urlBelow(member, "v3/auth/authenticate"), { name, password }, signal);
    const body = await reply.bytes();
    if (body.includes("authentication is not enabled")) return "";
    if (reply.status !== 200) throw refusal(reply, body.toString());
    const granted = own(parseObject(body), "token");
    if (typeof granted !== "string") throw unexpectedReply(reply.place, "etcd");
    return granted;
  }

  return async function call(member, method, body, signal): Promise<Reply> {
    const hadToken = token !== undefined;
    if (access.username !== undefined) token ??= await logIn(member, access.username, signal);
    const reply = await post(urlBelow(member, `v3/${method}`), body, signal, token);
    if (reply.status === 200) return reply;
    const reason = (await reply.bytes()).toString();
    // Only a token from an earlier call is replaced, so the call is not repeated for ever.
    if (!hadToken || !STALE_TOKEN.test(reason)) throw refusal(reply, reason);
    token = undefined;
    return call(member, method, body, signal);
  };
}
