import fs from "node:fs";
import path from "node:path";
import { AggregatorRegistry, Registry } from "prom-client";
import { expect, onTestFinished, test, vi } from "vitest";
import { parse } from "yaml";
import { watch } from "../../../runtime/node.js";
import { http } from "../../../runtime/remote/http.js";
import { withMetrics } from "../../../runtime/telemetry/prometheus.js";
import { ROOT } from "../../support/sandbox.js";
import { app } from "../remote/app.js";
import { HOUR, MINUTE, simulatedTime } from "../remote/simulated-time.js";
import { json, serve, status } from "../remote/stand-ins/server.js";

/** The alerts of the docs, each of which compares one gauge with 0. */
function documentedAlerts() {
  const page = fs.readFileSync(path.join(ROOT, "docs/telemetry.md"), "utf8");
  const rules: { alert: string; expr: string }[] = parse(/```yaml\n(.*?)```/s.exec(page)?.[1] ?? "")
    .groups[0].rules;
  return rules.map(({ alert, expr }) => ({ alert, gauge: /^(\w+) > 0$/.exec(expr)?.[1] ?? "" }));
}

/** Two workers that watch one store, of which only the first meets the faults. */
async function start(interval: number) {
  const { definition } = await app();
  const store = { port: 81, isDown: false };
  const server = await serve((call, response) => {
    if (call.url.pathname === "/1") return json(response, 200, {});
    return store.isDown
      ? status(503)(call, response)
      : json(response, 200, { server: { port: store.port } });
  });
  const { agent, pass } = simulatedTime(vi);
  const registries = [new Registry(), new Registry()];
  for (const [worker, registry] of registries.entries()) {
    const sources = [http({ url: `${server.address}/${worker}`, interval, agent })];
    const options = { environment: "prod", env: {}, sources, onError: () => undefined };
    const live = await watch(definition, withMetrics(options, { registry }));
    onTestFinished(() => live.close());
  }

  const alerts = documentedAlerts();
  async function firing() {
    const reports = await Promise.all(registries.map((registry) => registry.getMetricsAsJSON()));
    const metrics = await AggregatorRegistry.aggregate(reports).getMetricsAsJSON();
    const isUp = (gauge: string) =>
      metrics.find(({ name }) => name === gauge)?.values.some(({ value }) => value > 0);
    return alerts.filter(({ gauge }) => isUp(gauge)).map(({ alert }) => alert);
  }
  /** Gives the watchers one poll to notice, and then expects just these alerts at every moment. */
  async function expectThroughout(time: number, expected: string[]) {
    await pass(interval + 5000);
    await pass(time, async () => expect(await firing()).toEqual(expected));
  }
  return { store, expectThroughout };
}

test.each([5000, 2 * MINUTE, HOUR])(
  "the documented alerts hold throughout, at an interval of %i ms",
  async (interval) => {
    const { store, expectThroughout } = await start(interval);
    const long = 30 * interval;
    await expectThroughout(interval, []);
    store.isDown = true;
    await expectThroughout(long, ["ConfigStoreDown"]);
    store.isDown = false;
    await expectThroughout(interval, []);
    store.port = 10_000;
    await expectThroughout(long, ["ConfigChangeRefused"]);
    store.port = 82;
    await expectThroughout(interval, []);
  },
);
