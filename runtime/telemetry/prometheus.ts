import type * as PromClient from "prom-client";
import type { Source } from "../core/internal.js";
import { instrument, requirePeer, type Instrumentable } from "./instrument.js";

type Client = Pick<typeof PromClient, "Counter" | "Gauge" | "Histogram" | "register">;

export interface MetricsOptions {
  /** prom-client's global one by default. */
  registry?: Pick<PromClient.Registry, "getSingleMetric" | "registerMetric"> | undefined;
  /** Starts each metric's name; `confold_` by default. */
  prefix?: string | undefined;
  /** The prom-client module, for a bundle, in which it cannot be found at run time. */
  client?: Client | undefined;
}

const SECONDS = [0.001, 0.005, 0.025, 0.1, 0.25, 1, 2.5, 10, 30];

/** The options of a load or a watch, set up to keep metrics. No metric carries a value. */
export function withMetrics<const Options extends object>(
  options: Options & Instrumentable,
  settings: MetricsOptions = {},
): Options {
  const client = settings.client ?? (requirePeer("prom-client", "confold/prometheus") as Client);
  const { registry = client.register, prefix = "confold_" } = settings;

  /** A registry refuses a second metric of one name, so all calls share the first. */
  const metric = <M extends PromClient.Metric>(
    Kind: new (configuration: PromClient.HistogramConfiguration<string> & { collect?: never }) => M,
    suffix: string,
    help: string,
    labelNames: string[] = [],
  ): M => {
    const name = prefix + suffix;
    const known = registry.getSingleMetric(name);
    if (known) return known as M;
    const created = new Kind({ name, help, labelNames, buckets: SECONDS, registers: [] });
    registry.registerMetric(created);
    return created;
  };
  const { Counter, Gauge, Histogram } = client;
  const loads = metric(Counter, "loads_total", "Config loads, reloads included.", ["outcome"]);
  const reloads = metric(Counter, "reloads_total", "Config loads after the first.", ["outcome"]);
  const duration = metric(Histogram, "load_duration_seconds", "Time to read and check the config.");
  const issues = metric(Counter, "issues_total", "Issues that config loads found.", [
    "code",
    "severity",
  ]);
  const troubles = metric(
    Counter,
    "watch_errors_total",
    "Trouble that a watched source reported.",
    ["source"],
  );
  const lastGood = metric(
    Gauge,
    "last_success_timestamp_seconds",
    "When a config load last succeeded.",
  );
  // A series that appears only with the first failure would hide that failure from increase().
  for (const outcome of ["ok", "error"])
    for (const each of [loads, reloads]) each.inc({ outcome }, 0);

  const countTrouble = (source: Source): Partial<Source> => {
    const watch = source.watch?.bind(source);
    if (!watch) return {};
    const labels = { source: source.name };
    troubles.inc(labels, 0);
    return {
      watch: (notify) =>
        watch((trouble) => {
          if (trouble !== undefined && trouble !== null) troubles.inc(labels);
          notify(trouble);
        }),
    };
  };

  let isReload = false;
  return instrument<Options>(options, countTrouble, (report) => {
    const { outcome } = report;
    loads.inc({ outcome });
    if (isReload) reloads.inc({ outcome });
    isReload = true;
    duration.observe(report.duration / 1000);
    for (const { code, severity } of report.issues) issues.inc({ code, severity });
    if (outcome === "ok") lastGood.setToCurrentTime();
  });
}
