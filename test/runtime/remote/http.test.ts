import https from "node:https";
import { brotliCompressSync, deflateSync, gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { http } from "../../../runtime/remote/http.js";
import { failure } from "../../support/sandbox.js";
import { app, eventually } from "./app.js";
import { proxy } from "./stand-ins/proxy.js";
import { json, serve, status, TOKEN } from "./stand-ins/server.js";

test.each([
  ["/a.toml?v=1", "application/json", undefined, "[server]\nport = 81"],
  ["/a", "application/yaml; charset=utf-8", undefined, "{server: {port: 81, host: b}}"],
  ["/a.json", "text/plain", "properties", "server.port=81"],
  ["/a", "text/html", undefined, '{"server": {"port": 81}}'],
])("%s as %s with format %s is read", async (path, type, format, body) => {
  const server = await serve((_, response) =>
    response.writeHead(200, { "content-type": type }).end(body),
  );
  const config = await (await app()).load(http({ url: server.address + path, format }));
  expect([config.get("server.port"), config.warnings]).toEqual([81, []]);
});

test("a syntax error has its line, also in an optional source", async () => {
  const server = await serve((_, response) => response.end("[server]\nport = = 1"));
  const url = `${server.address}/a.toml`;
  const error = await failure(async () => (await app()).load(http({ url, optional: true })));
  expect(error.issues).toMatchObject([{ code: "syntax", file: url, line: 2 }]);
});

test("polling sends the ETag, and fresh headers each time", async () => {
  let port = 81;
  const server = await serve(({ headers }, response) => {
    const etag = `"${port}"`;
    if (headers["if-none-match"] === etag) response.writeHead(304).end();
    else json(response, 200, { server: { port } }, { etag });
  });
  const headers = () => ({ "x-key": String(server.calls.length) });
  const { reaches, errors } = await (
    await app()
  ).watch(http({ url: server.address, headers, interval: 10 }));
  await eventually(() => server.calls[2]?.headers).toMatchObject({
    "if-none-match": '"81"',
    "x-key": "2",
  });
  port = 82;
  await reaches("server.port", 82);
  expect(errors).toEqual([]);
  expect(server.connections).toBe(1);
});

test("an optional document may be absent, but a later 404 keeps its values", async () => {
  const server = await serve(status(404));
  const source = http({ url: server.address, optional: true, interval: 10 });
  const { live, reaches, errors } = await (await app()).watch(source, { strict: true });
  server.always = (_, response) => json(response, 200, { server: { port: 81 } });
  await reaches("server.port", 81);
  server.always = undefined;
  await eventually(() => errors.join()).toContain("404");
  expect(live.current.get("server.port")).toBe(81);
});

test("a redirect within the origin keeps the headers, and a loop ends", async () => {
  const { load } = await app();
  const server = await serve((_, response) => json(response, 200, {}));
  const source = http({ url: server.address, headers: { authorization: TOKEN } });
  server.next.push(status(302, { location: "/moved" }));
  await load(source);
  expect(server.calls[1]).toMatchObject({
    url: { pathname: "/moved" },
    headers: { authorization: TOKEN },
  });
  server.always = status(302, { location: "/moved" });
  expect((await failure(() => load(source))).message).toContain("redirects more than 5 times");
});

test.each([
  ["gzip", gzipSync],
  ["X-GZIP", gzipSync],
  ["deflate", deflateSync],
  ["br", brotliCompressSync],
  ["gzip, br", (text: string) => brotliCompressSync(gzipSync(text))],
  ["utf-8", (text: string) => text],
])("a reply encoded as %s is read, and bounded by its full size", async (encoding, encode) => {
  const { load } = await app();
  const body = encode(`server: {port: 81}${" ".repeat(100_000)}`);
  const { address: url } = await serve((_, response) =>
    response.writeHead(200, { "content-encoding": encoding }).end(body),
  );
  expect((await load(http({ url }))).get("server.port")).toBe(81);
  expect((await failure(() => load(http({ url, maxBytes: 50_000 })))).issues[0]?.code).toBe(
    "limit",
  );
});

test("a compression that cannot be read is named", async () => {
  const { address: url } = await serve(status(200, { "content-encoding": "zstd" }));
  const { message } = await failure(async () => (await app()).load(http({ url })));
  expect(message).toContain("compressed with zstd");
});

test("a request names its client and what it can decode, unless the app does", async () => {
  const { load } = await app();
  const server = await serve((_, response) => json(response, 200, {}));
  await load(http({ url: server.address, headers: { "user-agent": undefined } }));
  await load(http({ url: server.address, headers: { "User-Agent": "shop" } }));
  expect(server.calls.map(({ headers }) => headers)).toMatchObject([
    { "user-agent": "confold", "accept-encoding": "gzip, deflate, br" },
    { "user-agent": "shop" },
  ]);
});

test("an ETag goes only to the resource that gave it", async () => {
  let release = 81;
  const server = await serve(({ url, headers }, response) => {
    if (url.pathname === "/latest")
      return response.writeHead(302, { location: `/${release}` }).end();
    // Each resource counts its own versions.
    if (headers["if-none-match"] === '"1"') return response.writeHead(304).end();
    return json(response, 200, { server: { port: url.pathname.slice(1) } }, { etag: '"1"' });
  });
  const { reaches } = await (
    await app()
  ).watch(http({ url: `${server.address}/latest`, interval: 10 }));
  const conditional = () => server.calls.filter(({ headers }) => headers["if-none-match"]);
  await eventually(() => conditional()[0]?.url.pathname).toBe("/81");
  release = 82;
  await reaches("server.port", 82);
});

test("a proxy agent carries the request", async () => {
  const { load } = await app();
  const server = await serve((_, response) => json(response, 200, { server: { port: 81 } }));
  const { agent, tunnels } = await proxy();
  expect((await load(http({ url: server.address, agent }))).get("server.port")).toBe(81);
  expect(tunnels).toEqual([new URL(server.address).host]);
  const mismatch = http({ url: server.address, agent: new https.Agent() });
  expect((await failure(() => load(mismatch))).message).toContain("agent is for another scheme");
});

test.each([
  [{ "x-key": `${TOKEN}\nx` }, "HTTP forbids"],
  [() => Promise.reject(new Error(TOKEN)), "The headers function failed"],
  [() => ({ Authorization: "Bearer " }), "gave an empty value"],
  [() => ({ Authorization: "Bearer undefined" }), "gave an empty value"],
  [() => undefined as never, "gave an empty value"],
])("faulty headers are reported without their text", async (headers, words) => {
  const server = await serve(status(200));
  const { message } = await failure(async () =>
    (await app()).load(http({ url: server.address, headers, retries: 0 })),
  );
  expect(message).toContain(words);
  expect(message).not.toContain(TOKEN);
});

test.each([
  ["a.yaml", undefined, "db:\n  user: hush # @secret\n  maxConn: 6"],
  ["a.yaml", "db", "user: hush # @secret\nmaxConn: 6"],
  ["a.env", undefined, "# @secret\nDB_USER=hush\nDB_MAX_CONN=6"],
])("a @secret comment masks its value in %s at %s", async (name, at, body) => {
  const server = await serve((_, response) => response.end(body));
  const config = await (await app()).load(http({ url: `${server.address}/${name}`, at }));
  expect(config.get("db.user")).toBe("hush");
  expect(config.dump()).toMatchObject({ db: { user: "[secret]", maxConn: 6 } });
});

test.each(["# none\n", "{}"])("a document that becomes %j warns", async (emptied) => {
  let body = "server: { port: 9 }";
  const server = await serve((_, response) => response.end(body));
  const url = `${server.address}/a.yaml`;
  const { live, reaches } = await (await app()).watch(http({ url, interval: 10 }));
  body = emptied;
  await reaches("server.port", 8080);
  expect(live.current.warnings).toMatchObject([
    { message: `${url} holds no keys. Its earlier values no longer apply.` },
  ]);
});

test("a stray % in the URL's password is named as the fault", async () => {
  const server = await serve(status(200));
  const url = server.address.replace("//", "//u:hu%sh@");
  const { message } = await failure(async () => (await app()).load(http({ url })));
  expect(message).toContain("Write a % as %25.");
  expect(message).not.toMatch(/reached|hu%sh/);
});

test("a credential that the headers function stops giving is an outage, and other empty headers are none", async () => {
  const { load } = await app();
  const server = await serve((_, response) => json(response, 200, {}));
  let key: string | undefined;
  const source = http({
    url: server.address,
    headers: () => ({ "x-api-key": key, cookie: "" }),
    retries: 0,
  });
  await load(source);
  key = TOKEN;
  await load(source);
  key = undefined;
  expect((await failure(() => load(source))).message).toContain("gave an empty value");
  expect(server.calls).toHaveLength(2);
});
