import { setTimeout as sleep } from "node:timers/promises";
import { inspect } from "node:util";
import { describe, expect, test } from "vitest";
import { consul } from "../../../runtime/remote/consul.js";
import { etcd } from "../../../runtime/remote/etcd.js";
import { http } from "../../../runtime/remote/http.js";
import { kubernetes } from "../../../runtime/remote/kubernetes.js";
import { StoreFailure } from "../../../runtime/remote/shared/failure.js";
import { backoff, createRetry, pause, toPolicy } from "../../../runtime/remote/shared/policy.js";
import { remoteSource } from "../../../runtime/remote/shared/remote-source.js";
import type { Entry } from "../../../runtime/remote/shared/store.js";
import { vault } from "../../../runtime/remote/vault.js";
import { failure } from "../../support/sandbox.js";
import { app, eventually } from "./app.js";
import { cutShort, endless, hang, json, serve, status, TOKEN } from "./stand-ins/server.js";
import { STORE_NAMES, STORES } from "./stores.js";

describe.each(STORE_NAMES)("%s", (name) => {
  async function start() {
    const store = await STORES[name]();
    store.put("port", "81");
    return { ...store, ...(await app()) };
  }

  test("values are converted, held to the rules, traced, and never expanded", async () => {
    const { load, open, put } = await start();
    const config = await load(open());
    expect(config.get("server.port")).toBe(81);
    expect(config.explain("server.port").source).toBe(name);
    expect(config.warnings).toEqual([]);
    put("host", "${HOME} ${secret:x} $${");
    expect((await load(open(), { env: { HOME: "x" } })).get("server.host")).toBe(
      "${HOME} ${secret:x} $${",
    );
    put("port", "10000");
    expect((await failure(() => load(open()))).issues).toMatchObject([
      { code: "rule", key: "server.port", source: name },
    ]);
  });

  test("429, 5xx and a reply cut short are retried, but only so often", async () => {
    const { load, open, server } = await start();
    server.next.push(status(429), cutShort);
    expect((await load(open())).get("server.port")).toBe(81);
    server.calls.length = 0;
    server.always = status(503);
    expect((await failure(() => load(open({ retries: 1 })))).message).toContain("503");
    expect(server.calls).toHaveLength(2);
  });

  test.each([
    ["403", status(403), {}, "403"],
    ["a proxy's 404", status(404), {}, "404"],
    ["500", status(500), { retries: 0 }, "500"],
    ["a reply cut short", cutShort, { retries: 0 }, "ECONNRESET"],
    ["silence", hang, { retries: 0, timeout: 300 }, "timed out after 300 ms"],
    ["a reply too large", endless, { maxBytes: 50_000 }, "limit of 50000 bytes"],
  ])("%s is an error that holds no credential", async (_, fault, settings, words) => {
    const { load, open, server } = await start();
    server.always = fault;
    const error = await failure(() => load(open(settings)));
    expect(error.message).toContain(words);
    expect(error.issues[0]?.source).toBe(name);
    expect(inspect(error, { depth: 9 })).not.toContain(TOKEN);
    expect(server.calls.length).toBeLessThanOrEqual(1);
  });

  test("another service's 200 is not taken for an empty store", async () => {
    const { load, open, server } = await start();
    server.always = (_, response) => response.end("<html>Sign in</html>");
    expect((await failure(() => load(open({ retries: 0 })))).issues[0]?.code).toBe("source-failed");
  });

  test("no credential follows a redirect to another origin", async () => {
    const { load, open, server } = await start();
    const other = await serve((_, response) => json(response, 200, { server: { port: 82 } }));
    server.always = status(307, { location: `${other.address}/moved` });
    const port = await load(open({ retries: 0 })).then(
      (config) => config.get("server.port"),
      () => "refused",
    );
    expect([port, other.calls.length]).toEqual(name === "http" ? [82, 1] : ["refused", 0]);
    expect(JSON.stringify(other.calls)).not.toMatch(new RegExp(`${TOKEN}|authorization`));
  });

  test("a signal cancels a read, also an optional one", async () => {
    const { load, open, server } = await start();
    const controller = new AbortController();
    server.always = () => controller.abort();
    const source = open({ signal: controller.signal, optional: true, timeout: 600_000 });
    expect((await failure(() => load(source))).message).toContain("cancelled");
  });

  test("an optional source that is down warns, and its watcher catches up", async () => {
    const { watch, open, server } = await start();
    server.stop();
    const { live, reaches } = await watch(open({ optional: true, retries: 0, interval: 50 }));
    expect(live.current.get("server.port")).toBe(8080);
    expect(live.current.warnings).toMatchObject([{ code: "source-failed", source: name }]);
    await server.start();
    await reaches("server.port", 81);
    expect(live.current.warnings).toEqual([]);
  });

  test.each([false, true])(
    "a watcher that loses its store keeps its values (optional: %s)",
    async (optional) => {
      const { watch, open, put, server } = await start();
      let user = "first";
      let notify = (): void => undefined;
      const other = {
        name: "other",
        read: () => ({ db: { user } }),
        watch(given: () => void) {
          notify = given;
          return () => undefined;
        },
      };
      const { live, errors, reaches } = await watch([
        open({ optional, retries: 0, interval: 50 }),
        other,
      ]);
      server.stop();
      await eventually(() => errors.join()).toMatch(/ECONNREFUSED/);

      user = "second";
      notify();
      await reaches("db.user", "second");
      expect(live.current.get("server.port")).toBe(81);
      expect(live.current.warnings[0]?.message).toContain("The values last read are kept.");

      put("port", "82");
      await server.start();
      await reaches("server.port", 82);
      expect(errors.join()).not.toContain(TOKEN);
    },
  );

  test("an unchanged store causes no reload, and a closed watcher no request", async () => {
    const { watch, open, server } = await start();
    let loads = 0;
    const { live, errors } = await watch(open({ interval: 20 }), { onLoad: () => loads++ });
    await eventually(() => server.calls.length).toBeGreaterThan(8);
    await live.close();
    const callsAtClose = server.calls.length;

    // A second watcher is the clock: while it polls eight times, the first would have polled too.
    const clock = await start();
    await clock.watch(clock.open({ interval: 20 }));
    await eventually(() => clock.server.calls.length).toBeGreaterThan(8);
    await eventually(() => server.waiting()).toBe(0);
    // A request that was on its way at the close may still arrive.
    expect(server.calls.length - callsAtClose).toBeLessThanOrEqual(1);
    expect(loads).toBe(1);
    expect(errors).toEqual([]);
  });
});

test("sources are read together, and the last listed wins whichever answers first", async () => {
  const { load } = await app();
  const fast = await serve((_, response) => json(response, 200, { server: { port: 2 } }));
  const slow = await serve(async (_, response) => {
    await eventually(() => fast.calls.length).toBe(1);
    json(response, 200, { server: { port: 1, host: "slow" } });
  });
  const config = await load([http({ url: slow.address }), http({ url: fast.address })]);
  expect(config.get("server")).toEqual({ port: 2, host: "slow" });
});

test("a store that asks for a long pause is not asked again at once", async () => {
  const { load } = await app();
  const server = await serve(status(429, { "retry-after": "120" }));
  await failure(() => load(http({ url: server.address })));
  expect(server.calls).toHaveLength(1);
});

test("throttling gets a longer pause than an error does", async () => {
  const policy = toPolicy("store", { retries: 1 });
  const order: string[] = [];
  const retryAfter = (name: string, throttled: boolean) => {
    const failures = [new StoreFailure(name, { transient: true, throttled })];
    return createRetry(
      policy,
      name,
      new AbortController().signal,
    )(() => {
      const thrown = failures.pop();
      return thrown ? Promise.reject(thrown) : Promise.resolve(order.push(name));
    });
  };
  // Timers fire in order, so the one in between parts the two however slow the machine is.
  const between = pause(500, new AbortController().signal).then(() => order.push("0.5 s"));
  await Promise.all([retryAfter("throttled", true), retryAfter("failed", false), between]);
  expect(order).toEqual(["failed", "0.5 s", "throttled"]);
});

test("pauses grow, are bounded, and differ between machines", () => {
  const pauses = (failures: number) => Array.from({ length: 50 }, () => backoff(failures, 5000));
  expect(Math.max(...pauses(1))).toBeLessThanOrEqual(Math.min(...pauses(3)));
  expect(Math.max(...pauses(2000))).toBeLessThanOrEqual(5000);
  expect(new Set(pauses(2000)).size).toBeGreaterThan(40);
});

test("loading a store's client library does not count against the timeout", async () => {
  const { load } = await app();
  let entries: Entry[] = [];
  const source = remoteSource(toPolicy("slow", { timeout: 1, retries: 0 }), {
    place: "slow",
    prepare: () =>
      sleep(30).then(() => (entries = [{ name: "server/port", value: "81", place: "slow" }])),
    read: (retry) => retry(() => Promise.resolve({ content: entries })),
  });
  expect((await load(source)).get("server.port")).toBe(81);
});

test("two watchers can share one source, and close apart", async () => {
  const [{ watch }, { open, put }] = [await app(), await STORES.consul()];
  put("port", "81");
  const source = open();
  const [first, second] = [await watch(source), await watch(source)];
  put("port", "82");
  await Promise.all([first.reaches("server.port", 82), second.reaches("server.port", 82)]);
  await first.live.close();
  put("port", "83");
  await second.reaches("server.port", 83);
});

const nothing = undefined as never;
const loopback = "http://127.0.0.1:1";

test.each([
  [() => http({ url: nothing }), "no default address"],
  [() => http({ url: "file:///etc/app.yaml" }), "http://"],
  [() => etcd({ endpoints: nothing, prefix: "/a" }), "no default address"],
  [() => etcd({ endpoints: [], prefix: "/a" }), "at least one"],
  [() => etcd({ endpoints: loopback }), "either prefix or key"],
  [() => etcd({ endpoints: loopback, prefix: "a", key: "a" }), "either prefix or key"],
  [() => consul({ address: nothing, prefix: "a" }), "no default address"],
  [() => consul({ address: loopback, prefix: "" }), "not empty"],
  [() => vault({ address: nothing }), "no default address"],
  [() => vault({ address: loopback, kv: 3 as never }), "1 or 2"],
  [() => vault({ address: loopback, path: "../sys" }), ". or .."],
  [() => http({ url: loopback, agent: { dispatch: () => true } as never }), "undici"],
  [() => kubernetes({}), "either configMap or secret"],
  [() => http({ url: loopback, timeout: "5s" as never }), "timeout must be a whole number"],
  [() => http({ url: loopback, retries: Infinity }), "retries must be a whole number"],
  [() => http({ url: loopback, at: "a..b" }), "path of a key"],
])("bad options are refused at once: %s", async (create, words) => {
  const error = await failure(create);
  expect([error.issues[0]?.code, error.message]).toEqual(["usage", expect.stringContaining(words)]);
});
