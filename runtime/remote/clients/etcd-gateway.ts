import { own } from "../../core/internal.js";
import { resolveCredential, type Credential } from "../policy/credential.js";
import { unexpectedReply, type StoreFailure } from "../policy/failure.js";
import { urlBelow } from "../transport/address.js";
import { parseObject } from "../transport/body.js";
import type { Reply } from "../transport/reply.js";
import { send, type TlsOptions } from "../transport/request.js";

export interface EtcdAccess {
  username?: string | undefined;
  password?: Credential | undefined;
  tls?: TlsOptions | undefined;
}

export const ETCD_ACCESS =
  "Check the username and password, and that the user's role may read these keys.";

const STALE_TOKEN = /invalid auth token|revision of auth store is old|user name is empty/;

/** Calls etcd's JSON gateway, logging in whenever that is needed. */
export class EtcdGateway {
  private readonly access: EtcdAccess;
  private readonly maxBytes: number;
  /** Empty if the cluster asks for no login. */
  private token: string | undefined;

  constructor(access: EtcdAccess, maxBytes: number) {
    this.access = access;
    this.maxBytes = maxBytes;
  }

  async call(member: URL, method: string, body: object, signal: AbortSignal): Promise<Reply> {
    const { username } = this.access;
    const isFresh = this.token === undefined;
    if (username !== undefined) this.token ??= await this.logIn(member, username, signal);
    const reply = await this.post(member, method, body, signal, this.token);
    if (reply.status === 200) return reply;
    const reason = (await reply.bytes()).toString();
    if (isFresh || !STALE_TOKEN.test(reason)) throw refusal(reply, reason);
    this.token = undefined;
    return this.call(member, method, body, signal);
  }

  private async logIn(member: URL, name: string, signal: AbortSignal): Promise<string> {
    const password = await resolveCredential("password", this.access.password ?? "");
    const reply = await this.post(member, "auth/authenticate", { name, password }, signal);
    const bytes = await reply.bytes();
    if (bytes.includes("authentication is not enabled")) return "";
    if (reply.status !== 200) throw refusal(reply, bytes.toString());
    const token = own(parseObject(bytes), "token");
    if (typeof token !== "string") throw unexpectedReply(reply.place, "etcd");
    return token;
  }

  private post(
    member: URL,
    method: string,
    body: object,
    signal: AbortSignal,
    token?: string,
  ): Promise<Reply> {
    return send({
      url: urlBelow(member, `v3/${method}`),
      body,
      // Without the second, a member that is cut off from its cluster keeps a watch open and silent.
      headers: { authorization: token || undefined, "grpc-metadata-hasleader": "true" },
      connection: this.access.tls,
      maxBytes: this.maxBytes,
      signal,
    });
  }
}

function refusal(reply: Reply, reason: string): StoreFailure {
  const hints: [RegExp, string][] = [
    [
      /CommonName/,
      "With login enabled, etcd's gateway takes only client certificates without a common name.",
    ],
    [/authentication failed|user name is empty/, ETCD_ACCESS],
    [/no leader/, "The cluster has no leader."],
    [/^404 page not found/, "It needs etcd 3.4 or later, with enable-grpc-gateway on."],
  ];
  return reply.failure(ETCD_ACCESS, { hint: hints.find(([sign]) => sign.test(reason))?.[1] });
}
