import http from "node:http";
import { setImmediate as nextTurn } from "node:timers/promises";
import { onTestFinished, type vi as Vi } from "vitest";

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;

/**
 * Fake timers over real connections. The clock stands still while a request through `agent` is
 * open, so that none times out. Only an isolated test may pass its `vi`.
 */
export function simulatedTime(timers: typeof Vi) {
  timers.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "Date", "performance"] });
  const agent = new http.Agent({ keepAlive: true });
  onTestFinished(() => {
    timers.useRealTimers();
    agent.destroy();
  });
  const isBusy = () => Object.keys(agent.sockets).length > 0;

  async function settle() {
    for (let quietTurns = 0; quietTurns < 3; quietTurns = isBusy() ? 0 : quietTurns + 1)
      await nextTurn();
  }

  /** Lets time pass. `check` runs on both sides of each jump of the clock. */
  async function pass(milliseconds: number, check: () => unknown = () => undefined) {
    const span = { isOver: false };
    setTimeout(() => (span.isOver = true), milliseconds);
    await settle();
    while (!span.isOver) {
      timers.advanceTimersToNextTimer();
      await check();
      await settle();
      await check();
    }
  }

  return { agent, pass };
}
