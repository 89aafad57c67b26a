// The fixtures stand for files that users have committed. They are never generated again: every
// later runtime must open them. Both formats were made from the config folder beside the first.
import path from "node:path";
import { inspect } from "node:util";
import { describe, expect, test } from "vitest";
import { files, flags } from "../../../runtime/node.js";
import { compile } from "../../support/compile.js";
import { failure, ROOT } from "../../support/sandbox.js";

const FOLDER = path.join(ROOT, "test/fixtures/format-1/generated");

const PROD = {
  server: {
    port: 8080,
    timeout: 30_000,
    maxBody: 1024,
    host: "localhost",
    url: "http://localhost:8080",
  },
  workers: { least: 1, most: 8 },
  mail: { enabled: false, from: "" },
  level: "info",
  region: "eu-1",
  password: "given",
  licence: "from-store",
  launch: new Date("2024-01-15T10:00:00Z"),
  serial: 9007199254740993n,
  ceiling: Infinity,
  nul: "\0text",
  proxy: null,
  legacy: 1,
  tags: ["a", "b"],
  hosts: [
    { name: "web", weight: 2 },
    { name: "api", weight: 3 },
  ],
  limits: { free: 60 },
  odd: { "a.b": 1 },
  // Large enough for format 1 to parse it apart, and for its layer to be stored as changes.
  zones: {
    ...Object.fromEntries(Array.from({ length: 900 }, (_, index) => [`zone${index}`, index])),
    zone1: -1,
  },
};

describe.each([1, 2])("a file of format %i", async (format) => {
  const FILE = path.join(ROOT, `test/fixtures/format-${format}/generated/config.gen.ts`);
  const generated = await import(FILE);

  const load = (env: object = {}, options: object = {}) =>
    generated.load({
      env: { APP_ENV: "prod", APP_PASSWORD: "given", ...env },
      secrets: { licence: "from-store" },
      onWarning: () => undefined,
      ...options,
    });

  test("it gives its values, embedded or from disk", () => {
    expect(generated.definition.format).toBe(format);
    expect(load().values).toEqual(PROD);
    expect(load({}, { sources: [files({ dir: path.join(FOLDER, "config") })] }).values).toEqual(
      PROD,
    );
    expect(load({ APP_ENV: "", APP_PASSWORD: "" }).values).toMatchObject({
      level: "debug",
      panel: true,
      password: "base-literal",
    });
  });

  test("its constants, origins and masks hold", () => {
    const { keys } = generated;
    expect(inspect(keys.workers)).toBe("{ least: 'workers.least', most: 'workers.most' }");
    const config = load();
    expect([config.get(keys.odd["a.b"]), config.get(keys.workers)]).toEqual([1, PROD.workers]);
    expect(config.explain(keys.workers.most)).toEqual({
      value: 8,
      source: "file",
      file: "prod.yaml",
      line: 4,
      overridden: [{ value: 4, source: "file", file: "base.yaml", line: 12 }],
    });
    expect(config.dump()).toMatchObject({ password: "[secret]", licence: "[secret]" });
  });

  test("its variables, flags, aliases and list merging hold", () => {
    const config = load({ PORT: "1", HOST: "h", APP_HOSTS_API_WEIGHT: "9", APP_TAGS: "c;d" });
    expect(config.values).toMatchObject({
      server: { url: "http://h:1" },
      hosts: [{ weight: 2 }, { weight: 9 }],
      tags: ["a", "b", "c", "d"],
    });
    expect(load({}, { sources: [flags(["-p", "2"])] }).get("server.port")).toBe(2);
    const old = load({ APP_LEGACY: "2" }, { overrides: { listen: 3 } });
    expect(old.get("server.port")).toBe(3);
    expect(old.warnings).toMatchObject([{ code: "deprecated" }, { code: "deprecated" }]);
  });

  test.each([
    ["APP_PASSWORD", "", "password is required"],
    ["APP_MAIL_ENABLED", "true", "mail.from is required"],
    ["APP_WORKERS_LEAST", "9", "must not be below the least"],
    ["APP_WORKERS_LEAST", "13", "workers.least must"],
    ["APP_WORKERS_MOST", "1", "workers.most must"],
    ["APP_SERVER_TIMEOUT", "2m", "server.timeout must"],
    ["APP_SERVER_MAX_BODY", "0", "server.maxBody must"],
    ["APP_LEVEL", "warn", "level must"],
    ["APP_REGION", "EU-1", "region must"],
    ["PORT", "70000", "server.port must"],
  ])("its rules refuse %s=%s", async (name, value, message) => {
    expect((await failure(() => load({ [name]: value }))).message).toContain(message);
  });

  test("it compiles against today's types", () => {
    expect(compile([FILE])).toEqual([]);
  });
});

test("a file of format 2 for one environment keeps its order and the places of its rules", async () => {
  const { load } = await import(path.join(ROOT, "test/fixtures/format-2/generated/prod.gen.ts"));
  const options = { env: { APP_PASSWORD: "given" }, secrets: { licence: "from-store" } };
  const config = load(options);
  expect(config.values).toEqual(PROD);
  expect(Object.keys(config.values.workers)).toEqual(["least", "most"]);
  expect(config.explain("workers.most").overridden).toEqual([]);
  expect(() => config.with({ "workers.most": 1 })).toThrow("the rule at prod.yaml:4");
  expect(() => config.with({ "workers.least": 13 })).toThrow("the rule at base.yaml:9");
});
