import { inspect } from "node:util";
import { generateIdentity, identityToRecipient } from "age-encryption";
import { expect, test } from "vitest";
import { encrypterFor } from "../../../src/cli/commands/encrypt.js";
import { age, type AgeOptions } from "../../../runtime/age/index.js";
import { loadAsync } from "../../../runtime/core/index.js";
import { build, chain, failure } from "../../support/sandbox.js";

const [identity, other] = [await generateIdentity(), await generateIdentity()];
const encrypt = await encrypterFor([{ key: await identityToRecipient(identity) }]);
const name = await encrypt("4711");

test("opens values as a source or as a store, converts and masks them, and leaves other names", async () => {
  const app = await build(chain("pin: 1\nb: ${secret:plain}", `pin: \${secret:${name}}`));
  app.write({ "key.txt": `# created\r\n${other}\r\n${identity}\r\n` });
  const plain = { plain: "b" };
  for (const options of [
    { sources: [age({ identity })], secrets: plain },
    { secrets: [age({ identityFile: `${app.dir}/key.txt` }), plain] },
  ]) {
    const config = await loadAsync(app.definition, { environment: "prod", ...options });
    expect(config.values).toEqual({ pin: 4711, b: "b" });
    expect(inspect(config)).not.toContain("4711");
  }
});

test("needs no identity where nothing is encrypted", async () => {
  const app = await build(chain("a: 1"));
  expect(app.load({}, { sources: [age({ identityFile: "none" })] }).get("a")).toBe(1);
});

test.each<[string, AgeOptions, string]>([
  ["for another identity", { identity: other }, name],
  ["is damaged", { identity }, name.slice(0, -8)],
  ["no identity", { identity: undefined }, name],
  ["not an age private key", { identity: identity.slice(0, -1) }, name],
  ["cannot be read (ENOENT)", { identityFile: "none" }, name],
  ["holds a key", { identityFile: identity }, name],
])("says: %s", async (message, options, secret) => {
  const app = await build(chain(`a: \${secret:${secret}}`));
  const refusal = await failure(() =>
    loadAsync(app.definition, { environment: "prod", secrets: age(options) }),
  );
  expect(refusal.message).toContain(message);
  expect(inspect(refusal, { depth: 9 })).not.toContain(identity.slice(16, 40));
});
