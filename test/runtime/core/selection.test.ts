import { expect, test } from "vitest";
import { load } from "../../../runtime/core/index.js";
import { build, failure, settings } from "../../support/sandbox.js";

async function selector(names: string, more = {}) {
  const files = Object.fromEntries(names.split(" ").map((name) => [`${name}.yaml`, ""]));
  const { definition } = await build({ ...files, ...settings(more) });
  return (env: object, environment?: string) => load(definition, { env, environment }).environment;
}

test.each([
  ["dev prod", { APP_ENV: "prod" }, "prod"],
  ["dev prod", { APP_ENV: "dev", NODE_ENV: "production" }, "dev"],
  ["dev prod", {}, "dev"],
  ["dev prod", { APP_ENV: "" }, "dev"],
  ["development prod", { NODE_ENV: "test" }, "development"],
  ["dev test", { NODE_ENV: "test" }, "test"],
  ["app", { NODE_ENV: "production" }, "app"],
])("of %s, %j selects %s", async (names, env, selected) => {
  expect((await selector(names))(env)).toBe(selected);
});

test("the option wins over the variable, and defaultEnvironment over dev", async () => {
  const select = await selector("dev qa prod", { defaultEnvironment: "qa" });
  expect([select({ APP_ENV: "dev" }, "prod"), select({})]).toEqual(["prod", "qa"]);
});

test.each([
  [
    "dev prod",
    { NODE_ENV: "production" },
    "APP_ENV is not set, and NODE_ENV is production. Set APP_ENV to one of: dev, prod.",
  ],
  ["dev stage", { NODE_ENV: "stage" }, "NODE_ENV is stage"],
  ["dev stage", { NODE_ENV: "Staging" }, "NODE_ENV is Staging"],
  ["prod", {}, "APP_ENV is not set."],
  ["dev prod", { APP_ENV: "prd" }, 'There is no environment "prd". Did you mean prod?'],
  ["app", { APP_ENV: "constructor" }, "There is no environment"],
])("of %s, %j selects none", async (names, env, message) => {
  const select = await selector(names);
  expect((await failure(() => select(env))).message).toContain(message);
});

test.each<[unknown, string]>([
  ["prod", "load({ environment })"],
  [{ env: "prod" }, "load({ environment })"],
  [{ enviroment: "prod" }, "Did you mean environment?"],
  [{ sources: [() => ({})] }, "a list of sources"],
])("load(%j) is refused, and does not load dev", async (options, message) => {
  const { definition } = await build({ "dev.yaml": "", "prod.yaml": "" });
  expect((await failure(() => load(definition, options as never))).message).toContain(message);
});

test("a definition from a newer release is refused", async () => {
  const { definition } = await build({ "app.yaml": "" });
  expect((await failure(() => load({ ...definition, format: 3 }))).issues[0]?.code).toBe(
    "unsupported-version",
  );
});
