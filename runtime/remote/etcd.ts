import type { Source } from "../core/internal.js";
import { ETCD_ACCESS, EtcdGateway, type EtcdAccess } from "./clients/etcd-gateway.js";
import { misuse, StoreFailure, unexpectedReply } from "./policy/failure.js";
import { toPolicy, type RemoteOptions } from "./policy/options.js";
import { selectKeys, type KeyValueOptions } from "./store/key-value.js";
import { remoteSource } from "./store/remote-source.js";
import type { Snapshot } from "./store/store.js";
import { parseAddress } from "./transport/address.js";
import { parseObject } from "./transport/body.js";

export interface EtcdOptions extends RemoteOptions, KeyValueOptions, EtcdAccess {
  /** The members' client URLs, as a list or separated by commas. */
  endpoints: string | readonly string[];
}

/** The gateway leaves out whatever is empty, and gives bytes as base64. */
interface RangeReply {
  header?: { revision?: string };
  kvs?: { key: string; value?: string }[];
}

interface WatchMessage {
  result?: { events?: unknown[]; canceled?: boolean; compact_revision?: string };
}

/** The first key after all those with this prefix. UTF-8 has no byte that could overflow. */
function rangeEnd(prefix: string): string {
  const bytes = Buffer.from(prefix);
  bytes.writeUInt8(bytes.readUInt8(bytes.length - 1) + 1, bytes.length - 1);
  return bytes.toString("base64");
}

/** The keys under a prefix in etcd, or one document there. */
export function etcd(options: EtcdOptions): Source {
  const policy = toPolicy("etcd", options);
  const members = [options.endpoints]
    .flat()
    .flatMap((each: unknown) => String(each).split(","))
    .map((each) => parseAddress(policy.name, "endpoints", each));
  if (!members.length)
    throw misuse(policy.name, "The option endpoints must list at least one URL.");
  const selection = selectKeys(policy.name, options);
  const { key, isPrefix, place } = selection;
  const range = {
    key: Buffer.from(key).toString("base64"),
    ...(isPrefix && { range_end: rangeEnd(key) }),
  };
  const gateway = new EtcdGateway(options, policy.maxBytes);
  // A random start spreads a fleet over the members. The turn stays with one while it answers.
  let turn = Math.floor(Math.random() * members.length);
  const member = (): URL => members[turn % members.length] as URL;

  const readRange = async (signal: AbortSignal): Promise<Snapshot> => {
    const [url, own] = [member(), turn++];
    const reply = await gateway.call(url, "kv/range", range, signal);
    const { header, kvs = [] } = parseObject(await reply.bytes()) as RangeReply;
    if (!/^\d+$/.test(header?.revision ?? "")) throw unexpectedReply(reply.place, "etcd");
    turn = own;
    const content = selection.toContent(
      kvs.map((pair) => [
        Buffer.from(pair.key, "base64").toString(),
        Buffer.from(pair.value ?? "", "base64"),
      ]),
    );
    return { content, version: header?.revision };
  };

  const waitForChange = async ({ version = "0" }: Snapshot, signal: AbortSignal): Promise<void> => {
    const request = { create_request: { ...range, start_revision: String(BigInt(version) + 1n) } };
    const reply = await gateway.call(member(), "watch", request, signal);
    for await (const line of reply.lines()) {
      const { result } = parseObject(line) as WatchMessage;
      if (!result) break;
      if (result.events?.length || Number(result.compact_revision)) return;
      if (result.canceled) {
        throw new StoreFailure(`${reply.place} cancelled the watch.`, {
          hint: ETCD_ACCESS,
          transient: true,
        });
      }
    }
    throw new StoreFailure(`${reply.place} ended the watch.`, { transient: true });
  };

  return remoteSource(policy, {
    place,
    isPrefix,
    read: (attempt) => attempt(readRange, members.length),
    waitForChange,
  });
}
