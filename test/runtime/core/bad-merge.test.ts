import path from "node:path";
import { expect, test } from "vitest";
import { chain, failure, sandbox, settings } from "../../support/sandbox.js";

const BASE = "a: 1 # @min 0\nb: ${B:-x}\nc: [1] # @merge append\n";

test.each([
  ["git's conflict markers", "a: 1\n", "<<<<<<< HEAD\na: 2\n=======\na: 3\n>>>>>>> other\n"],
  ["a placeholder without its import", /placeholders: .*/, ""],
  ["a list's @merge without its import", /listMerging: .*/, ""],
  ["a rule without its import", /rules: \{.*/, ""],
])("a file with %s does not load, and generating mends it", async (_, part, damage) => {
  const app = sandbox({ ...chain(BASE, "c: [2]"), ...settings({ out: "config.gen.mjs" }) });
  await app.generate();
  const good = app.read("config.gen.mjs");
  app.write({ "config.gen.mjs": good.replace(part, damage) });
  const { issues } = await failure(async () => {
    const { load } = await import(path.join(app.dir, "config.gen.mjs"));
    return load({ env: { APP_ENV: "prod", APP_A: "5" } }).values;
  });
  expect(issues).toMatchObject([
    { code: "stale-output", hint: "Run the command in its first line." },
  ]);
  await app.generate();
  expect(app.read("config.gen.mjs")).toBe(good);
});

test("an override that another branch's @type has not yet converted is converted at load", async () => {
  const app = sandbox({
    ...chain("timeout: 1s # @type duration", "timeout: 30s"),
    ...settings({ out: "config.gen.mjs" }),
  });
  await app.generate();
  const loadWith = async (name: string, text: string) => {
    app.write({
      [name]: app.read("config.gen.mjs").replace("timeout: 30000", `timeout: "${text}"`),
    });
    const { load } = await import(path.join(app.dir, name));
    return load({ env: { APP_ENV: "prod" } }).get("timeout");
  };
  expect(await loadWith("fits.mjs", "40s")).toBe(40_000);
  await expect(loadWith("misfits.mjs", "soon")).rejects.toThrow(
    "Run the command in its first line.",
  );
});
