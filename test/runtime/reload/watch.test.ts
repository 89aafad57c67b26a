import fs from "node:fs";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import type { Source } from "../../../runtime/core/index.js";
import { directory, files, watch, type WatchOptions } from "../../../runtime/node.js";
import { build, chain, sandbox, type LooseTypes } from "../../support/sandbox.js";

type App = Awaited<ReturnType<typeof build>>;

async function follow(app: App, options: WatchOptions<LooseTypes> = {}) {
  const changes: unknown[][] = [];
  const errors: string[] = [];
  const live = await watch(app.definition, {
    env: { APP_ENV: "prod" },
    sources: [files({ dir: app.dir })],
    onChange: (config, previous, changed) =>
      changes.push([config.values, previous.values, changed]),
    onError: (error) => errors.push(error.message),
    ...options,
  });
  onTestFinished(live.close);
  const until = (key: string, value: unknown) =>
    eventually(() => live.current.get(key)).toEqual(value);
  return { live, changes, errors, until };
}

function eventually(read: () => unknown) {
  return expect.poll(read, { timeout: 10_000, interval: 10 });
}

/** A source that a test drives. */
function remote(read: Source["read"]) {
  const handle = { notify: vi.fn() as (error?: unknown) => void, stops: 0 };
  const source: Source = {
    name: "remote",
    read,
    watch(notify) {
      handle.notify = notify;
      return () => {
        handle.stops++;
      };
    },
  };
  return Object.assign(handle, { sources: [source] });
}

describe("files", () => {
  test("each real change is told once, and a bad edit keeps the last good config", async () => {
    const app = await build(chain("a: 1 # @max 9\nb: 1"));
    const outcomes: string[] = [];
    const { live, changes, errors, until } = await follow(app, {
      onLoad: ({ outcome }) => outcomes.push(outcome),
    });
    app.write({ "base.yaml": "a: 1\nb: 1 # only a comment" });
    await eventually(() => outcomes.length).toBe(2);
    app.write({ "base.yaml": "a: 10\nb: 2" });
    await eventually(() => errors).toEqual([expect.stringContaining("base.yaml:1")]);
    expect(live.current.values).toEqual({ a: 1, b: 1 });
    app.write({ "base.yaml": "a: 2\nb: 1" });
    await until("a", 2);
    expect(changes).toEqual([[{ a: 2, b: 1 }, { a: 1, b: 1 }, ["a"]]]);
    expect(outcomes).toEqual(["ok", "ok", "error", "ok"]);
  });

  test("survives atomic saves, deletion, new imports and new private files", async () => {
    const app = await build(chain("a: 1"));
    const { errors, until } = await follow(app);
    for (const a of [2, 3]) {
      app.write({ draft: `a: ${a}` });
      fs.renameSync(`${app.dir}/draft`, `${app.dir}/base.yaml`);
      await until("a", a);
    }
    fs.rmSync(app.dir, { recursive: true });
    await eventually(() => errors.at(-1)).toContain("There is no folder");
    app.write(chain("a: 4"));
    await until("a", 4);
    app.write({ "prod.yaml": "pp_imports: [base.yaml, ../common/new.yaml]" });
    await eventually(() => errors.at(-1)).toContain("new.yaml does not exist");
    for (const a of [5, 6]) {
      app.write({ "../common/new.yaml": `a: ${a}` });
      await until("a", a);
    }
    app.write({ "prod.local.yaml": "a: 7" });
    await until("a", 7);
  });

  test("follows a link that is swapped above the folder", async () => {
    const app = await build(chain("a: 1"));
    const point = (a: number) => {
      fs.symlinkSync(sandbox(chain(`a: ${a}`)).root, `${app.root}/next`);
      fs.renameSync(`${app.root}/next`, `${app.root}/current`);
    };
    point(2);
    const { until } = await follow(app, {
      sources: [files({ dir: `${app.root}/current/config` })],
    });
    point(3);
    await until("a", 3);
  });

  test("follows a Kubernetes swap of keys and of secrets by name", async () => {
    const app = await build(chain("a: 1\nb: ${secret:named}"));
    const mount = sandbox();
    const swap = (version: string, a: string, named: string) => {
      mount.write({ [`${version}/a`]: a, [`${version}/named`]: named });
      fs.symlinkSync(version, `${mount.dir}/..data_tmp`);
      fs.renameSync(`${mount.dir}/..data_tmp`, `${mount.dir}/..data`);
    };
    swap("..1", "1", "x");
    for (const name of ["a", "named"]) fs.symlinkSync(`..data/${name}`, `${mount.dir}/${name}`);
    const { until, changes } = await follow(app, { sources: [directory(mount.dir)] });
    swap("..2", "1", "y");
    await until("b", "y");
    swap("..3", "3", "z");
    await until("a", 3);
    expect(changes.map((change) => change[2])).toEqual([["b"], ["a", "b"]]);
  });
});

describe("any source", () => {
  test("a change during the first read is not lost", async () => {
    let a = 1;
    const source = remote(() => {
      if (a === 1) source.notify();
      return { a: a++ };
    });
    await (await follow(await build(chain("a: 0")), { sources: source.sources })).until("a", 2);
  });

  test("trouble is reported, and a failed read is tried again unasked", async () => {
    let reads = 0;
    const source = remote(() => (++reads === 2 ? Promise.reject(new Error("down")) : { a: reads }));
    const { errors, until } = await follow(await build(chain("a: 0")), { sources: source.sources });
    source.notify(new Error("lost https://u:hush@host"));
    source.notify();
    await until("a", 3);
    expect(errors).toEqual([
      expect.stringContaining("https://u:[secret]@host"),
      expect.stringContaining("down"),
    ]);
  });

  test("listeners follow one key, and one that throws stops no other", async () => {
    let values: Record<string, unknown> = { stray: 1 };
    const source = remote(() => values);
    const env = { APP_ENV: "prod" };
    const onWarning = vi.fn();
    const onChange = () => Promise.reject(new Error("oops"));
    const app = await build({ ...chain("t: { a: 0 }\nb: 0"), "dev.yaml": "pp_imports: base.yaml" });
    const { live, errors, until } = await follow(app, {
      env,
      sources: source.sources,
      onChange,
      onWarning,
    });
    const seen: unknown[] = [];
    const stop = live.subscribe("t", (value, previous) => seen.push([value, previous]));
    env.APP_ENV = "dev";
    for (const [a, b] of [
      [0, 1],
      [1, 2],
      [2, 3],
    ]) {
      if (a === 2) stop();
      values = { t: { a }, b, stray: 1 };
      source.notify();
      await until("b", b);
    }
    expect(seen).toEqual([[{ a: 1 }, { a: 0 }]]);
    expect(errors).toEqual(["oops", "oops", "oops"]);
    expect(live.current.environment).toBe("prod");
    expect(onWarning).toHaveBeenCalledOnce();
    expect(() => live.subscribe("typo", () => undefined)).toThrow("typo is not a key");
  });

  test("sources are stopped once, by close or by a failed first load", async () => {
    const app = await build(chain("a: 0"));
    const [good, bad] = [remote(() => ({})), remote(() => ({ a: "x" }))];
    const { live, errors } = await follow(app, { sources: good.sources });
    await Promise.all([live.close(), live.close()]);
    good.notify(new Error("late"));
    await expect(follow(app, { sources: bad.sources })).rejects.toThrow("a must be a number");
    expect([good.stops, bad.stops, errors]).toEqual([1, 1, []]);
  });
});

test("a watch with nothing to watch says so", async () => {
  const { definition } = await build({ "app.yaml": "a: 1" });
  const warnings: string[] = [];
  await (
    await watch(definition, { env: {}, onWarning: ({ message }) => warnings.push(message) })
  ).close();
  expect(warnings).toEqual(["No source can be watched, so nothing will reload."]);
});
