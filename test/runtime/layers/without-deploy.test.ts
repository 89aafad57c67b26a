import { expect, test } from "vitest";
import { saveValue } from "../../../runtime/node.js";
import { build, chain, failure } from "../../support/sandbox.js";

const DEPLOYED = "max: ${MAX} # @type int\npool: { max: 5, 'hard-max': 5 }\n";

/** Whether `confold set` and `saveValue` each accept `min: 9` under a rule. */
async function verdicts(rule: string) {
  const files = chain(`${DEPLOYED}min: 1 # @rule ${rule}`);
  const [forSet, forSave] = [await build(files), await build(files)];
  const { code } = await forSet.cli(["set", "min", "9", "--env", "prod"]);
  const options = { dir: forSave.dir, environment: "prod" };
  const saveValueAccepts = await saveValue(forSave.definition, "min", 9, options).then(
    () => true,
    () => false,
  );
  return { set: code === 0, saveValue: saveValueAccepts };
}

test.each(["self <= config.max", 'self <= config["max"]', "[config.max].all(n, self <= n)"])(
  "`%s` reads a value of the deploy, so an edit is not held to it yet",
  async (rule) => {
    expect(await verdicts(rule)).toEqual({ set: true, saveValue: true });
  },
);

test("a minus sign is no part of the key's name", async () => {
  expect(await verdicts("self <= config.max-1")).toEqual({ set: true, saveValue: true });
});

test.each([
  "self <= config.pool.max",
  'self <= config.pool["hard-max"]',
  'self < 5 || environment == "max"',
])("`%s` only has a word in common with that value, so an edit is held to it", async (rule) => {
  expect(await verdicts(rule)).toEqual({ set: false, saveValue: false });
});

test.each([
  [
    "a secret of its own table",
    "db: # @rule size(self.key) > 3\n  key: '' # @secret",
    { APP_DB_KEY: "x" },
  ],
  ["an item's placeholder", "l: [{ n: '${N}' }] # @rule self.all(item, item.n != 'x')", { N: "x" }],
  [
    "a key that is chosen at load",
    "m: { a: '${A}' }\nk: a # @rule config.m[self] != 'x'",
    { A: "x" },
  ],
  [
    "a table that a placeholder gives",
    "m: ${M} # @map\nk: 1 # @rule config.m.a != 'x'",
    { M: "a=x" },
  ],
])("a rule that reads %s waits for the load", async (_, base, env) => {
  const { load } = await build(chain(base));
  expect((await failure(() => load(env))).issues).toMatchObject([{ code: "rule" }]);
});
