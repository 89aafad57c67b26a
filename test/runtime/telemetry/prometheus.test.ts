import { setTimeout as sleep } from "node:timers/promises";
import { Registry } from "prom-client";
import { expect, onTestFinished, test } from "vitest";
import { load, loadAsync } from "../../../runtime/core/index.js";
import { watch } from "../../../runtime/node.js";
import { http } from "../../../runtime/remote/http.js";
import { withMetrics } from "../../../runtime/telemetry/prometheus.js";
import { failure } from "../../support/sandbox.js";
import { app, eventually } from "../remote/app.js";
import { json, serve, status } from "../remote/stand-ins/server.js";

/** A class with private state, which a careless copy would break. */
class Store {
  readonly name = "store";
  #values = {};
  notify: (error?: unknown) => void = () => undefined;
  read() {
    return this.#values;
  }
  watch(notify: Store["notify"]) {
    this.notify = notify;
    return () => undefined;
  }
  set(values: object) {
    this.#values = values;
    this.notify();
  }
}

test("loads, reloads, issues and trouble are counted, without values", async () => {
  const { definition } = await app();
  const [registry, store, outcomes] = [new Registry(), new Store(), [] as string[]];
  const before = Date.now() / 1000;
  const live = await watch(
    definition,
    withMetrics(
      {
        environment: "prod",
        env: {},
        sources: [store],
        onLoad: ({ outcome }) => outcomes.push(outcome),
        onError: () => undefined,
      },
      { registry },
    ),
  );
  onTestFinished(() => live.close());
  store.set({ server: { host: "hunter2" } });
  await eventually(() => outcomes).toEqual(["ok", "ok"]);
  const lastGood = async () =>
    Number(/^confold_last_success_timestamp_seconds (.*)/m.exec(await registry.metrics())?.[1]);
  const good = await lastGood();
  store.set({ server: { port: "hunter2" } });
  await eventually(() => outcomes).toEqual(["ok", "ok", "error"]);
  store.notify(new Error("hunter2"));

  const text = await registry.metrics();
  expect(text.split("\n")).toEqual(
    expect.arrayContaining([
      'confold_loads_total{outcome="ok"} 2',
      'confold_loads_total{outcome="error"} 1',
      'confold_reloads_total{outcome="ok"} 1',
      'confold_reloads_total{outcome="error"} 1',
      'confold_issues_total{code="invalid-type",severity="error"} 1',
      'confold_watch_errors_total{source="store"} 1',
      "confold_load_duration_seconds_count 3",
    ]),
  );
  expect(text).not.toContain("hunter2");
  expect(good).toBeGreaterThanOrEqual(before);
  expect(await lastGood()).toBe(good);
});

test("separate loads share their metrics, and are no reloads", async () => {
  const { definition } = await app();
  const settings = { registry: new Registry(), prefix: "shop_" };
  await failure(() => load(definition, withMetrics({ environment: "none", env: {} }, settings)));
  load(definition, withMetrics({ environment: "prod", env: {} }, settings));
  expect((await settings.registry.metrics()).match(/^shop_(re)?loads.*/gm)).toEqual([
    'shop_loads_total{outcome="ok"} 1',
    'shop_loads_total{outcome="error"} 1',
    'shop_reloads_total{outcome="ok"} 0',
    'shop_reloads_total{outcome="error"} 0',
  ]);
});

test.each([false, true])(
  "a secret store's trouble counts once (also a source: %s)",
  async (isSource) => {
    const { definition } = await app("a: ${secret:a}");
    const registry = new Registry();
    const store = Object.assign(new Store(), { readSecret: () => "x" });
    const errors: Error[] = [];
    const options = {
      environment: "prod",
      env: {},
      sources: isSource ? [store] : [],
      secrets: [{ b: "y" }, store],
      onError: (error: Error) => errors.push(error),
    };
    const live = await watch(definition, withMetrics(options, { registry }));
    onTestFinished(() => live.close());
    store.notify(new Error("down"));
    expect([live.current.get("a"), errors.length]).toEqual(["x", 1]);
    expect(await registry.metrics()).toContain('confold_watch_errors_total{source="store"} 1');
  },
);

test("a store is down in a plain load too, whatever its namesake does, and not once its watch is closed", async () => {
  const { definition } = await app();
  const [bad, good] = [
    await serve(status(503)),
    await serve((_, response) => json(response, 200, {})),
  ];
  const registry = new Registry();
  const sources = [bad, good].map(({ address: url }) => http({ url, optional: true, retries: 0 }));
  const quiet = {
    environment: "prod",
    env: {},
    onWarning: () => undefined,
    onError: () => undefined,
  };
  const options = withMetrics({ ...quiet, sources }, { registry });
  const down = () => registry.getSingleMetricAsString("confold_source_down");
  await loadAsync(definition, options);
  expect(await down()).toContain('{source="http"} 1');
  const live = await watch(definition, options);
  expect(await down()).toContain('{source="http"} 1');
  await live.close();
  expect(await down()).toContain('{source="http"} 0');
});

test("a slow reload that fails after a later one has passed refuses no change", async () => {
  const { definition } = await app();
  const registry = new Registry();
  const reads = [() => ({}), () => sleep(60).then(() => ({ server: { port: "x" } })), () => ({})];
  const sources = [{ name: "a", read: () => reads.shift()?.() }];
  const options = withMetrics({ environment: "prod", env: {}, sources }, { registry });
  await loadAsync(definition, options);
  const slow = failure(() => loadAsync(definition, options));
  await sleep(30);
  await Promise.all([loadAsync(definition, options), slow]);
  expect(await registry.metrics()).toContain("\nconfold_change_refused 0");
});
