import fs from "node:fs";
import http from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test, vi } from "vitest";
import { etcd } from "../../runtime/remote/etcd.js";
import { app, eventually } from "../runtime/remote/app.js";
import { proxy } from "../runtime/remote/stand-ins/proxy.js";
import { base64, serve, TOKEN } from "../runtime/remote/stand-ins/server.js";
import { failure } from "../support/sandbox.js";
import { certificate } from "./servers/certificate.js";
import { call, PATIENCE, startCluster } from "./servers/etcd.js";

/** So long that only the watch stream can bring a change. */
const interval = 3_600_000;

test("50 watchers reach the last of 200 writes past a dead leader and a compaction, and none takes a bad one", async () => {
  const { endpoints, put, ask, leader } = await startCluster(3);
  const { watch } = await app("write: 0\ntwin: 0\nport: 80 # @max 9999");
  await put({ "/app/write": 0 });
  const fleet = await Promise.all(
    Array.from({ length: 50 }, async () => {
      const seen: { write: number; twin: number; port: number }[] = [];
      const onChange = (config: { values: never }) => seen.push(config.values);
      return {
        seen,
        ...(await watch(etcd({ endpoints, prefix: "/app", interval }), { onChange } as object)),
      };
    }),
  );

  for (let write = 1; write <= 200; write++) {
    const revision = await put({
      "/app/write": write,
      "/app/twin": write,
      "/app/port": write === 150 ? 10_000 : 81,
    });
    if (write === 100) await (await vi.waitFor(leader, PATIENCE)).kill();
    if (write === 110) await ask("kv/compaction", { revision, physical: true });
    if (write === 150) {
      const refused = () => fleet.filter(({ errors }) => errors.join().includes("at most 9999"));
      await eventually(refused).toHaveLength(50);
    }
    await sleep(10);
  }

  await Promise.all(fleet.map(({ reaches }) => reaches("write", 200)));
  for (const { seen } of fleet) {
    expect(
      seen.filter(({ write, twin, port }) => write === 150 || twin !== write || port !== 81),
    ).toEqual([]);
    expect(seen).toEqual(seen.toSorted((a, b) => a.write - b.write));
  }
});

test("history that is compacted between a read and its watch loses nothing", async () => {
  const { endpoints, put, ask } = await startCluster(1);
  let streamed = "";
  let isFirst = true;
  const proxy = await serve(async ({ url, body }, response) => {
    if (url.pathname === "/v3/watch" && isFirst) {
      isFirst = false;
      await put({ "/app/server/port": 81 });
      await ask("kv/compaction", { revision: await put({ "/other": 1 }), physical: true });
    }
    const request = http.request(
      `${endpoints.join()}${url.pathname}`,
      { method: "POST" },
      (reply) => reply.on("data", (chunk) => (streamed += String(chunk))).pipe(response),
    );
    request.on("error", () => response.destroy()).end(body);
  });
  const { reaches, errors } = await (
    await app()
  ).watch(etcd({ endpoints: proxy.address, prefix: "/app", interval }));
  await reaches("server.port", 81);
  expect([streamed, errors]).toEqual([expect.stringContaining("compact_revision"), []]);
});

test("watchers leave a frozen member, and report a cluster that has lost its quorum", async () => {
  const { members, endpoints, put } = await startCluster(3);
  const { watch } = await app();
  const source = () =>
    etcd({ endpoints, prefix: "/app", interval: 1000, timeout: 1000, retries: 1 });
  const fleet = await Promise.all(Array.from({ length: 20 }, () => watch(source())));
  members[2]?.freeze();
  await put({ "/app/server/port": 81 });
  await Promise.all(fleet.map(({ reaches }) => reaches("server.port", 81)));

  for (const { errors } of fleet) errors.length = 0;
  await members[1]?.kill();
  await eventually(() => fleet.every(({ errors }) => errors.length)).toBe(true);
  expect(fleet.map(({ live }) => live.current.get("server.port"))).toEqual(Array(20).fill(81));
});

test("keys, empty values, deletions and documents", async () => {
  const { endpoints, put, ask } = await startCluster(1);
  const { load, watch } = await app();
  await put({
    "/app/db/max_conn": 7,
    "/app/db/user": "",
    "/apple/server/port": 1,
    "/é.toml": "server.port = 82",
  });
  const { live, reaches } = await watch(etcd({ endpoints, prefix: "/app", interval }));
  expect(live.current.values).toMatchObject({
    db: { maxConn: 7, user: "" },
    server: { port: 8080 },
  });
  await ask("kv/deleterange", { key: base64("/app/db/max_conn") });
  await reaches("db.maxConn", 5);
  expect(
    (await load(etcd({ endpoints, key: "/é.toml", username: "unneeded" }))).get("server.port"),
  ).toBe(82);
  expect((await failure(() => load(etcd({ endpoints, key: "/app" })))).message).toContain(
    "does not exist",
  );
});

test("login, with a token that stops being valid", async () => {
  const { endpoints, put, ask } = await startCluster(1, { flags: ["--bcrypt-cost=4"] });
  const url = endpoints.join();
  await put({ "/app/server/port": 81 });
  for (const name of ["root", "app"]) {
    await ask("auth/user/add", { name, password: TOKEN });
    await ask("auth/role/add", { name });
    await ask("auth/user/grant", { user: name, role: name });
  }
  const perm = { permType: "READ", key: base64("/app/"), range_end: base64("/app0") };
  await ask("auth/role/grant", { name: "app", perm });
  await ask("auth/enable");
  const { token: authorization } = await call(url, "auth/authenticate", {
    name: "root",
    password: TOKEN,
  });

  const { load, watch } = await app();
  let password = TOKEN;
  const options = {
    endpoints,
    prefix: "/app",
    username: "app",
    password: () => password,
    interval,
  };
  for (const wrong of [{ password: `${TOKEN}x` }, { username: undefined }, { prefix: "/other" }]) {
    const { message } = await failure(() => load(etcd({ ...options, ...wrong })));
    expect(message).toContain("Check the username and password");
    expect(message).not.toContain(TOKEN);
  }
  const { reaches, errors } = await watch(etcd(options));
  const write = (port: string) =>
    call(
      url,
      "kv/put",
      { key: base64("/app/server/port"), value: base64(port) },
      { authorization },
    );
  await write("82");
  await reaches("server.port", 82);
  password = "rotated";
  await call(url, "auth/user/changepw", { name: "app", password }, { authorization });
  await write("83");
  await reaches("server.port", 83);
  expect(errors).toEqual([]);
});

test("TLS with a private authority and a client certificate", async () => {
  const { certFile, keyFile, cert, key } = certificate();
  const flags = [
    `--cert-file=${certFile}`,
    `--key-file=${keyFile}`,
    `--trusted-ca-file=${certFile}`,
    "--client-cert-auth",
  ];
  const { members, put } = await startCluster(1, { flags, tls: true });
  const options = { endpoints: members.map(({ secure }) => secure), prefix: "/app", interval };
  const { load, watch } = await app();

  const { agent, tunnels } = await proxy();
  const { reaches } = await watch(
    etcd({ ...options, agent, tls: () => ({ ca: cert, cert, key }) }),
  );
  expect(tunnels[0]).toBe(new URL(options.endpoints.join()).host);
  await watch(etcd({ ...options, tls: { ca: cert, cert, key } }));
  await put({ "/app/server/port": 81 });
  await reaches("server.port", 81);
  expect((await failure(() => load(etcd({ ...options, tls: { cert, key } })))).message).toContain(
    "SELF_SIGNED_CERT",
  );
  expect((await failure(() => load(etcd({ ...options, tls: { ca: cert } })))).message).toContain(
    "could not be reached",
  );
});

test("100 loads of 100 succeed while one member's gateway is off", async () => {
  const { endpoints, put } = await startCluster(3, { withoutGateway: 1 });
  await put({ "/app/server/port": 81 });
  const { load } = await app();
  const alone = etcd({ endpoints: endpoints.slice(2), prefix: "/app" });
  expect((await failure(() => load(alone))).message).toContain("enable-grpc-gateway");

  const ports = [];
  // Each new source starts at a random member.
  for (let round = 0; round < 100; round++)
    ports.push((await load(etcd({ endpoints, prefix: "/app", retries: 0 }))).get("server.port"));
  expect(ports).toEqual(Array(100).fill(81));
});

test("mutual TLS with a server certificate that lacks clientAuth says so", async () => {
  const [server, client] = [certificate("serverAuth"), certificate()];
  const authorities = `${server.certFile}.all`;
  fs.writeFileSync(authorities, Buffer.concat([server.cert, client.cert]));
  const flags = [
    `--cert-file=${server.certFile}`,
    `--key-file=${server.keyFile}`,
    `--trusted-ca-file=${authorities}`,
    "--client-cert-auth",
  ];
  const { members } = await startCluster(1, { flags, tls: true });
  const tls = { ca: server.cert, cert: client.cert, key: client.key };
  const source = etcd({ endpoints: members.map(({ secure }) => secure), prefix: "/app", tls });
  const { message } = await failure(async () => (await app()).load(source));
  expect(message).toMatch(/503.*needs the clientAuth usage/);
});
