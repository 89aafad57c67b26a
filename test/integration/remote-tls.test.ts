import { once } from "node:events";
import fs from "node:fs";
import type { ServerResponse } from "node:http";
import https from "node:https";
import type { AddressInfo } from "node:net";
import { TLSSocket } from "node:tls";
import { KubeConfig } from "@kubernetes/client-node";
import { expect, onTestFinished, test } from "vitest";
import type { Source } from "../../runtime/core/index.js";
import { consul } from "../../runtime/remote/consul.js";
import { etcd } from "../../runtime/remote/etcd.js";
import { http } from "../../runtime/remote/http.js";
import { kubernetes } from "../../runtime/remote/kubernetes.js";
import type { TlsOptions } from "../../runtime/remote/shared/connection.js";
import { vault } from "../../runtime/remote/vault.js";
import { app } from "../runtime/remote/app.js";
import { json, serve, status } from "../runtime/remote/stand-ins/server.js";
import { failure } from "../support/sandbox.js";
import { certificate } from "./servers/certificate.js";

/** Notes for each request whether it came with the client certificate. */
async function serveTls(
  { cert, key }: ReturnType<typeof certificate>,
  answer: (response: ServerResponse) => void,
) {
  const identified: boolean[] = [];
  const options = { cert, key, ca: cert, requestCert: true, rejectUnauthorized: false };
  const server = https.createServer(options, (request, response) => {
    identified.push(request.socket instanceof TLSSocket && request.socket.authorized);
    answer(response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return { url: `https://127.0.0.1:${(server.address() as AddressInfo).port}`, identified };
}

test("a redirect takes no client certificate to another origin, and never drops TLS", async () => {
  const [{ load }, pair, plain] = [await app(), certificate(), await serve(status(200))];
  const second = await serveTls(pair, (response) => json(response, 200, { server: { port: 81 } }));
  let location = second.url;
  const first = await serveTls(pair, (response) => response.writeHead(302, { location }).end());
  const source = http({ url: first.url, tls: { ca: pair.cert, cert: pair.cert, key: pair.key } });
  expect((await load(source)).get("server.port")).toBe(81);
  expect([first.identified, second.identified]).toEqual([[true], [false]]);

  location = plain.address;
  expect((await failure(() => load(source))).message).toContain("another origin");
  expect(plain.calls).toEqual([]);
});

test("a kubeconfig's authority and client certificate are used", async () => {
  const [{ load }, pair] = [await app(), certificate()];
  const { url, identified } = await serveTls(pair, (response) =>
    json(response, 200, { kind: "ConfigMap", data: { SERVER_PORT: "81" } }),
  );
  const open = (trust: object) => {
    const kubeConfig = new KubeConfig();
    const user = { name: "test", certFile: pair.certFile, keyFile: pair.keyFile };
    kubeConfig.loadFromClusterAndUser(
      { name: "test", server: url, skipTLSVerify: false, ...trust },
      user,
    );
    return kubernetes({ kubeConfig, configMap: "app", retries: 0 });
  };
  expect((await load(open({ caFile: pair.certFile }))).get("server.port")).toBe(81);
  expect((await failure(() => load(open({})))).message).toContain("SELF_SIGNED_CERT");
  expect(identified).toEqual([true]);
});

test("a kubeconfig's certificate that rotates is used from the next request on", async () => {
  const [{ load }, pair, next] = [await app(), certificate(), certificate()];
  const { url, identified } = await serveTls(pair, (response) =>
    json(response, 200, { kind: "ConfigMap" }),
  );
  const kubeConfig = new KubeConfig();
  kubeConfig.loadFromClusterAndUser(
    { name: "test", server: url, skipTLSVerify: false, caFile: pair.certFile },
    { name: "test", certFile: next.certFile, keyFile: next.keyFile },
  );
  const source = kubernetes({ kubeConfig, configMap: "app" });
  await load(source);
  fs.writeFileSync(next.certFile, pair.cert);
  fs.writeFileSync(next.keyFile, pair.key);
  await load(source);
  expect(identified).toEqual([false, true]);
});

type Access = { tls: () => TlsOptions; agent: https.Agent; retries: number };
const SOURCES: Record<string, (url: string, access: Access) => Source> = {
  http: (url, access) => http({ url, ...access }),
  etcd: (endpoints, access) => etcd({ endpoints, prefix: "/app", ...access }),
  consul: (address, access) => consul({ address, prefix: "app", ...access }),
  vault: (address, access) => vault({ address, path: "app", ...access }),
};

test.each(Object.entries(SOURCES))(
  "%s presents the certificate that its tls function gives now",
  async (_, open) => {
    const [{ load }, pair, stranger] = [await app(), certificate(), certificate()];
    // This is a reply of each of the four.
    const body = { header: { revision: "1" }, data: { data: {} } };
    const { url, identified } = await serveTls(pair, (response) =>
      json(response, response.req.url?.includes("/v1/kv/") ? 404 : 200, body, {
        "x-consul-index": 1,
      }),
    );
    let { cert, key } = stranger;
    const agent = new https.Agent({ keepAlive: true });
    const source = open(url, { tls: () => ({ ca: pair.cert, cert, key }), agent, retries: 0 });
    await load(source);
    cert = Buffer.alloc(0);
    expect((await failure(() => load(source))).message).toContain(
      "The tls function gave an empty value.",
    );
    ({ cert, key } = pair);
    await load(source);
    expect(identified).toEqual([false, true]);
    expect(Object.keys(agent.freeSockets)).not.toEqual([]);
  },
);
