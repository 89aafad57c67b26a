import fc from "fast-check";
import { expect, test } from "vitest";
import { z } from "zod";
import { ConfigError } from "../../runtime/core/index.js";
import { build } from "../support/sandbox.js";

const FILES = {
  "base.yaml": `
port: 1 # @type int
level: info # @enum info warn
big: 9007199254740993
wait: 1s # @type duration
since: 2024-01-01 # @type date
maybe: null
mixed: 1 # @type boolean | int | string[]
ref: \${key:port}
from: \${FROM:-1}
ports: [1] # @merge union
hosts: [{ name: a, port: 1 }, { name: b }] # @merge by name
limits: { free: { max: 1 } } # @map
db: { name: x, port: 1 } # @merge replace
typed: \${ref:level}
copy: \${ref:db}
hosts2: \${ref:hosts}
limits2: \${ref:limits}
link: h://\${url:\${key:port}}
day: 03/04/2026 # @type date @dateFormat DD/MM/YYYY @noEnv
# @optional
mail: { name: "\${FROM}", port: 1 }
peers:
  - \${FROM} # @optional
sinks:
  # @template
  - { name: "", max: 1 }`,
  "dev.yaml": "tls: { name: a, port: 1 }",
  "prod.yaml": "",
};

// The generated types, written out by hand so that they share no code with the converter.
const number = z.custom((value) => typeof value === "number");
const pair = z.strictObject({ name: z.string(), port: number });
const TYPES = z.strictObject({
  port: z.int(),
  level: z.enum(["info", "warn"]),
  big: z.bigint(),
  wait: z.number(),
  since: z.date(),
  maybe: z.string().nullable(),
  mixed: z.union([z.boolean(), z.int(), z.array(z.string())]),
  ref: z.string(),
  from: number,
  ports: z.array(number),
  hosts: z.array(z.strictObject({ name: z.string(), port: number.optional() })),
  limits: z.record(z.string(), z.strictObject({ max: number })),
  db: pair,
  tls: pair.optional(),
  typed: z.enum(["info", "warn"]),
  copy: pair,
  hosts2: z.array(z.strictObject({ name: z.string(), port: number.optional() })),
  limits2: z.record(z.string(), z.strictObject({ max: number })),
  link: z.string(),
  day: z.date(),
  mail: pair.optional(),
  peers: z.array(z.string()),
  sinks: z.array(z.strictObject({ name: z.string().min(1), max: number })),
});

const key = fc.constantFrom(
  ...Object.keys(TYPES.shape),
  "name",
  "max",
  "free",
  "0",
  "1",
  "3",
  "-1",
  "length",
  "__proto__",
  "PORT",
);
const odd = fc.constantFrom(
  null,
  undefined,
  NaN,
  1.5,
  2,
  2n ** 70n,
  true,
  "",
  "1",
  "null",
  "warn",
  "1h",
  "a,b",
  "x=1",
  new Date(0),
  new Date(NaN),
  Symbol("s"),
  () => 1,
  new Map(),
);
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    odd,
    fc.sparseArray(tie("value"), { maxLength: 2 }),
    fc.dictionary(key, tie("value"), { maxKeys: 2 }),
  ),
}));
const path = fc.array(key, { minLength: 1, maxLength: 3 });
const variable = fc.oneof(
  path.map((steps) => `APP_${steps.join("_").toUpperCase()}`),
  fc.constant("FROM"),
);
const text = value.map((each) =>
  typeof each === "string"
    ? each
    : JSON.stringify(each, (_, part) => (typeof part === "bigint" ? Number(part) : part)),
);

test("whatever is given, load throws a ConfigError or returns values that fit the types", async () => {
  const app = await build(FILES);
  const outcomes = { loaded: 0, refused: 0 };
  const overrides = fc.dictionary(
    path.map((steps) => steps.join(".")),
    value,
    { maxKeys: 2 },
  );
  fc.assert(
    fc.property(fc.dictionary(variable, text, { maxKeys: 2 }), overrides, (env, given) => {
      let values: unknown;
      try {
        values = app.load(env, { overrides: given }).values;
      } catch (error) {
        if (!(error instanceof ConfigError)) throw error;
        outcomes.refused++;
        return;
      }
      expect(TYPES.safeParse(values).error).toBeUndefined();
      outcomes.loaded++;
    }),
    { seed: 11, numRuns: 5000 },
  );
  expect(Math.min(outcomes.loaded, outcomes.refused)).toBeGreaterThan(500);
  expect(Object.keys(Object.prototype)).toEqual([]);
});
