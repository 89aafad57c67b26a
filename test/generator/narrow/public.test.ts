import { expect, test } from "vitest";
import { chain, failure, sandbox } from "../../support/sandbox.js";

const FILES = {
  "hidden-vendor.yaml":
    "pp_imports: look.yaml\nhiddenVendor: { id: hidden-id }\napi: { hiddenPool: 1 }",
  "look.yaml": `# Shown docs.
# @public
theme:
  colour: red # @enum red blue @alias theme.color
  sizes: [1, 2]
  label: \${key:api.url} \${APP_SHOWN:-x}`,
  "base.yaml": `pp_imports: hidden-vendor.yaml
# Hidden docs of the table.
# @rule self.hiddenPool > 0 @message hidden message
api:
  url: http://a # @public @format url @env API_URL
  # @secret @env HIDDEN_VARIABLE @alias api.hiddenOld @flag hidden-flag
  hiddenPassword: ""
  hiddenMail: a@hidden.example # @format email @example hidden@example.com
hiddenList: ["\${APP_HIDDEN_NAME:-hidden}"] # @merge append`,
  "dev.yaml": "pp_imports: base.yaml\napi: { hiddenPassword: hidden-literal }",
  "prod.yaml":
    "pp_imports: base.yaml\npp_unset: [hiddenVendor.id, theme.sizes]\napi: { url: http://b }",
};

test.each([undefined, "prod"])("no trace of a private key is left (only: %s)", async (only) => {
  const app = sandbox(FILES);
  await app.generate({ public: true, only });
  const text = app.read("config.gen.ts");
  expect(text.match(/.{0,20}(hidden|email|confold\/cel|listMerging).{0,20}/gi)).toBeNull();
  expect(text).toContain("Shown docs.");
});

test("the public keys keep their values, rules, variables, aliases and origins", async () => {
  const { load, keys } = await sandbox(FILES).importGenerated({ public: true });
  expect(Object.keys(keys)).toEqual(["theme", "api"]);
  const config = load({ environment: "prod", env: {} });
  expect(config.values).toEqual({
    theme: { colour: "red", label: "http://b x" },
    api: { url: "http://b" },
  });
  expect(config.layers).toEqual(["look.yaml", "base.yaml", "prod.yaml"]);
  expect(config.explain("api.url")).toMatchObject({
    file: "prod.yaml",
    line: 3,
    overridden: [{ file: "base.yaml", line: 5 }],
  });
  const env = { API_URL: "http://c", APP_THEME_COLOR: "blue" };
  expect(load({ env, onWarning: () => undefined }).values.theme).toEqual({
    colour: "blue",
    sizes: [1, 2],
    label: "http://c x",
  });
  expect((await failure(() => load({ env: { API_URL: "no" } }))).issues[0]?.code).toBe("rule");
});

test.each([
  ["a: 1", "No key is tagged @public"],
  ["a: ${key:b} # @public\nb: value", "a is public, but refers to b, which is not"],
  ["a: ${X:-${key:t.b}} # @public\nt:\n  b: value\n  c: 1 # @public", "refers to t.b"],
  ["a: ${secret:name} # @public", "is built from a secret"],
  ["a: 1 # @public @rule self < config.b\nb: 2", "reads config.b, which is not public"],
  ["a: 1 # @public @rule [1].all(x, x < config['t'].b)\nt: { b: 2 }", "reads config.t.b"],
  ["a: 1 # @public @requiredIf has(config.b)\nb: 2", "reads config.b"],
  ["a: b # @public @rule config[self] > 0\nb: 2", "reads config, which"],
  ["a: '' # @public @secret", "a both public and secret"],
  ["# @public\nt:\n  a: '' # @secret", "t.a both public and secret"],
  ["# @secret\nt:\n  a: '' # @public", "t.a both public and secret"],
  ["# @public\nt: { password: 12345678 }", "t.password is public, but looks like a secret"],
  ["# @public\nt: { a: '${API_SECRET:-value}' }", "t.a is public, but looks like a secret"],
  ["# @public\nt: { password: value }", "t.password is public, but looks like a secret"],
  ["# @public\nt: { url: 'db://user:value@host' }", "t.url is public, but looks like a secret"],
  ["# @map\nt:\n  a: 1 # @public\n  b: 2", "cannot show only a part of t"],
  ["t:\n  - a: 1 # @public\n  - a: 2", "cannot show only a part of t"],
])("it refuses %j", async (base, message) => {
  const app = sandbox(chain(base));
  const thrown = await failure(() => app.generate({ public: true }));
  expect(thrown.issues).toMatchObject([{ message: expect.stringContaining(message) }]);
  expect(thrown.message).not.toContain(":value");
  expect(() => app.read("config.gen.ts")).toThrow("ENOENT");
});

test("a telling name is shown by its own tag, and a rule may read public keys", async () => {
  const base =
    "# @public\nmap:\n  accessToken: pk # @public\n  zoom: 1\nmax: 2 # @public @rule self > config.map.zoom\nother: 1";
  const app = sandbox(chain(base));
  const { load } = await app.importGenerated({ public: true, only: "prod" });
  expect(load({ env: {} }).values).toEqual({ map: { accessToken: "pk", zoom: 1 }, max: 2 });
  expect((await app.cli(["generate", "--public"])).stdout).toContain("(3 keys,");
});

test("a CEL rule that the build puts off still runs when the other keys are left out", async () => {
  const web =
    "  cert: '' # @requiredIf false\n  port: 443 # @rule self != 443 || config.web.cert != ''";
  const { load } = await sandbox({
    "dev.yaml": `hidden: 1\n# @public\nweb:\n${web}`,
  }).importGenerated({ public: true });
  expect((await failure(() => load({ env: {} }))).issues).toMatchObject([{ key: "web.port" }]);
});
