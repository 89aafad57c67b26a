import { expect, test } from "vitest";
import { failure, sandbox } from "../../support/sandbox.js";

const FILES = {
  "base.yaml": `host: base-host
password: base-literal # @secret
token: untagged-literal
tags: [first] # @merge append
# @merge by name
hosts: [{ name: web, zone: base-zone, port: 1 }]
# @map
limits: { free: 1, removed-plan: 2 }
url: "http://\${key:host}"`,
  "dev.yaml": `pp_imports: base.yaml
password: dev-literal
debug: dev-panel # @enum dev-panel dev-other
host: dev-host # @rule self != "dev-rule"`,
  "stage.yaml": "pp_imports: base.yaml\nhost: stage-host\ntags: [second]",
  "prod.yaml": `pp_imports: stage.yaml
pp_unset: [limits.removed-plan]
host: prod-host # @startsWith prod
token: \${TOKEN}
hosts: [{ name: web, zone: prod-zone }]`,
};
const env = { APP_PASSWORD: "given", TOKEN: "t" };

test("it holds no value of another environment, also of one that it imports", async () => {
  const app = sandbox(FILES);
  expect((await app.generate({ only: "prod" })).environments).toEqual(["prod"]);
  expect(
    app.read("config.gen.ts").match(/(base|dev|stage|untagged)-\w+|dev\.yaml|confold\/cel/g),
  ).toBeNull();
});

test.each(["prod", "dev"])(
  "%s loads as from the whole file, and needs no selecting",
  async (only) => {
    const app = sandbox(FILES);
    const whole = (await app.importGenerated()).load({ environment: only, env });
    const narrowed = await app.importGenerated({ only });
    const config = narrowed.load({ env: { ...env, NODE_ENV: "production" } });
    expect([config.environment, narrowed.environments]).toEqual([only, [only]]);
    expect(config.values).toEqual(whole.values);
    for (const path of ["host", "tags[0]", "hosts[0].zone", "limits.free"])
      expect(config.explain(path)).toEqual({ ...whole.explain(path), overridden: [] });
  },
);

test("its rules and secrets still hold, and no other environment loads", async () => {
  const { load } = await sandbox(FILES).importGenerated({ only: "prod" });
  const codes = async (given: object) =>
    (await failure(() => load({ env: given }))).issues.map(({ code }) => code);
  expect(await codes({ TOKEN: "t" })).toEqual(["required"]);
  expect(await codes({ ...env, APP_HOST: "other" })).toEqual(["rule"]);
  expect(await codes({ ...env, APP_ENV: "dev" })).toEqual(["unknown-environment"]);
});

test("the types stay the same", async () => {
  const app = sandbox(FILES);
  const declarations = async (only?: string) => {
    await app.generate({ only, out: `${app.root}/out.js` });
    return app.read("../out.d.ts").replace(/^(\/\/.*\n)+/, "");
  };
  expect(await declarations("prod")).toBe(await declarations());
});

test("the command takes --only, and names a near miss", async () => {
  const app = sandbox(FILES);
  expect((await app.cli(["generate", "--only", "prod"])).stdout).toContain("1 environment)");
  expect((await app.cli(["generate", "--only", "dev", "--check"])).stderr).toMatch(
    /written by confold generate --only prod\..* run confold generate --only dev\./,
  );
  expect(await app.cli(["generate", "--only", "prd"])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("Did you mean prod?"),
  });
});
