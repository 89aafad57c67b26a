import type * as PromClient from "prom-client";
import type { Source } from "../core/internal.js";
import { instrument, requirePeer, type Instrumentable } from "./instrument.js";

type Client = Pick<typeof PromClient, "Counter" | "Gauge" | "Histogram" | "register">;

export interface MetricsOptions {
  /** The registry that gets the metrics; prom-client's global one by default. */
  registry?: Pick<PromClient.Registry, "getSingleMetric" | "registerMetric"> | undefined;
  /** Starts each metric's name; `confold_` by default. */
  prefix?: string | undefined;
  /** The prom-client module. Pass it in a bundled app, where it cannot be found at run time. */
  client?: Client | undefined;
}

/** The histogram's buckets, in seconds: from an embedded load to a store that times out. */
const BUCKETS = [0.001, 0.005, 0.025, 0.1, 0.25, 1, 2.5, 10, 30];

/** Wraps the options of a load or a watch, to keep metrics. No metric holds a config value. */
export function withMetrics<const Options extends object>(
  options: Options & Instrumentable,
  settings: MetricsOptions = {},
): Options {
  const client = settings.client ?? (requirePeer("prom-client", "confold/prometheus") as Client);
  const { registry = client.register, prefix = "confold_" } = settings;

  /** A registry refuses a second metric of one name, so every `withMetrics` shares the first. */
  const metric = <M extends PromClient.Metric>(
    Kind: new (configuration: PromClient.HistogramConfiguration<string> & { collect?: never }) => M,
    suffix: string,
    help: string,
    {
      labelNames = [],
      aggregator = "sum",
    }: { labelNames?: string[]; aggregator?: PromClient.Aggregator } = {},
  ): M => {
    const name = prefix + suffix;
    const known = registry.getSingleMetric(name);
    if (known) return known as M;
    const created = new Kind({
      name,
      help,
      labelNames,
      aggregator,
      buckets: BUCKETS,
      registers: [],
    });
    registry.registerMetric(created);
    return created;
  };
  const counter = (suffix: string, help: string, ...labelNames: string[]): PromClient.Counter =>
    metric(client.Counter, suffix, help, { labelNames });
  const { Gauge, Histogram } = client;
  const loads = counter("loads_total", "Config loads, reloads included.", "outcome");
  const reloads = counter("reloads_total", "Config loads after the first.", "outcome");
  const duration = metric(Histogram, "load_duration_seconds", "Time to read and check the config.");
  const issues = counter("issues_total", "Issues that config loads found.", "code", "severity");
  const errors = counter("watch_errors_total", "Trouble that a watched source reported.", "source");
  // Over the workers of a cluster, each gauge gives the worst of them. The default is their sum.
  const lastSuccess = metric(
    Gauge,
    "last_success_timestamp_seconds",
    "When a config load last succeeded.",
    { aggregator: "min" },
  );
  const down = metric(Gauge, "source_down", "1 while a source's store cannot be read.", {
    labelNames: ["source"],
    aggregator: "max",
  });
  const refused = metric(
    Gauge,
    "change_refused",
    "1 from a reload that failed until one that succeeds.",
    { aggregator: "max" },
  );
  // Each series starts at 0. One that began at its first failure would hide that from increase().
  for (const outcome of ["ok", "error"]) {
    loads.inc({ outcome }, 0);
    reloads.inc({ outcome }, 0);
  }

  /** The sources that can tell if their store is down, and that no closed watch has left behind. */
  const stores = new Set<Source>();
  const updateDown = (source: string): void => {
    // Two sources of one kind have the same name by default, and so share a series.
    const isDown = [...stores].some((store) => store.name === source && store.isDown?.());
    down.set({ source }, isDown ? 1 : 0);
  };

  /** Wraps a source's `watch`, to record the trouble that it reports between loads. */
  const recordTrouble = (source: Source): Partial<Source> => {
    const { name } = source;
    if (source.isDown) stores.add(source);
    const watch = source.watch?.bind(source);
    if (!watch) return {};
    errors.inc({ source: name }, 0);
    return {
      async watch(notify) {
        if (source.isDown) stores.add(source);
        const stop = await watch((trouble) => {
          if (trouble !== undefined && trouble !== null) errors.inc({ source: name });
          if (source.isDown) updateDown(name);
          notify(trouble);
        });
        return () => {
          // Nothing will read the store again, so its alert would never end.
          if (stores.delete(source)) updateDown(name);
          return typeof stop === "function" ? stop() : undefined;
        };
      },
    };
  };

  let isReload = false;
  let newestStart = -Infinity;
  return instrument<Options>(options, recordTrouble, (report) => {
    const { outcome } = report;
    loads.inc({ outcome });
    if (isReload) reloads.inc({ outcome });
    // A slow reload may end after a later one, whose outcome is the one that stands.
    const start = performance.now() - report.duration;
    if (isReload && start >= newestStart) refused.set(outcome === "error" ? 1 : 0);
    newestStart = Math.max(newestStart, start);
    isReload = true;
    duration.observe(report.duration / 1000);
    for (const { code, severity } of report.issues) issues.inc({ code, severity });
    if (outcome === "ok") lastSuccess.setToCurrentTime();
    for (const { name } of stores) updateDown(name);
  });
}
