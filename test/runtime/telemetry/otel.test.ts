import { setImmediate as nextTurn } from "node:timers/promises";
import { context, SpanStatusCode, trace } from "@opentelemetry/api";
import { AsyncLocalStorageContextManager } from "@opentelemetry/context-async-hooks";
import {
  BasicTracerProvider,
  InMemorySpanExporter,
  SimpleSpanProcessor,
} from "@opentelemetry/sdk-trace-base";
import { expect, onTestFinished, test } from "vitest";
import { load, loadAsync, type Source } from "../../../runtime/core/index.js";
import { watch } from "../../../runtime/node.js";
import { http } from "../../../runtime/remote/http.js";
import { vault } from "../../../runtime/remote/vault.js";
import { withTracing } from "../../../runtime/telemetry/otel.js";
import { failure } from "../../support/sandbox.js";
import { app, eventually } from "../remote/app.js";
import { serve, status, TOKEN } from "../remote/stand-ins/server.js";
import { vaultStandIn } from "../remote/stand-ins/vault.js";

async function start(...sources: Source[]) {
  const exporter = new InMemorySpanExporter();
  const provider = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] });
  const given = { environment: "prod", env: {}, sources, onWarning: () => undefined };
  const options = withTracing(given, { tracer: provider.getTracer("test") });
  return { ...(await app()), options, spans: () => exporter.getFinishedSpans() };
}

const milliseconds = ([seconds, nanoseconds]: [number, number]) =>
  seconds * 1000 + nanoseconds / 1e6;

test("a load is a span, with a child for each source and no value", async () => {
  const { definition, options, spans } = await start(
    { name: "good", read: () => nextTurn({ server: { host: "hunter2" } }) },
    { name: "bad", read: () => Promise.reject(new Error("hunter2")) },
  );
  await failure(() => loadAsync(definition, options));
  const [good, bad, whole] = spans();
  expect(spans()).toMatchObject([
    {
      name: "confold.source",
      attributes: { "confold.source": "good" },
      status: { code: SpanStatusCode.UNSET },
    },
    {
      name: "confold.source",
      attributes: { "confold.source": "bad", "error.type": "source-failed" },
      status: { code: SpanStatusCode.ERROR },
    },
    {
      name: "confold.load",
      attributes: {
        "confold.environment": "prod",
        "confold.outcome": "error",
        "confold.issue.codes": ["source-failed"],
        "error.type": "source-failed",
      },
      status: { code: SpanStatusCode.ERROR },
    },
  ]);
  expect([good, bad].map((span) => span?.parentSpanContext?.spanId)).toEqual(
    Array(2).fill(whole?.spanContext().spanId),
  );
  const moments = [whole?.startTime, good?.startTime, bad?.endTime, good?.endTime, whole?.endTime];
  const times = moments.map((time) => milliseconds(time ?? [0, 0]));
  expect(times).toEqual(times.toSorted((a, b) => a - b));
  // They are times of day, and not times since the process started.
  expect(times[0]).toBeGreaterThan(performance.timeOrigin / 2);
  expect(
    JSON.stringify(spans().map((span) => [span.attributes, span.status, span.events])),
  ).not.toContain("hunter2");
});

test("a synchronous load stays synchronous, and a second one is a reload", async () => {
  const { definition, options, spans } = await start({
    name: "a",
    read: () => ({ server: { port: 1 } }),
  });
  expect(load(definition, options).get("server.port")).toBe(1);
  load(definition, options);
  expect(spans().map(({ attributes }) => attributes["confold.reload"])).toEqual([
    undefined,
    false,
    undefined,
    true,
  ]);
});

test("loads that overlap keep their own sources' spans", async () => {
  const reads = [() => nextTurn({}), () => Promise.reject(new Error("down"))];
  const { definition, options, spans } = await start({ name: "a", read: () => reads.shift()?.() });
  await Promise.allSettled([loadAsync(definition, options), loadAsync(definition, options)]);
  const { ERROR, UNSET } = SpanStatusCode;
  expect(spans().map((span) => span.status.code)).toEqual([ERROR, ERROR, UNSET, UNSET]);
});

test("an optional source that is down is marked", async () => {
  const server = await serve(status(503));
  const { definition, options, spans } = await start(
    http({ url: server.address, optional: true, retries: 0 }),
  );
  await loadAsync(definition, options);
  expect(spans()[0]?.attributes).toEqual({
    "confold.source": "http",
    "confold.source.degraded": true,
  });
});

test("a load that a value fails has that issue's code as its error.type", async () => {
  const { definition, options, spans } = await start({
    name: "a",
    read: () => ({ server: { port: 10_000 } }),
  });
  await failure(() => load(definition, options));
  expect(spans().map(({ attributes }) => attributes["error.type"])).toEqual([undefined, "rule"]);
});

test("polls and reloads are in no trace, also those for a placeholder", async () => {
  context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
  onTestFinished(() => context.disable());
  const { definition } = await app("port: 1\na: ${secret:db#pass}");
  const { server, set } = await vaultStandIn();
  set("secret/app", { port: 2 });
  set("secret/db", { pass: "old" });
  const inTrace: boolean[] = [];
  const note = () => inTrace.push(trace.getActiveSpan() !== undefined);
  const token = () => {
    note();
    return TOKEN;
  };
  const sources = [vault({ address: server.address, token, path: "app", interval: 10 })];
  const tracer = new BasicTracerProvider().getTracer("test");
  const options = withTracing(
    { environment: "prod", env: {}, sources, onChange: note },
    { tracer },
  );
  const live = await tracer.startActiveSpan("start-up", async () => {
    expect(trace.getActiveSpan()).toBeDefined();
    return watch(definition, options);
  });
  onTestFinished(() => live.close());
  inTrace.length = 0;
  set("secret/db", { pass: "new" });
  await eventually(() => live.current.get("a")).toBe("new");
  await eventually(() => inTrace.length).toBeGreaterThan(10);
  expect(inTrace).not.toContain(true);
});
