import { afterEach, expect, test, vi } from "vitest";
import { environmentFor } from "../../../src/plugins/mode.js";
import { build, failure, settings } from "../../support/sandbox.js";

afterEach(() => vi.unstubAllEnvs());

async function modelOf(names: string[], more = {}) {
  vi.stubEnv("APP_ENV", "");
  const files = Object.fromEntries(names.map((name) => [`${name}.yaml`, "a: 1"]));
  return (await build({ ...files, ...more })).model;
}

test.each([
  [["dev", "prod"], "production", "prod"],
  [["prod", "production"], "production", "production"],
  [["Development", "Staging"], "stage", "Staging"],
  [["dev", "prod"], "test", "dev"],
  [["dev", "testing"], "test", "testing"],
  [["app"], "production", "app"],
])("of %j, the mode %s gives %s", async (names, mode, expected) => {
  expect(environmentFor(await modelOf(names), mode)).toBe(expected);
});

test("development gives the default environment that the settings name", async () => {
  const model = await modelOf(["dev", "laptop"], settings({ defaultEnvironment: "laptop" }));
  expect(environmentFor(model, "development")).toBe("laptop");
});

test("production never falls back to dev, and a misspelt name is an error", async () => {
  const model = await modelOf(["dev", "stage"]);
  expect((await failure(() => environmentFor(model, "production"))).message).toContain(
    "Set APP_ENV to one of: dev, stage",
  );
  vi.stubEnv("APP_ENV", "stgae");
  expect((await failure(() => environmentFor(model, "development"))).message).toContain(
    "Did you mean stage?",
  );
});
