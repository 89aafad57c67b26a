import type * as Otel from "@opentelemetry/api";
import { isPromise, type LoadReport, type Source } from "../core/internal.js";
import { instrument, requirePeer, type Instrumentable } from "./instrument.js";

type Api = Pick<typeof Otel, "context" | "trace" | "SpanStatusCode">;

export interface TracingOptions {
  /** The global provider's tracer named `confold` by default. */
  tracer?: Otel.Tracer | undefined;
  /** The @opentelemetry/api module, for a bundle, in which it cannot be found at run time. */
  api?: Api | undefined;
}

/** Times are those of `performance.now()`. */
interface Read {
  source: Source;
  start: number;
  end: number;
  failed: boolean;
}

/** The options of a load or a watch, set up to record spans. No span carries a value or a message. */
export function withTracing<const Options extends object>(
  options: Options & Instrumentable,
  settings: TracingOptions = {},
): Options {
  const api = settings.api ?? (requirePeer("@opentelemetry/api", "confold/otel") as Api);
  const tracer = settings.tracer ?? api.trace.getTracer("confold");
  const reads = new Set<Read>();
  let isReload = false;

  const timeReads = (source: Source): Partial<Source> => ({
    read(context) {
      const start = performance.now();
      const record = (failed: boolean): void =>
        void reads.add({ source, start, end: performance.now(), failed });
      try {
        const result = source.read(context);
        if (!isPromise(result)) {
          record(false);
          return result;
        }
        const outcome = Promise.resolve(result);
        outcome.then(
          () => record(false),
          () => record(true),
        );
        return outcome;
      } catch (thrown) {
        record(true);
        throw thrown;
      }
    },
  });

  /** Loads may overlap, so each takes of every source the read that began nearest to its own start. */
  const takeReads = (start: number): Read[] =>
    (options.sources ?? []).flatMap((source) => {
      const [nearest] = [...reads]
        .filter((read) => read.source === source)
        .sort((a, b) => Math.abs(a.start - start) - Math.abs(b.start - start));
      return nearest && reads.delete(nearest) ? nearest : [];
    });

  // A load is known only once it is over, so its spans are made then, with their true times.
  const record = ({ outcome, duration, environment, issues }: LoadReport): void => {
    const end = performance.now();
    const clock = Date.now() - end;
    const toTime = (time: number): Otel.HrTime => {
      const milliseconds = clock + time;
      return [Math.floor(milliseconds / 1000), Math.floor((milliseconds % 1000) * 1e6)];
    };
    const finish = (span: Otel.Span, failed: boolean, time: number): void => {
      if (failed) span.setStatus({ code: api.SpanStatusCode.ERROR });
      span.end(toTime(time));
    };
    const own = takeReads(end - duration);
    const load = tracer.startSpan("confold.load", {
      // A watcher's timers still carry the context of start-up, whose trace is long over.
      root: isReload,
      startTime: toTime(Math.min(end - duration, ...own.map((read) => read.start))),
      attributes: {
        "confold.environment": environment,
        "confold.outcome": outcome,
        "confold.reload": isReload,
        "confold.issue.count": issues.length,
        "confold.issue.codes": [...new Set(issues.map(({ code }) => code))],
      },
    });
    isReload = true;
    const parent = api.trace.setSpan(api.context.active(), load);
    for (const read of own) {
      const { name } = read.source;
      const attributes = { "confold.source": name };
      const span = tracer.startSpan(
        "confold.source",
        { startTime: toTime(read.start), attributes },
        parent,
      );
      // An optional source that was left out only warns.
      const isDown = issues.some(({ code, source }) => code === "source-failed" && source === name);
      if (isDown && !read.failed) span.setAttribute("confold.source.degraded", true);
      finish(span, read.failed, read.end);
    }
    finish(load, outcome === "error", end);
  };

  return instrument<Options>(options, timeReads, record);
}
