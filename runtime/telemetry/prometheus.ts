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
    labelNames: string[] = [],
  ): M => {
    const name = prefix + suffix;
    const known = registry.getSingleMetric(name);
    if (known) return known as M;
    const created = new Kind({ name, help, labelNames, buckets: BUCKETS, registers: [] });
    registry.registerMetric(created);
    return created;
  };
  const counter = (suffix: string, help: string, ...labelNames: string[]): PromClient.Counter =>
    metric(client.Counter, suffix, help, labelNames);
  const { Gauge, Histogram } = client;
  const loads = counter("loads_total", "Config loads, reloads included.", "outcome");
  const reloads = counter("reloads_total", "Config loads after the first.", "outcome");
  const duration = metric(Histogram, "load_duration_seconds", "Time to read and check the config.");
  const issues = counter("issues_total", "Issues that config loads found.", "code", "severity");
  const errors = counter("watch_errors_total", "Trouble that a watched source reported.", "source");
  const lastSuccess = metric(
    Gauge,
    "last_success_timestamp_seconds",
    "When a config load last succeeded.",
  );
  // Each series starts at 0. One that began at its first failure would hide that from increase().
  for (const outcome of ["ok", "error"]) {
    loads.inc({ outcome }, 0);
    reloads.inc({ outcome }, 0);
  }

  /** Wraps a source's `watch`, to count the errors that it reports between loads. */
  const countWatchErrors = (source: Source): Partial<Source> => {
    const watch = source.watch?.bind(source);
    if (!watch) return {};
    const labels = { source: source.name };
    errors.inc(labels, 0);
    return {
      watch: (notify) =>
        watch((trouble) => {
          if (trouble !== undefined && trouble !== null) errors.inc(labels);
          notify(trouble);
        }),
    };
  };

  let isReload = false;
  return instrument<Options>(options, countWatchErrors, (report) => {
    const { outcome } = report;
    loads.inc({ outcome });
    if (isReload) reloads.inc({ outcome });
    isReload = true;
    duration.observe(report.duration / 1000);
    for (const { code, severity } of report.issues) issues.inc({ code, severity });
    if (outcome === "ok") lastSuccess.setToCurrentTime();
  });
}
