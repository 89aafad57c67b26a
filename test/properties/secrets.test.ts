import path from "node:path";
import { inspect } from "node:util";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { load, type Definition, type LoadOptions } from "../../runtime/core/index.js";
import { analyze } from "../../generator/model/analyze.js";
import { toDefinition } from "../../generator/model/definition.js";
import { appWith } from "../support/app.js";
import { sandbox } from "../support/sandbox.js";

interface Plant {
  dev: string;
  file?: string;
  env?: Record<string, string>;
}

/** Puts the marker where the key `a` (or one that it names) holds it as a secret. */
type Planting = (marker: string) => Plant;

/** Folders that build, so that every command gives its real output. */
const SOUND: Planting[] = [
  (m) => ({ dev: `a: ${m} # @secret` }),
  (m) => ({ dev: `a:\n- { name: x, token: ${m} }\n- 5` }),
  (m) => ({ dev: `a: postgres://me:${m}@h/db` }),
  (m) => ({ dev: `# password: ${m}\n# Or postgres://me:${m}@h/db\na: 1` }),
  (m) => ({ dev: `b: ${m} # @secret\na: x-\${key:b}` }),
  (m) => ({ dev: `a: \${DB_PASSWORD:-${m}}`, env: { APP_A: "other" } }),
  (m) => ({ dev: "a: '' # @secret", env: { APP_A: m } }),
  (m) => ({ dev: "a: '' # @secret @enum x", env: { APP_A: m } }),
  (m) => ({ dev: `a: ${m} # @secret @enum ${m} x` }),
  (m) => ({ dev: `a: y # @secret @not ${m}` }),
  (m) => ({ dev: `a: y # @secret @example ${m} @min 1` }),
  (m) => ({ dev: `a: y # @secret @not "${m} @x" z` }),
  (m) => ({ dev: `a: [x] # @secret @enum ${m} x` }),
  (m) => ({ dev: `a:\n- x # @secret @enum ${m} x @not ${m}1` }),
  (m) => ({ dev: `# @secret\na:\n  b: x # @enum ${m} x @not ${m}1` }),
  (m) => ({ dev: "a: { password: x }", env: { APP_A_PASWORD: m } }),
  (m) => ({ dev: `a: ${m} # @secret @min 2` }),
  (m) => ({ dev: `a: ${m} # @secret @rule size(self) > 0` }),
  (m) => ({ dev: `# @secret\na: |\n  first\n  ${m}` }),
  (m) => ({ dev: `a: { password: ${m}, port: 1 } # @rule self.port > 0` }),
  (m) => ({ dev: `a:\n- ${m} # @secret` }),
  (m) => ({ dev: `a: { one: ${m} } # @secret @map` }),
  (m) => ({ dev: `b: &b ${m} # @secret\na: *b` }),
  (m) => ({ dev: `a: \${DB_PASSWORD:-${m}}` }),
  (m) => ({ dev: "a: ${API_TOKEN}", env: { API_TOKEN: m } }),
  (m) => ({ dev: "a: x # @env API_TOKEN", env: { API_TOKEN: m } }),
  (m) => ({ dev: `a:\n  password: ${m} # @enum ${m} x` }),
  (m) => ({ dev: `a:\n  password: x # @not ${m}` }),
  (m) => ({ dev: `a:\n  password: x # @example ${m}` }),
  (m) => ({ dev: `a:\n  token: [x] # @enum ${m} x` }),
  (m) => ({ dev: `a: x # @example postgres://me:${m}@h/db` }),
  (m) => ({ dev: `a: \${DB_PASSWORD:-x} # @example ${m}` }),
  (m) => ({ file: "dev.json", dev: `{ "a": { "password": "${m}" } }` }),
  (m) => ({ file: "dev.toml", dev: `a = "${m}" # @secret` }),
  (m) => ({ file: "dev.ini", dev: `[a]\npassword = ${m}` }),
];

/** Folders that build, with variables that a load refuses. */
const BAD_VARIABLES: Planting[] = [
  (m) => ({ dev: "a: ${API_TOKEN} # @type int", env: { API_TOKEN: m } }),
  (m) => ({ dev: "a: 1 # @env API_TOKEN", env: { API_TOKEN: m } }),
  (m) => ({ dev: "a: [{ port: 1 }]", env: { APP_A: `[{"password":"${m}",` } }),
  (m) => ({ dev: "a: { x: 1 } # @map", env: { APP_A: `password=${m},x` } }),
  (m) => ({ dev: "a: 1", env: { APP_A: `{"password":"${m}"}` } }),
  (m) => ({ dev: "a: 1", env: { APP_A: `redis://:${m}@h` } }),
];

/** Folders that do not build, where only the errors can show the secret. */
const BROKEN: Planting[] = [
  (m) => ({ dev: `a: ${m} # @secret @min 99` }),
  (m) => ({ dev: `a: ${m} # @secret @type int` }),
  (m) => ({ dev: `a: ${m} # @secert` }),
  (m) => ({ dev: `a: ${m} # @secret @rule int(self) > 0` }),
  (m) => ({ dev: `a: ${m} # @secret\nb: 1 # @rule config.c[config.a] > 0\nc: {}` }),
  (m) => ({ dev: `# @secret @min 99\na: |\n  first\n  ${m}` }),
  (m) => ({ dev: `a: { password: ${m}, port: 1 } # @rule self.port > 1` }),
  (m) => ({ dev: `a:\n- ${m} # @secret @format url` }),
  (m) => ({ dev: `a: postgres://me:${m}@h/db # @format https-url` }),
  (m) => ({ dev: `b: ${m} # @secret\na: x-\${key:b} # @max 2` }),
  (m) => ({ dev: `a: \${DB_PASSWORD:-${m}} # @max 2` }),
  (m) => ({ dev: `a: \${DB_PASSWORD:${m}}` }),
  (m) => ({ dev: `a: "\${${m}" # @secret` }),
  (m) => ({ dev: `a: y # @secret @enum ${m} x` }),
  (m) => ({ dev: `a: [y] # @secret @enum ${m} x` }),
  (m) => ({ dev: `# @secret\na:\n  b: y # @enum ${m} x` }),
  (m) => ({ dev: `password: "${m}\na: 1` }),
  (m) => ({ dev: `password: ${m}: x` }),
  (m) => ({ dev: `password: *${m}` }),
  (m) => ({ dev: `password: !${m}` }),
  (m) => ({ dev: `password: x\n${m}` }),
  (m) => ({ dev: `a: ${m}\na: ${m} # @secret` }),
  (m) => ({ file: "dev.json", dev: `{ "password": ${m} }` }),
  (m) => ({ file: "dev.json", dev: `{ "password": "${m}" "a": 1 }` }),
  (m) => ({ file: "dev.toml", dev: `password = ${m}` }),
  (m) => ({ file: "dev.toml", dev: `password = "${m}\\q"` }),
  (m) => ({ file: "dev.ini", dev: `password ${m}` }),
  (m) => ({ dev: `password: y # @enum ${m} x` }),
];

const CHECKS = ["check", "check --format github", "generate"];

/** The commands that also read the variables. */
const PREVIEWS = [
  ...["yaml", "json", "toml", "env"].map((format) => `print --sources --format ${format}`),
  "explain a",
];

const REPORTS = [
  "diff dev prod",
  "diff prod dev --format markdown",
  "docs --out -",
  "docs --format env --out -",
  "schema --out -",
  "schema --resolved --out -",
];

/** Each of these starts the compiler, so they run once, as JSON, which holds the diff too. */
const CODE_TOOLS = ["usage --json", "rename a renamed --dry-run --json"];

const show = (value: unknown) =>
  inspect(value, { depth: null, maxStringLength: null, showHidden: true, getters: true });

function loadOutputs(definition: Definition, env: object): unknown[] {
  const seen: unknown[] = [];
  const quote = (values: unknown) => JSON.stringify(values);
  const attempts: LoadOptions[] = [
    {},
    { validate: quote },
    { validate: z.any().refine(() => false, { error: ({ input }) => quote(input) }) },
  ];
  for (const options of attempts) {
    try {
      const config = load(definition, {
        env,
        ...options,
        onWarning: (issue) => seen.push(issue),
        onLoad: (report) => seen.push(report),
      });
      seen.push(
        config,
        config.values,
        JSON.stringify(config),
        config.dump(),
        config.explain("a"),
        config.warnings,
      );
    } catch (error) {
      seen.push(error);
    }
  }
  return seen;
}

/** A folder with the plant in it, and a list that collects all that is shown of it. */
async function planted({ dev, file = "dev.yaml", env }: Plant) {
  const app = appWith({ [file]: dev, "prod.yaml": "other: 1" }, {});
  const { model, issues } = await analyze({ dir: app.dir });
  const outputs: unknown[] = [
    issues,
    model && loadOutputs(toDefinition(model.unredacted), { ...env }),
  ];
  return {
    ...app,
    outputs,
    /** Runs each command with and without `--json`. Each must end with `exitCode`, if it is given. */
    async run(commands: string[], exitCode?: number) {
      for (const command of commands.flatMap((each) => [each, `${each} --json`])) {
        const result = await app.cli(command.split(" "), env);
        if (exitCode !== undefined) expect(result.code, command).toBe(exitCode);
        outputs.push(result);
      }
    },
  };
}

type Planted = Awaited<ReturnType<typeof planted>>;

/** Plants a random marker that no scratch folder's name can hold, lets `use` run commands, and searches all that they showed. */
function searchEach(plantings: Planting[], use: (app: Planted) => Promise<void>) {
  const named = plantings.map((plant, seed) => [JSON.stringify(plant("…")), plant, seed] as const);
  test.each(named)("%s", async (_, plant, seed) => {
    await fc.assert(
      fc.asyncProperty(fc.stringMatching(/^[a-z][A-Za-z0-9_+-]{3,12}$/), async (tail) => {
        const app = await planted(plant(`zq7_${tail}`));
        await use(app);
        expect(show(app.outputs).match(/.*(zq7_|\[internal\]).*/)?.[0]).toBeUndefined();
      }),
      { seed, numRuns: 1, endOnFailure: true },
    );
  });
}

describe("no output and no generated file shows the secret in", () => {
  searchEach(SOUND, async (app) => {
    await app.run([...CHECKS, ...PREVIEWS, ...REPORTS], 0);
    await app.run(["check --deploy"]);
    for (const command of CODE_TOOLS) {
      const result = await app.cli(command.split(" "));
      expect(result.code, command).toBe(0);
      app.outputs.push(result);
    }
    // The whole file embeds dev's values, so its types and docs are searched as declarations.
    await app.generate({ out: path.join(app.dir, "all.mjs") });
    await app.generate({ only: "prod" });
    app.outputs.push(app.read("all.d.mts"), app.read("config.gen.ts"));
    await app.run(["set a 1"]);
  });
});

describe("no refused load shows the secret in", () => {
  searchEach(BAD_VARIABLES, async (app) => {
    await app.run(CHECKS, 0);
    await app.run(["check --deploy", ...PREVIEWS], 1);
  });
});

describe("no failed build shows the secret in", () => {
  searchEach(BROKEN, async (app) => {
    await app.run([...CHECKS, "print"], 1);
    await app.run(["set a 1"]);
  });
});

test("a deployed environment's file holds no literal secret that its chain inherits", async () => {
  const app = sandbox({ "dev.yaml": "a: zq7x # @secret", "prod.yaml": "pp_imports: dev.yaml" });
  await app.generate({ only: "prod" });
  expect(app.read("config.gen.ts")).not.toContain("zq7");
});

test("the same search does find a secret that is asked for, or that dev's file embeds", async () => {
  const app = sandbox({ "dev.yaml": "a: zq7x # @secret" });
  expect(show(await app.cli(["print", "--reveal"]))).toContain("zq7");
  await app.generate({ only: "dev" });
  expect(show(app.read("config.gen.ts"))).toContain("zq7");
});
