import { describe, expect, test } from "vitest";
import { installed, useProjects } from "./project.js";

const project = useProjects();

const APP = {
  "config/base.yaml": `workers:
  least: 1 # @rule self <= config.workers.most
  most: 4
url: http://\${HOST:-localhost}
password: "" # @secret
`,
  "config/test.yaml": "pp_imports: [base.yaml]\npassword: for-tests",
  "config/prod.toml": 'pp_imports = ["base.yaml"]\nworkers.most = 8',
  ".env": "APP_WORKERS_LEAST=2\nHOST=shop.test",
  "src/app.test.ts": `import { dotenv, files } from "confold/node";
import { ConfigError } from "confold/runtime";
import { keys, load, loadAsync } from "./config.gen";

test("loads the test environment, with .env", () => {
  const config = load({ sources: [dotenv()] });
  expect(config.environment).toBe("test");
  expect(config.warnings).toEqual([]);
  expect(config.get(keys.workers)).toStrictEqual({ least: 2, most: 4 });
  expect(config.copy()).toEqual({ ...config.values, url: "http://shop.test" });
});

test("holds an override to the CEL rule", () => {
  expect(() => load({ overrides: { workers: { least: 9 } } })).toThrow(ConfigError);
  expect(() => load().with({ "workers.most": 0 })).toThrow("workers.least must satisfy");
});

test("reads YAML and TOML from disk", async () => {
  const env = { APP_ENV: "prod", APP_PASSWORD: "given" };
  expect((await loadAsync({ env, sources: [files()] })).get("workers.most")).toBe(8);
});
`,
};

type Target = "es2017" | "es2023";

const tsconfig = (target: Target) =>
  JSON.stringify({
    compilerOptions: {
      target,
      module: "commonjs",
      strict: true,
      esModuleInterop: true,
      types: ["jest", "node"],
    },
  });

/** The settings that each transformer's own guide gives, and no others. */
const TRANSFORMERS: Record<string, (target: Target) => Record<string, object>> = {
  "ts-jest": () => ({ "jest.config.json": { preset: "ts-jest" } }),
  "babel-jest": (target) => ({
    "babel.config.json": {
      // Node 8 is the first with all of ES2017.
      presets: [
        ["@babel/preset-env", { targets: { node: target === "es2017" ? "8" : "20" } }],
        "@babel/preset-typescript",
      ],
    },
  }),
  "@swc/jest": (target) => ({
    "jest.config.json": { transform: { "^.+\\.ts$": ["@swc/jest", { jsc: { target } }] } },
  }),
};

function jest(transformer: string, target: Target, settings: object, ...args: string[]) {
  const files = Object.entries(TRANSFORMERS[transformer]?.(target) ?? {});
  const { node } = project({
    ...APP,
    ...Object.fromEntries(files.map(([name, value]) => [name, JSON.stringify(value)])),
    "tsconfig.json": tsconfig(target),
    "config/confold.json": JSON.stringify(settings),
  });
  return node(installed("jest/bin/jest.js"), "--no-watchman", ...args);
}

describe.each(Object.keys(TRANSFORMERS))("%s", (transformer) => {
  test.each([
    ["es2017", false],
    ["es2017", true],
    ["es2023", false],
    ["es2023", true],
  ] as const)("runs an app's tests for %s, with standalone %s", (target, standalone) => {
    const settings = { out: "../src/config.gen.ts", standalone };
    expect(jest(transformer, target, settings)).toContain("3 passed, 3 total");
  });
});

test("under jsdom they run too, with a serverOnly output", () => {
  const settings = { outputs: [{ out: "../src/config.gen.ts", serverOnly: true }] };
  expect(jest("@swc/jest", "es2023", settings, "--env=jsdom")).toContain("3 passed, 3 total");
});

test("a peer that Jest cannot import is named, with the flag that it needs", () => {
  const { node } = project({
    "config/test.yaml": "key: ${secret:age:AAAA}",
    "config/confold.json": '{ "out": "../gen.cjs" }',
    "app.test.js": `const { age } = require("confold/age");
      test("says why", () =>
        expect(require("./gen.cjs").loadAsync({ secrets: age({ identity: "AGE-SECRET-KEY-1" }) }))
          .rejects.toThrow("--experimental-vm-modules"));`,
  });
  expect(node(installed("jest/bin/jest.js"), "--no-watchman")).toContain("1 passed, 1 total");
});
