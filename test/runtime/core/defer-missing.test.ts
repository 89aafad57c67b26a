import path from "node:path";
import { inspect } from "node:util";
import { describe, expect, onTestFinished, test } from "vitest";
import { z } from "zod";
import { files, openHistory, watch } from "../../../runtime/node.js";
import { build, chain, failure, ROOT, type Options } from "../../support/sandbox.js";

const FILES = {
  ...chain(`api: { pool: 5 }
db:
  host: h
  password: "" # @secret
url: pg://\${key:db.password}@h
region: \${REGION}
licence: \${secret:licence}
`),
  "dev.yaml": "pp_imports: [base.yaml]",
};

type Values = { api: { pool: number }; db: { host: string; password?: string }; url: string };

async function deferred(env: object = {}, options: Options = {}, folder = FILES) {
  return (await build(folder)).load(env, { deferMissing: true, ...options });
}

describe("a missing value", () => {
  test("throws when it, or a table above it, is read", async () => {
    const config = await deferred();
    const values = config.values as Values;
    const reads = [
      () => config.get("db.password"),
      () => config.get("db"),
      () => config.lookup("DB.password"),
      () => config.has("db.password"),
      () => config.copy("db"),
      () => config.copy(),
      () => config.as("db.password", "string"),
      () => values.db,
      () => JSON.stringify(values),
      () => config.with({ api: { pool: 6 } }).get("db"),
      () => values.url,
    ];
    for (const read of reads) expect(read, String(read)).toThrow("APP_DB_PASSWORD");
    expect((await failure(() => config.get("region"))).issues).toMatchObject([
      { code: "unresolved-placeholder", key: "region", file: "base.yaml", line: 6 },
    ]);
    expect(() => config.get("licence")).toThrow("${secret:licence}");
  });

  test("leaves the others readable, and the config fit to log", async () => {
    const config = await deferred();
    expect((config.values as Values).api.pool).toBe(5);
    expect(config.get("db.host")).toBe("h");
    expect(config.has("db")).toBe(true);
    expect(config.warnings).toEqual([]);
    expect(inspect([config, config.values], { depth: 5 })).toContain("pool: 5");
    expect(config.with({ "db.password": "pw" }).get("url")).toBe("pg://pw@h");
  });

  test("is deferred by the variable too, unless the option says no", async () => {
    const { load } = await build(FILES);
    const env = { CONFOLD_DEFER_MISSING: "1" };
    expect(load(env).get("api.pool")).toBe(5);
    expect(() => load(env, { deferMissing: false })).toThrow("APP_DB_PASSWORD");
    expect(() => load({ CONFOLD_DEFER_MISSING: "0" })).toThrow("APP_DB_PASSWORD");
  });

  test("is not deferred by check --deploy", async () => {
    const app = await build(FILES);
    const { code } = await app.cli(["check", "--deploy"], {
      APP_ENV: "prod",
      CONFOLD_DEFER_MISSING: "1",
    });
    expect(code).toBe(1);
  });

  test("is deferred in a file of format 1", async () => {
    const { load } = await import(
      path.join(ROOT, "test/fixtures/format-1/generated/config.gen.ts")
    );
    const config = load({ env: { APP_ENV: "prod" }, deferMissing: true });
    expect(config.get("workers.most")).toBe(8);
    expect(() => config.get("password")).toThrow("APP_PASSWORD");
  });
});

test("a wrong value or environment still fails the load, and is all that it reports", async () => {
  const { issues } = await failure(() => deferred({ APP_API_POOL: "many" }));
  expect(issues).toMatchObject([{ code: "invalid-type", key: "api.pool" }]);
  await expect(deferred({ APP_ENV: "prdo" })).rejects.toThrow("Did you mean prod?");
});

test.each([
  [
    "a key that a condition requires",
    "cert: '' # @requiredIf environment == 'prod'\nbuilt: x://${key:cert}",
    "",
  ],
  ["a table that lacks a key", "a:\n  user: '' # @required\nbuilt: { user: u }", "built: ${key:a}"],
  ["a key that is built from one", "built: ${key:b}\nb: x${key:a}\na: '' # @required", ""],
])("a key that is built from %s is missing too", async (_, base, prod) => {
  const { load } = await build(chain(base, prod));
  expect(() => load({}, { deferMissing: true }).get("built")).toThrow("is required in prod");
});

test("a watch follows the other values, and a history refuses the config", async () => {
  const app = await build({ "prod.yaml": "port: 80\nurl: ${U}" });
  const options = {
    env: { APP_ENV: "prod" },
    deferMissing: true,
    sources: [files({ dir: app.dir })],
  };
  const live = await watch(app.definition, options);
  onTestFinished(live.close);
  const changed = new Promise((resolve) => live.subscribe("port", resolve));
  app.write({ "prod.yaml": "port: 81\nurl: ${U}" });
  expect(await changed).toBe(81);
  const history = openHistory(app.definition, { dir: path.join(app.root, "history") });
  await expect(history.save(live.current)).rejects.toThrow("url needs the variable U");
});

test("a CEL rule waits only if it reads a missing value", async () => {
  const folder = {
    ...FILES,
    ...chain("max: ${MAX} # @type int\nmin: 1 # @rule self < config.max\nn: 1 # @rule self < 5"),
  };
  expect((await deferred({}, {}, folder)).get("min")).toBe(1);
  await expect(deferred({ APP_N: "9" }, {}, folder)).rejects.toThrow("n must satisfy");
  await expect(deferred({ MAX: "0" }, {}, folder)).rejects.toThrow("min must satisfy");
});

test("with no environment selected, every read throws", async () => {
  const config = await deferred({ APP_ENV: "", NODE_ENV: "production" });
  const { values, get } = config;
  const reads = [
    () => (values as Values).api,
    () => get("api.pool"),
    () => config.environment,
    () => config.has("api"),
    () => config.paths(),
    () => config.dump(),
    () => config.explain("api.pool"),
    () => config.sub("api"),
    () => config.with({}).lookup("api"),
  ];
  for (const read of reads) expect(read, String(read)).toThrow("APP_ENV is not set");
  expect(inspect(config)).toContain("values: {}");
});

describe("a hook", () => {
  const hook = (work: (values: Values) => unknown) => work as never;

  test("that reads no missing value runs as always", async () => {
    const transform = hook(({ api }) => void (api.pool *= 2));
    expect((await deferred({}, { transform })).get("api.pool")).toBe(10);
    const validate = hook(({ api }) => api.pool > 9 || "Too few.");
    await expect(deferred({}, { validate })).rejects.toThrow("Too few.");
  });

  test("that validates a missing value does not fail the load", async () => {
    const validate = [
      z.object({ db: z.object({ password: z.string().min(8) }) }),
      hook(({ db }) => !!db.password || "No password."),
    ];
    expect((await deferred({}, { validate })).get("api.pool")).toBe(5);
  });

  test("that refuses another value still fails the load", async () => {
    const validate = z.object({ region: z.string(), api: z.object({ pool: z.number().max(1) }) });
    expect((await failure(() => deferred({}, { validate }))).issues).toMatchObject([
      { key: "api.pool" },
    ]);
  });

  test.each<[string, (values: Values) => unknown]>([
    ["builds on", ({ db }) => void (db.host = `${db.password as string}@h`)],
    ["branches on", ({ api, db }) => db.password && (api.pool = 9)],
    ["fails on", ({ db }) => new URL(db.password ?? "")],
  ])("that %s a missing value leaves nothing to read", async (_, work) => {
    const config = await deferred({}, { transform: hook(work) });
    expect(() => config.get("api.pool")).toThrow("APP_DB_PASSWORD");
  });

  test("may supply the missing value", async () => {
    const transform = hook(({ db }) => void (db.password ||= "made-up"));
    const config = await deferred({}, { transform });
    expect(config.get("db")).toEqual({ host: "h", password: "made-up" });
    expect(config.get("url")).toBe("pg://made-up@h");
    expect(() => config.get("region")).toThrow("REGION");
  });
});
