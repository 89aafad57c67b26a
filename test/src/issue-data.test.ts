// Tools act on an issue's fields, so its wording may change without breaking them.
import { expect, test } from "vitest";
import { check } from "../../src/index.js";
import { chain, sandbox, settings } from "../support/sandbox.js";
import { appWith } from "../support/app.js";

test.each([
  ["a key", chain("timeout: 1", "timeuot: 2"), { suggestion: "timeout" }],
  ["a key in another case", chain("port: 1", "Port: 2"), { suggestion: "port" }],
  ["a key to unset", chain("timeout: 1", "pp_unset: [timeuot]"), { suggestion: "timeout" }],
  ["a tag", chain("a: 1 # @optinal"), { subject: "@optinal", suggestion: "@optional" }],
  ["another tool's tag", chain("a: x # @sensitive"), { suggestion: "@secret" }],
  ["a format", chain("a: x # @format emial"), { suggestion: "email" }],
  ["a setting", { ...chain("a: 1"), ...settings({ stict: true }) }, { suggestion: "strict" }],
  [
    "an import",
    { "base.yaml": "a: 1", "prod.yaml": "pp_imports: [bsae.yaml]" },
    { suggestion: "base.yaml" },
  ],
])("an issue about %s that is misspelt carries what was meant", async (_, files, fields) => {
  const { issues } = await check({ dir: sandbox(files).dir });
  expect(issues).toMatchObject([fields]);
});

test("check --deploy excuses a store's secret, but no other fault of its key", async () => {
  const app = sandbox(chain('url: "${secret:db}@${HOST:?goes with ${secret:db}}"'));
  const { stdout } = await app.cli(["check", "--deploy", "--env", "prod", "--json"]);
  expect(JSON.parse(stdout).issues).toMatchObject([{ code: "unresolved-placeholder", key: "url" }]);
});

test("rename generates a public file again with the options that it had", async () => {
  const app = appWith({ "@eu.yaml": "a: 1 # @public\nhidden: 2", "dev.yaml": "a: 2" }, {});
  const options = { only: "@eu", public: true };
  await app.generate(options);
  expect((await app.cli(["rename", "a", "b"])).code).toBe(0);
  expect(await app.generate(options)).toMatchObject({ written: false });
});

test("a public file from the first release, with no line of options, stays public too", async () => {
  const app = appWith(chain("a: 1 # @public\nhidden: 2"), {});
  await app.generate({ only: "prod", public: true });
  const released = app.read("config.gen.ts").replace(/^\/\/ confold options.*\n/m, "");
  expect(released).not.toBe(app.read("config.gen.ts"));
  app.write({ "config.gen.ts": released });
  expect((await app.cli(["rename", "a", "b"])).code).toBe(0);
  expect(await app.generate({ only: "prod", public: true })).toMatchObject({ written: false });
});
