// Decides what a generated file declares: its imports, types, constants and functions.

import { isCelRule, type Definition, type KeyTree } from "../../../runtime/core/internal.js";
import { namesOf } from "../../model/model.js";
import type { RedactedKey } from "../../model/redacted-key.js";
import type { Embedded, RedactedModel } from "../../model/redacted.js";
import { specOfRule } from "../../tags/table.js";
import { inlineRuntime, type InlineRuntime } from "./standalone.js";
import { dataLiteral, propertyName, stringLiteral } from "./syntax.js";
import { TypePrinter, type Interface } from "./types.js";

export interface Constant {
  name: string;
  docs: string;
  type: string;
  value: string;
  /** Whether TypeScript must be told that the value has the type. */
  asserted?: boolean;
}

export interface FunctionDeclaration {
  name: string;
  docs: string;
  typeParameter?: { name: string; constraint: string };
  parameter?: { name: string; type: string; optional?: boolean };
  returns: string;
  body: string;
}

/** What a generated file holds, before it is printed as TypeScript, JavaScript or declarations. */
export interface Module {
  imports: { namespace: string; from: string; hasTypes: boolean }[];
  /** In a standalone file, what stands for the import of `confold/runtime`. */
  runtime?: InlineRuntime;
  aliases: { name: string; docs: string; type: string }[];
  interfaces: Interface[];
  constants: Constant[];
  functions: FunctionDeclaration[];
}

/** The runtime's types that the file refers to, which a standalone file must declare itself. */
const RUNTIME_TYPES = ["Definition", "Key", "LoadedConfig", "LoadOptions", "TableKey"];

const LOAD_OPTIONS = { name: "options", type: "confold.LoadOptions<Types>", optional: true };

/**
 * Gives the expression for an export of the runtime, such as `confold.load`, and notes that a
 * standalone file needs that export.
 */
type UseRuntime = (name: string) => string;

const exportedFunctions = (use: UseRuntime): FunctionDeclaration[] => [
  {
    name: "load",
    docs: "Loads a fresh, independent, immutable config.",
    parameter: LOAD_OPTIONS,
    returns: "LoadedConfig",
    body: `return ${use("load")}(definition, options);`,
  },
  {
    name: "loadAsync",
    docs: "Like `load`, and also takes asynchronous sources.",
    parameter: LOAD_OPTIONS,
    returns: "Promise<LoadedConfig>",
    body: `return ${use("loadAsync")}(definition, options);`,
  },
  {
    name: "shared",
    docs: "The shared config, loaded at first use.",
    returns: "LoadedConfig",
    body: "return (current ??= load());",
  },
  {
    name: "setShared",
    docs: "Replaces the shared config. After `undefined`, the next use loads it again.",
    parameter: { name: "config", type: "LoadedConfig | undefined" },
    returns: "void",
    body: "current = config;",
  },
  {
    name: "get",
    docs: "A value of the shared config.",
    typeParameter: { name: "P", constraint: "keyof Paths" },
    parameter: { name: "key", type: "confold.Key<P>" },
    returns: "Paths[P]",
    body: "return shared().get(key);",
  },
];

/** The names of a table's keys. A table among them is a pair of its name and its own tree. */
function keyTree(table: RedactedKey): KeyTree {
  return [...(table.fields ?? [])].map(([name, key]) => (key.fields ? [name, keyTree(key)] : name));
}

/**
 * The text from which `createKeys` builds `keys`. Each top-level table has a line of its own, so
 * that an app parses only those that it uses. The first line gives each table's line number.
 */
function encodeKeys(root: RedactedKey): string {
  const topLevel: unknown[] = [];
  const lines: unknown[] = [topLevel];
  for (const [name, key] of root.fields ?? []) {
    topLevel.push(key.fields ? [name, lines.length] : name);
    if (key.fields) lines.push(keyTree(key));
  }
  return lines.map((line) => JSON.stringify(line)).join("\n");
}

/**
 * An object as an expression. Long text that a load may never need goes into a getter, whose body
 * the engine skips, and keeps no copy of, until it is called.
 */
function objectLiteral(object: object, print: (value: unknown, name: string) => string): string {
  const members = Object.entries(object).map(([name, value]) => {
    const literal = print(value, name);
    const isDeferred = typeof value === "string" && ["shape", "layers", "changes"].includes(name);
    return isDeferred ? `get ${name}() { return ${literal}; }` : `${name}: ${literal}`;
  });
  return `{ ${members.join(", ")} }`;
}

/** The definition as an expression. Its functions become references to the runtime's exports. */
function definitionLiteral(definition: Definition, model: RedactedModel, use: UseRuntime): string {
  const environments = definition.environments.map((one) => objectLiteral(one, dataLiteral));
  return objectLiteral(definition, (value, name) => {
    if (name === "environments") return `[${environments.join(", ")}]`;
    if (name === "placeholders" || name === "listMerging") return use(name);
    if (name === "aliases")
      return `/* @__PURE__ */ ${use("createAliases")}(${dataLiteral(model.aliases)})`;
    if (name !== "rules") return dataLiteral(value);
    const checks = Object.keys(value as object).map((rule) => {
      const check = specOfRule(rule).check as string;
      return `${propertyName(rule)}: ${isCelRule(rule) ? `cel.${check}` : use(check)}`;
    });
    return `{ ${checks.join(", ")} }`;
  });
}

/**
 * The contents of the generated file. `allEnvironments` are the members of the `Environment` type;
 * with `--only`, the definition holds just one of them.
 */
export function toModule(
  model: RedactedModel,
  { definition, enumTypes }: Embedded,
  allEnvironments: readonly string[],
): Module {
  const types = new TypePrinter(model.root, enumTypes);

  const usesCel = Object.keys(definition.rules ?? {}).some(isCelRule);
  const { standalone } = model.settings;
  const used = new Set<string>();
  const use: UseRuntime = (name) => {
    used.add(name);
    return `${standalone ? "runtime" : "confold"}.${name}`;
  };
  const module: Module = {
    imports: [
      ...(usesCel ? [{ namespace: "cel", from: "confold/cel", hasTypes: false }] : []),
      ...(standalone ? [] : [{ namespace: "confold", from: "confold/runtime", hasTypes: true }]),
    ],
    aliases: [
      {
        name: "Environment",
        docs: `A value of \`${definition.envVar}\`.`,
        type: allEnvironments.map(stringLiteral).join(" | "),
      },
      { name: "LoadedConfig", docs: "What `load` returns.", type: "confold.LoadedConfig<Types>" },
    ],
    interfaces: [
      ...types.interfaces,
      { name: "Keys", docs: "The type of `keys`.", properties: types.constants() },
      {
        name: "Paths",
        docs: "Each path that `get` takes, with the type that it returns.",
        properties: types.paths(),
      },
      {
        name: "Types",
        docs: "What the runtime's own types are built from.",
        properties: [
          { name: "values", type: "Config" },
          { name: "paths", type: "Paths" },
          { name: "environment", type: "Environment" },
        ],
      },
    ],
    constants: [
      {
        name: "environments",
        docs: "The name of each environment.",
        type: "readonly Environment[]",
        value: dataLiteral(namesOf(definition.environments)),
      },
      {
        name: "keys",
        docs: "The path of each key, as a constant for `get`.",
        type: "Keys",
        value: `/* @__PURE__ */ ${use("createKeys")}(${stringLiteral(encodeKeys(model.root))})`,
        asserted: true,
      },
      {
        name: "definition",
        docs: "Types, rules and the prebuilt cache.",
        type: "confold.Definition<Types>",
        value: definitionLiteral(definition, model, use),
      },
    ],
    functions: exportedFunctions(use),
  };
  return standalone ? { ...module, runtime: inlineRuntime([...used], RUNTIME_TYPES) } : module;
}
