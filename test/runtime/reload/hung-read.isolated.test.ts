import { expect, onTestFinished, test, vi } from "vitest";
import type { Source } from "../../../runtime/core/index.js";
import { watch } from "../../../runtime/node.js";
import { build, chain } from "../../support/sandbox.js";

test("a read that hangs neither blocks nor undoes a later one", async () => {
  const { definition } = await build(chain("a: 0"));
  let answer: (values: { a: number }) => void = () => undefined;
  const late = new Promise<{ a: number }>((resolve) => (answer = resolve));
  let reads = 0;
  let notify: () => void = () => undefined;
  const source: Source = {
    name: "remote",
    read: () => (++reads === 2 ? late : { a: reads }),
    watch(listener) {
      notify = listener;
      return () => undefined;
    },
  };
  const live = await watch(definition, { env: { APP_ENV: "prod" }, sources: [source] });
  onTestFinished(live.close);
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());

  for (const wait of [10, 6000]) {
    notify();
    await vi.advanceTimersByTimeAsync(wait);
  }
  expect(live.current.get("a")).toBe(3);
  answer({ a: 2 });
  await vi.advanceTimersByTimeAsync(10);
  expect(live.current.get("a")).toBe(3);
  expect(vi.getTimerCount()).toBe(0);
});
