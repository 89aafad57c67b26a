import path from "node:path";
import { vi } from "vitest";
import { base64 } from "../../runtime/remote/stand-ins/server.js";
import { sandbox } from "../../support/sandbox.js";
import { freePorts, startProcess } from "./process.js";

export const PATIENCE = { timeout: 60_000, interval: 50 };

export async function call(url: string, method: string, body: object = {}, headers = {}) {
  const signal = AbortSignal.timeout(2000);
  const reply = await fetch(`${url}/v3/${method}`, {
    method: "POST",
    body: JSON.stringify(body),
    headers,
    signal,
  });
  const text = await reply.text();
  if (!reply.ok) throw new Error(text);
  return JSON.parse(text);
}

/**
 * Real etcd members on loopback. With `tls` flags, each also has a `secure` URL. The last
 * `withoutGateway` of them serve only gRPC.
 */
export async function startCluster(
  size: number,
  { flags = [] as string[], tls = false, withoutGateway = 0 } = {},
) {
  const { root } = sandbox();
  const ports = await freePorts(size * 3);
  const address = (scheme: string) => `${scheme}://127.0.0.1:${ports.pop() ?? 0}`;
  const plans = Array.from({ length: size }, (_, index) => ({
    name: `m${index}`,
    url: address("http"),
    secure: address("https"),
    peer: address("http"),
    hasGateway: index < size - withoutGateway,
  }));
  const members = await Promise.all(
    plans.map(async (plan) => ({
      ...plan,
      ...(await startProcess("etcd", [
        `--name=${plan.name}`,
        `--data-dir=${path.join(root, plan.name)}`,
        `--listen-client-urls=${tls ? `${plan.url},${plan.secure}` : plan.url}`,
        `--advertise-client-urls=${plan.url}`,
        `--listen-peer-urls=${plan.peer}`,
        `--initial-advertise-peer-urls=${plan.peer}`,
        `--initial-cluster=${plans.map(({ name, peer }) => `${name}=${peer}`).join()}`,
        `--enable-grpc-gateway=${String(plan.hasGateway)}`,
        ...flags,
      ])),
    })),
  );
  const endpoints = members.map(({ url }) => url);
  for (const url of endpoints.slice(0, size - withoutGateway))
    await vi.waitFor(() => call(url, "kv/range", { key: "AA==" }), PATIENCE);

  let turn = 0;
  /** On whichever member answers. */
  const ask = (method: string, body?: object) =>
    vi.waitFor(
      () =>
        call(endpoints[turn % size] ?? "", method, body).catch((error: unknown) => {
          turn++;
          throw error;
        }),
      PATIENCE,
    );
  return {
    members,
    endpoints,
    ask,
    /** Writes the keys in one transaction, and gives its revision. */
    put: async (values: Record<string, string | number>): Promise<string> => {
      const success = Object.entries(values).map(([key, value]) => ({
        request_put: { key: base64(key), value: base64(String(value)) },
      }));
      return (await ask("kv/txn", { success })).header.revision;
    },
    leader: async () => {
      for (const member of members) {
        const { header, leader } = await call(member.url, "maintenance/status");
        if (header.member_id === leader) return member;
      }
      throw new Error("The cluster has no leader.");
    },
  };
}
