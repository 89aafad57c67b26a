import { expect, test } from "vitest";
import { consul, type ConsulOptions } from "../../../runtime/remote/consul.js";
import { failure } from "../../support/sandbox.js";
import { app, eventually } from "./app.js";
import { consulStandIn } from "./stand-ins/consul.js";
import { TOKEN } from "./stand-ins/server.js";

async function start() {
  const store = await consulStandIn();
  const open = (options: Partial<ConsulOptions>) =>
    consul({ address: store.server.address, token: `${TOKEN}\n`, interval: 600_000, ...options });
  return { ...store, ...(await app()), open };
}

test("folders and a neighbour's keys are left out, and an empty value is empty text", async () => {
  const { load, open, set, server } = await start();
  for (const key of ["app/", "app/db/", "app/db/user"]) set(key, "");
  set("apple/server/port", "1");
  const config = await load(open({ prefix: "/app", datacenter: "eu", namespace: "shop" }));
  expect([config.get("db.user"), config.get("server.port"), config.warnings]).toEqual([
    "",
    8080,
    [],
  ]);
  expect(server.calls[0]?.url.search).toBe("?recurse=true&dc=eu&ns=shop");
});

test("an empty prefix warns and a missing document is an error, unless they are optional", async () => {
  const { load, open } = await start();
  expect((await load(open({ prefix: "app" }))).warnings[0]?.message).toBe(
    "consul:app/ holds no keys.",
  );
  expect((await failure(() => load(open({ key: "app" })))).message).toContain(
    "consul:app does not exist.",
  );
  const optional = [open({ prefix: "app", optional: true }), open({ key: "app", optional: true })];
  expect((await load(optional)).warnings).toEqual([]);
});

test("a list that the token's policy has thinned is refused", async () => {
  const { load, open, set, state } = await start();
  set("app/db/user", "a");
  state.filtered = true;
  expect((await failure(() => load(open({ prefix: "app" })))).message).toContain(
    "may not read all",
  );
});

test("a blocking query brings writes and deletions", async () => {
  const { watch, open, set, server } = await start();
  const { live, reaches } = await watch(open({ prefix: "app", optional: true }));
  await eventually(server.waiting).toBe(1);
  set("app/server/port", "81");
  await reaches("server.port", 81);
  set("app/server/port");
  await reaches("server.port", 8080);
  expect(live.current.warnings[0]?.message).toContain("no longer apply");
});

test("an index that goes backwards is followed", async () => {
  const { watch, open, set, state, server } = await start();
  set("app/server/port", "81");
  const { reaches } = await watch(open({ prefix: "app" }));
  await eventually(server.waiting).toBe(1);
  state.index = 2;
  set("app/server/port", "82");
  server.drop();
  await reaches("server.port", 82);
  await eventually(() => server.calls.at(-1)?.url.searchParams.get("index")).toBe("3");
  set("app/server/port", "83");
  await reaches("server.port", 83);
});

test("an index that goes backwards unnoticed costs one interval", async () => {
  const { watch, open, set, state, server } = await start();
  const { reaches } = await watch(open({ prefix: "app", interval: 200 }));
  await eventually(server.waiting).toBe(1);
  state.index = 2;
  set("app/server/port", "82");
  await reaches("server.port", 82);
});

test("an index of 0 still blocks", async () => {
  const { watch, open, state, server } = await start();
  state.index = 0;
  await watch(open({ prefix: "app" }));
  await eventually(server.waiting).toBe(1);
  expect(server.calls).toHaveLength(2);
});

test("queries that never block are held to a steady rate", async () => {
  const { watch, open, server } = await start();
  server.always = (_, response) =>
    response.writeHead(404, { "x-consul-index": server.calls.length }).end();
  const began = performance.now();
  await watch(open({ prefix: "app" }));
  await eventually(() => server.calls.length).toBeGreaterThan(24);
  expect(server.calls.length).toBeLessThanOrEqual(2 * (12 + (performance.now() - began) / 500));
});

test("stale reads and watches go to any server, and a server that lags is overruled", async () => {
  const { watch, open, set, server } = await start();
  set("app/server/port", "81");
  const { live, reaches } = await watch(open({ prefix: "app", stale: true }));
  const ports: unknown[] = [];
  live.subscribe("server.port", (port) => ports.push(port));
  await eventually(server.waiting).toBe(1);
  expect(server.calls.map(({ url }) => url.searchParams.has("stale"))).toEqual([true, true]);

  server.next.push((_, response) => response.writeHead(404, { "x-consul-index": 3 }).end());
  set("app/server/port", "82");
  await reaches("server.port", 82);
  expect(server.calls[3]?.url.searchParams.has("stale")).toBe(false);
  expect(ports).toEqual([82]);
});

test("keys that a caller without a token may no longer see are not taken for deleted", async () => {
  const { watch, open, set, state } = await start();
  set("app/server/port", "81");
  state.isPublic = true;
  const { live, errors } = await watch(open({ prefix: "app", token: undefined, interval: 20 }));
  state.isPublic = false;
  await eventually(() => errors.join()).toContain("may not read all");
  expect(live.current.get("server.port")).toBe(81);
});

test.each(["", "\n", undefined])(
  "a token function that gives %j sends no request",
  async (token) => {
    const { load, open, server } = await start();
    const source = open({ prefix: "app", token: () => token as string, retries: 0 });
    expect((await failure(() => load(source))).message).toContain(
      "token function gave an empty value",
    );
    expect(server.calls).toEqual([]);
  },
);

test("a token that is empty for one try fails no load", async () => {
  const { load, open, set } = await start();
  set("app/server/port", "81");
  const tokens = [TOKEN, ""];
  const config = await load(open({ prefix: "app", token: () => tokens.pop() ?? "" }));
  expect(config.get("server.port")).toBe(81);
});

test("a deletion is followed even if its tombstone is gone, and the index is back where it was", async () => {
  const { load, open, set, state } = await start();
  set("app/server/port", "81");
  set("app/db/user", "a");
  const source = open({ prefix: "app" });
  await load(source);
  state.keys.delete("app/server/port");
  expect((await load(source)).get("server.port")).toBe(8080);
});
