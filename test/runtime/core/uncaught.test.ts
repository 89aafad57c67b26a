import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { chain, sandbox, settings } from "../../support/sandbox.js";

const CALLS = {
  load: ["gen.load()", "base.yaml:1: key is required"],
  loadAsync: ["gen.loadAsync()", "base.yaml:1: key is required"],
  selection: ['gen.load({ environment: "prdo" })', "There is no environment"],
  get: ['gen.load({ env }).get("kye")', "kye is not a key"],
  with: ['gen.load({ env }).with({ port: "x" })', "override: port must be a number"],
  as: ['gen.load({ env }).as("port", "date")', "base.yaml:2: port must be"],
  deferred: ['gen.load({ deferMissing: true }).get("key")', "base.yaml:1: key is required"],
  readConfigFile: ['node.readConfigFile("none.yaml")', "none.yaml"],
  readSnapshot: ['node.readSnapshot("none.json")', "none.json"],
};

const IMPORTS = {
  mjs: 'import * as gen from "./config.gen.mjs"; import * as node from "confold/node";',
  cjs: 'const gen = require("./config.gen.cjs"); const node = require("confold/node");',
};

test.each([
  ["mjs", false],
  ["mjs", true],
  ["cjs", false],
  ["cjs", true],
] as const)(
  "an uncaught error opens with its message (%s, standalone %s)",
  async (kind, standalone) => {
    const app = sandbox({
      ...chain("key: '' # @secret\nport: 1"),
      ...settings({ standalone, out: `config.gen.${kind}` }),
    });
    await app.generate();
    for (const [name, [call, message]] of Object.entries(CALLS)) {
      const env = 'const env = { APP_ENV: "prod", APP_KEY: "k" };';
      app.write({ [`app.${kind}`]: `${IMPORTS[kind]}\n${env}\n${call as string}` });
      const options = { cwd: app.dir, env: { APP_ENV: "prod" }, encoding: "utf8" } as const;
      const { stderr } = spawnSync(process.execPath, [`app.${kind}`], options);
      const opening = `ConfigError: Invalid config\n  - ${message as string}`;
      expect(stderr.slice(0, opening.length), name).toBe(opening);
      expect(stderr.length, name).toBeLessThan(2500);
    }
  },
);
