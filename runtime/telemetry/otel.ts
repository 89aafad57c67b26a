import type * as Otel from "@opentelemetry/api";
import { isPromise, issuesOf, type Issue, type LoadReport, type Source } from "../core/internal.js";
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
  /** The issue code of its failure, if it failed. */
  errorType: string | undefined;
}

/** The `error.type` of a failure: its first error's code, or OpenTelemetry's word for any other. */
function errorTypeOf(issues: readonly Issue[]): string {
  const first = issues.find(({ severity }) => severity === "error") ?? issues[0];
  return first?.code ?? "_OTHER";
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

  /** Runs `work` in no trace. The `api` option's type does not promise a `ROOT_CONTEXT`. */
  const outsideTrace = <T>(work: () => T): T => {
    const { ROOT_CONTEXT: root } = api as Partial<typeof Otel>;
    return api.context.with(root ?? api.trace.deleteSpan(api.context.active()), work);
  };

  /** Wraps a source's `watch`. Its polls and reloads would otherwise join start-up's trace for ever. */
  const detachWatch = (source: Source): Partial<Source> => {
    const watch = source.watch?.bind(source);
    if (!watch) return {};
    return {
      watch: (notify) =>
        outsideTrace(() => watch((trouble) => outsideTrace(() => notify(trouble)))),
    };
  };

  /** Wraps a source's `read` to time it. A synchronous read stays so, as `load` requires. */
  const timeReads = (source: Source): Partial<Source> => ({
    read(context) {
      const start = performance.now();
      const record = (errorType?: string): void =>
        void reads.add({ source, start, end: performance.now(), errorType });
      const recordFailure = (thrown: unknown): void =>
        record(errorTypeOf(issuesOf(thrown, source.name)));
      const read = (): ReturnType<Source["read"]> => source.read(context);
      try {
        const result = isReload ? outsideTrace(read) : read();
        if (!isPromise(result)) {
          record();
          return result;
        }
        const outcome = Promise.resolve(result);
        outcome.then(() => record(), recordFailure);
        return outcome;
      } catch (thrown) {
        recordFailure(thrown);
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
    const finish = (span: Otel.Span, errorType: string | undefined, time: number): void => {
      if (errorType)
        span.setStatus({ code: api.SpanStatusCode.ERROR }).setAttribute("error.type", errorType);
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
      if (isDown && !read.errorType) span.setAttribute("confold.source.degraded", true);
      finish(span, read.errorType, read.end);
    }
    finish(load, outcome === "error" ? errorTypeOf(issues) : undefined, end);
  };

  const wrap = (source: Source): Partial<Source> => ({
    ...timeReads(source),
    ...detachWatch(source),
  });
  return instrument<Options>(options, wrap, recordSpans);
}
