// Random folders with copies, templates and optional parts. The compiler holds each loaded config to
// the generated types, and every way to load a folder must give the same values.
import path from "node:path";
import { inspect } from "node:util";
import fc from "fast-check";
import { expect, test } from "vitest";
import { toModule } from "../../generator/emit/typescript/module.js";
import { checkedModel } from "../../generator/model/analyze.js";
import { toDefinition } from "../../generator/model/definition.js";
import { narrow } from "../../generator/narrow/narrow.js";
import { ConfigError, load, type Definition, type LoadOptions } from "../../runtime/core/index.js";
import { files } from "../../runtime/node.js";
import { compile } from "../support/compile.js";
import { sandbox, writeFiles } from "../support/sandbox.js";

const seed = 16;
const NAMES = ["a", "b", "c", "d", "e"];

/** What a key may be in the base file, and what a later file or a variable may then do to it. */
interface Kind {
  base: string;
  overrides: string[];
  /** Paths below it. */
  parts: string[];
  variables: [suffix: string, text: string][];
}

const KINDS: Kind[] = [
  { base: "1", overrides: ["2", "${N:-3}"], parts: [], variables: [["", "4"]] },
  {
    base: "x # @enum x y",
    overrides: ["y"],
    parts: [],
    variables: [
      ["", "y"],
      ["", "z"],
    ],
  },
  {
    base: "${S} # @optional",
    overrides: ["t", "h://${url:${S}}"],
    parts: [],
    variables: [["", "v"]],
  },
  {
    base: "03/04/2026 # @type date @dateFormat DD/MM/YYYY",
    overrides: ["04/04/2026"],
    parts: [],
    variables: [["", "05/04/2026"]],
  },
  {
    base: "\n  x: 1\n  y: { z: true, w: null }\n  l: [p] # @merge append",
    overrides: ["{ x: 2 }", "{ y: { w: t } }", "{ more: 1 }", "{ l: [q] }", "{ y: null }"],
    parts: [".x", ".y", ".y.z", ".l"],
    variables: [
      ["_X", "5"],
      ["_Y_Z", "no"],
      ["_L", "r"],
      ["", '{"x":6}'],
    ],
  },
  {
    base: " # @optional\n  host: ${S}\n  pin: '' # @secret\n  x: 1",
    overrides: ["{ x: 2 }", "{ host: h }"],
    parts: [".host", ".x"],
    variables: [
      ["_HOST", "v"],
      ["_PIN", "p"],
      ["_X", "3"],
    ],
  },
  {
    base: "\n  - ${S} # @optional\n  - k",
    overrides: ["[m, '${S}']", "[]"],
    parts: [],
    variables: [
      ["", "u,v"],
      ["_0", "w"],
    ],
  },
  {
    base: ' # @merge by name\n  # @template\n  - { name: "", x: 1, y: { z: t } }\n  - { name: one, x: 2 }',
    overrides: ["[{ name: two }]", "[{ name: one, y: { z: u } }]", "[{ name: two, more: 1 }]"],
    parts: [".one"],
    variables: [
      ["", '[{"name":"v"}]'],
      ["", '[{"x":1}]'],
      ["_0_X", "7"],
    ],
  },
  {
    base: " # @map\n  # @template\n  any: { x: 1, y: '${N:-2}' }\n  one: { x: 3 }",
    overrides: ["{ two: {} }", "{ one: { y: 4 } }"],
    parts: [".one", ".one.x"],
    variables: [
      ["_ONE_Y", "5"],
      ["", '{"v":{}}'],
    ],
  },
];

/** A folder, and the variables of some loads. Each number in `choices` settles one choice. */
function folderOf(choices: number[]) {
  const pick = <T>(options: T[]) => options[(choices.pop() ?? 0) % options.length] as T;
  const kinds = new Map<string, Kind>();
  const lines = NAMES.map((name) => {
    const original = pick([undefined, undefined, ...kinds.keys()]);
    const kind = original ? (kinds.get(original) as Kind) : pick(KINDS);
    const part = original ? pick(["", "", "", ...kind.parts]) : "";
    kinds.set(name, part ? { base: "", overrides: [], parts: [], variables: [["", "1"]] } : kind);
    return `${name}: ${original ? `\${ref:${original}${part}}` : kind.base}`;
  });
  const layer = (imported: string) => {
    const changed = [...kinds].flatMap(([name, kind]) => {
      const alike = NAMES.filter((other) => other < name && kinds.get(other) === kind);
      const value = pick([
        "",
        "",
        "",
        ...kind.overrides,
        ...alike.map((other) => `\${ref:${other}}`),
      ]);
      return value ? `${name}: ${value}` : [];
    });
    const name = pick(NAMES);
    const unset = pick([
      "",
      "",
      name,
      ...(kinds.get(name)?.parts ?? []).map((part) => name + part),
    ]);
    return [`pp_imports: ${imported}`, `pp_unset: [${unset}]`, ...changed].join("\n");
  };
  const variable = () => {
    const name = pick(NAMES);
    const [suffix, text] = pick((kinds.get(name) as Kind).variables);
    return { [`APP_${name.toUpperCase()}${suffix}`]: text };
  };
  const base = pick([lines, lines.toReversed()]).join("\n");
  return {
    texts: { "base.yaml": base, "dev.yaml": layer("base.yaml"), "prod.yaml": layer("dev.yaml") },
    envs: [
      {},
      variable(),
      { S: "s/1", ...variable() },
      { S: "s", N: "9", ...variable(), ...variable() },
    ],
  };
}

function refusedOr<T>(thrown: unknown, result: T): T {
  if (thrown instanceof ConfigError) return result;
  throw thrown;
}

function outcomeOf(definition: Definition, options: LoadOptions): unknown {
  try {
    return load(definition, { ...options, onWarning: () => undefined }).copy();
  } catch (thrown) {
    return refusedOr(thrown, "refused");
  }
}

test("loaded values fit the generated types, and are the same embedded, from disk and under --only", async () => {
  const choices = fc.array(fc.nat(999), { minLength: 60, maxLength: 60 });
  const programs: Record<string, string> = {};
  let loaded = 0;
  for (const { texts, envs } of fc.sample(choices, { seed, numRuns: 150 }).map(folderOf)) {
    const { dir } = sandbox(texts);
    const built = await checkedModel({ dir }).catch((thrown: unknown) =>
      refusedOr(thrown, undefined),
    );
    if (!built) continue;
    const { model } = built;
    const definition = toDefinition(model.unredacted);
    const { interfaces } = toModule(model, { file: "a.ts" }, []);
    const code = interfaces
      .filter(({ name }) => /(Config|Item)\d*$/.test(name))
      .map(({ name, properties }) => {
        const members = properties.map(
          (each) => `${each.name}${each.optional ? "?" : ""}: ${each.type};`,
        );
        return `export interface ${name} { ${members.join(" ")} }`;
      });
    for (const environment of ["dev", "prod"]) {
      const only = toDefinition(narrow(model.unredacted, { only: environment }), {
        only: environment,
      });
      for (const env of envs) {
        const context = inspect({ texts, environment, env });
        const values = outcomeOf(definition, { environment, env });
        expect(
          outcomeOf(definition, { environment, env, sources: [files({ dir })] }),
          context,
        ).toEqual(values);
        if (!Object.keys(env).length) expect(outcomeOf(only, { env }), context).toEqual(values);
        if (values === "refused") continue;
        const literal = JSON.stringify(values).replace(/"\d{4}-[^"]*Z"/g, "new Date()");
        code.push(`export const values${loaded++}: Config = ${literal};`);
      }
    }
    programs[`folder${Object.keys(programs).length}.ts`] =
      `${code.join("\n")}\n/* ${inspect(texts)} */`;
  }
  expect(loaded).toBeGreaterThan(500);
  const { root } = sandbox();
  writeFiles(root, programs);
  const errors = compile(Object.keys(programs).map((name) => path.join(root, name)));
  expect(errors, programs[/folder\d+\.ts/.exec(errors[0] ?? "")?.[0] ?? ""]).toEqual([]);
});
