import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { openHistory, readConfigFile, readSnapshot, saveValue } from "../../runtime/node.js";
import { script, start } from "../support/child.js";
import { build, chain } from "../support/sandbox.js";

const env = { APP_ENV: "prod" };

/** Saves in all three ways, and prints each name once all of them have succeeded. */
const SAVER = `
const [who, count] = process.argv.slice(2);
const history = node.openHistory(gen.definition, { dir: "history", keep: Infinity });
for (let round = 0; round < count; round++) {
  const name = who + round;
  await history.save(gen.load(), { name });
  await node.saveSnapshot(gen.load(), "snapshots/last.json");
  await node.saveValue(gen.definition, "saved." + name, 1);
  console.log(name);
}`;

async function open() {
  const app = await build(
    chain(`saved: { first: 1 } # @map\nfill: ${"x".repeat(200_000)}`, `# ${"y".repeat(9000)}\n\n`),
  );
  await app.generate({ out: `${app.root}/config.gen.mjs` });
  const history = openHistory(app.definition, { dir: `${app.root}/history`, keep: Infinity });
  const expectStored = async (output: string) => {
    const names = output.split("\n").filter(Boolean);
    expect((await history.list()).map(({ metadata }) => metadata["name"])).toEqual(
      expect.arrayContaining(names),
    );
    expect(Object.keys(readConfigFile(`${app.dir}/prod.yaml`)["saved"] as object)).toEqual(
      expect.arrayContaining(names),
    );
    expect((await readSnapshot(`${app.root}/snapshots/last.json`)).values["fill"]).toHaveLength(
      200_000,
    );
  };
  const leftovers = () =>
    ["history", "snapshots", "config"]
      .flatMap((folder) => fs.readdirSync(`${app.root}/${folder}`))
      .filter((name) => name.startsWith("."));
  return { ...app, history, expectStored, leftovers, saver: script(app.root, SAVER) };
}

test("processes that save at once lose nothing", async () => {
  const { root, saver, history, expectStored, leftovers } = await open();
  const results = await Promise.all(
    ["a", "b", "c"].map((who) => start([...saver, who, "30"], root, { env }).done),
  );
  expect(results.map(({ code, stderr }) => [code, stderr])).toEqual(Array(3).fill([0, ""]));
  await expectStored(results.map(({ stdout }) => stdout).join(""));
  expect((await history.list()).map(({ id }) => id)).toEqual(
    Array.from({ length: 90 }, (_, index) => index + 1),
  );
  expect(leftovers()).toEqual([]);
});

test("a killed process loses nothing, and the next save clears up after it", async () => {
  const { root, saver, expectStored, leftovers } = await open();
  let interrupted = 0;
  for (let round = 0; round < 20; round++) {
    const { child, output, done } = start([...saver, `k${round}x`, "1000"], root, { env });
    await expect.poll(() => output.stdout, { timeout: 30_000, interval: 2 }).not.toBe("");
    await sleep(round * 2);
    child.kill("SIGKILL");
    await expectStored((await done).stdout);
    if (leftovers().length) interrupted++;
  }
  expect(interrupted).toBeGreaterThan(0);
  expect((await start([...saver, "z", "1"], root, { env }).done).code).toBe(0);
  expect(leftovers()).toEqual([]);
});

test("a write that runs out of room changes nothing", async () => {
  const { root, dir, definition, saver, history, expectStored, leftovers, read } = await open();
  const { stdout } = await start([...saver, "a", "1"], root, { env }).done;
  const before = read("prod.yaml");
  const failing = script(
    root,
    `process.on("SIGXFSZ", () => {});
    const results = await Promise.allSettled([
      node.openHistory(gen.definition, { dir: "history", keep: 1 }).save(gen.load()),
      node.saveSnapshot(gen.load(), "snapshots/last.json"),
      node.saveValue(gen.definition, "saved.late", 1),
    ]);
    console.log(results.map(({ reason }) => reason.issues[0].code).join());`,
    "failing.mjs",
  );
  const result = await start(["sh", "-c", 'ulimit -f 4 && exec "$@"', "sh", ...failing], root, {
    env,
  }).done;
  expect(result.stdout).toBe("write-failed,write-failed,write-failed\n");
  await expectStored(stdout);
  expect([read("prod.yaml"), leftovers(), (await history.list()).length]).toEqual([before, [], 1]);
  expect((await saveValue(definition, "saved.late", 1, { dir, environment: "prod" })).written).toBe(
    true,
  );
});
