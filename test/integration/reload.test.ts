import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { script, start } from "../support/child.js";
import { chain, sandbox } from "../support/sandbox.js";

const EDITS = 1000;

/** Reports each config that it is given. At the last edit it counts its handles, and closes. */
const APP = `
const count = (kind) => process.getActiveResourcesInfo().filter((name) => name === kind).length;
const handles = () => count("FSEventWrap");
const listeners = () => process.eventNames().reduce((sum, name) => sum + process.listenerCount(name), 0);
const seen = [];
const timers = [];
let errors = 0;
const live = await node.watch(gen.definition, {
  sources: [node.files()],
  onError: () => errors++,
  async onChange({ values }) {
    seen.push(values);
    if (values.a !== ${EDITS}) return;
    await new Promise((resolve) => setTimeout(resolve, 1500));
    // The timer of that wait is still listed until its turn ends.
    await new Promise(setImmediate);
    const after = [handles(), listeners()];
    timers.push(count("Timeout"));
    await live.close();
    console.log(JSON.stringify({ seen, errors, before, after, timers, last: live.current.values }));
  },
});
let before;
setImmediate(() => {
  before = [handles(), listeners()];
  timers.push(count("Timeout"));
  console.log("ready");
});`;

/** Every tenth is broken in syntax, breaks a rule, or stops halfway. */
function filesOf(edit: number) {
  const base = `a: ${edit}\nb: ${edit}\n`;
  const faults = [
    `a: ${edit}\nb: [`,
    `a: ${edit}\nb: -1\n`,
    base.slice(0, base.indexOf("b") + 1),
    `a: ${edit}\n`,
  ];
  return {
    "base.yaml": edit % 10 === 5 ? (faults[((edit - 5) / 10) % 4] ?? "") : base,
    "prod.yaml": `pp_imports: base.yaml\nc: ${edit}\n`,
  };
}

test.each(["in place", "by a ..data swap"])("1,000 rapid edits %s", async (how) => {
  const { root, dir, write, generate } = sandbox(chain("a: 0\nb: 0 # @min 0", "c: 0"));
  await generate({ out: `${root}/config.gen.mjs` });
  const swap = (edit: number) => {
    for (const [name, text] of Object.entries(filesOf(edit)))
      write({ [`..${edit}/${name}`]: text });
    fs.symlinkSync(`..${edit}`, `${dir}/..next`);
    fs.renameSync(`${dir}/..next`, `${dir}/..data`);
    fs.rmSync(`${dir}/..${edit - 1}`, { recursive: true, force: true });
  };
  const isSwap = how !== "in place";
  if (isSwap) {
    swap(0);
    for (const name of ["base.yaml", "prod.yaml"]) {
      fs.rmSync(`${dir}/${name}`);
      fs.symlinkSync(`..data/${name}`, `${dir}/${name}`);
    }
  }
  const { output, done } = start(script(root, APP), root, { env: { APP_ENV: "prod" } });
  await expect.poll(() => output.stdout, { timeout: 30_000 }).toContain("ready");

  for (let edit = 1; edit <= EDITS + 5; edit++) {
    if (edit > EDITS && edit < EDITS + 5) continue;
    if (isSwap) swap(edit);
    else write({ "base.yaml": filesOf(edit)["base.yaml"] });
    // Pauses of every length around the watcher's own, on good edits and on bad.
    await sleep(edit === EDITS ? 700 : edit % 13 ? edit % 3 : 40 + (edit % 120));
  }

  const { code, stdout, stderr } = await done;
  expect([code, stderr]).toEqual([0, ""]);
  const { seen, errors, before, after, timers, last } = JSON.parse(stdout.slice("ready\n".length));
  const whole = (a: number) => ({ a, b: a, c: isSwap ? a : 0 });
  const edits: number[] = seen.map(({ a }: { a: number }) => a);
  expect(seen).toEqual(edits.map(whole));
  expect(edits).toEqual([...new Set(edits)].sort((x, y) => x - y));
  expect(edits.length).toBeGreaterThan(10);
  expect(errors).toBeGreaterThan(1);
  expect(last).toEqual(whole(EDITS));
  expect(before[0]).toBeGreaterThan(0);
  expect(after).toEqual(before);
  expect(timers[1]).toBeLessThanOrEqual(timers[0]);
});
