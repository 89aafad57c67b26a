import type * as Otel from "@opentelemetry/api";
import { isPromise, type LoadReport, type Source } from "../core/internal.js";
import { instrument, requirePeer, type Instrumentable } from "./instrument.js";

type Api = Pick<typeof Otel, "context" | "trace" | "SpanStatusCode">;

export interface TracingOptions {
  /** The tracer that makes the spans; by default, the global provider's one named `confold`. */
  tracer?: Otel.Tracer | undefined;
  /** The @opentelemetry/api module. Pass it in a bundle, where it cannot be found at run time. */
  api?: Api | undefined;
}

/** One call of a source's `read`. The times are those of `performance.now()`. */
interface TimedRead {
  source: Source;
  start: number;
  end: number;
  failed: boolean;
}

/**
 * Wraps the options of a load or a watch, to record a span for each load and a child span for each
 * source. No span holds a config value or an issue's message.
 */
export function withTracing<const Options extends object>(
  options: Options & Instrumentable,
  settings: TracingOptions = {},
): Options {
  const api = settings.api ?? (requirePeer("@opentelemetry/api", "confold/otel") as Api);
  const tracer = settings.tracer ?? api.trace.getTracer("confold");
  /** The reads that are over, and whose load has not reported yet. */
  const reads = new Set<TimedRead>();
  let isReload = false;

  /** Wraps a source's `read` to time it. A synchronous read stays so, as `load` requires. */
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

  /**
   * Takes the reads of the load that began at `start`. Loads may overlap and a read does not know
   * its load, so for each source this is the read that began nearest to that time.
   */
  const takeReads = (start: number): TimedRead[] => {
    const distance = (read: TimedRead): number => Math.abs(read.start - start);
    const taken: TimedRead[] = [];
    for (const source of options.sources ?? []) {
      const candidates = [...reads].filter((read) => read.source === source);
      const [nearest] = candidates.sort((a, b) => distance(a) - distance(b));
      if (!nearest) continue;
      reads.delete(nearest);
      taken.push(nearest);
    }
    return taken;
  };

  /** A load reports only once it is over, so its spans are made then, with their true times. */
  const recordSpans = ({ outcome, duration, environment, issues }: LoadReport): void => {
    const end = performance.now();
    const clockOffset = Date.now() - end;
    // A span takes wall-clock time, as seconds and nanoseconds.
    const toTime = (time: number): Otel.HrTime => {
      const milliseconds = clockOffset + time;
      return [Math.floor(milliseconds / 1000), Math.floor((milliseconds % 1000) * 1e6)];
    };
    const finish = (span: Otel.Span, failed: boolean, time: number): void => {
      if (failed) span.setStatus({ code: api.SpanStatusCode.ERROR });
      span.end(toTime(time));
    };
    const loadReads = takeReads(end - duration);
    const load = tracer.startSpan("confold.load", {
      // A reload starts a new trace. Its timer carries the context of start-up, which is long over.
      root: isReload,
      startTime: toTime(Math.min(end - duration, ...loadReads.map((read) => read.start))),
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
    for (const read of loadReads) {
      const { name } = read.source;
      const attributes = { "confold.source": name };
      const startTime = toTime(read.start);
      const span = tracer.startSpan("confold.source", { startTime, attributes }, parent);
      // A source is degraded if its store is down but its read only warned, as when optional.
      const isDown = issues.some(({ code, source }) => code === "source-failed" && source === name);
      if (isDown && !read.failed) span.setAttribute("confold.source.degraded", true);
      finish(span, read.failed, read.end);
    }
    finish(load, outcome === "error", end);
  };

  return instrument<Options>(options, timeReads, recordSpans);
}
