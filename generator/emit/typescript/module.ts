import { isCelRule, type Definition, type KeyTree } from "../../../runtime/core/internal.js";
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
  interfaces: (Interface & { docs?: string })[];
  constants: Constant[];
  functions: FunctionDeclaration[];
}

const RUNTIME_TYPES = ["Definition", "Key", "LoadedConfig", "LoadOptions", "TableKey"];

const OPTIONS = { name: "options", type: "confold.LoadOptions<Types>", optional: true };

/** Gives the expression for an export of the runtime. */
type Use = (name: string) => string;

const functionsWith = (use: Use): FunctionDeclaration[] => [
  {
    name: "load",
    docs: "Loads a fresh, independent, immutable config.",
    parameter: OPTIONS,
    returns: "LoadedConfig",
    body: `return ${use("load")}(definition, options);`,
  },
  {
    name: "loadAsync",
    docs: "Like `load`, and also takes asynchronous sources.",
    parameter: OPTIONS,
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

function keyTree(table: RedactedKey): KeyTree {
  return [...(table.fields ?? [])].map(([name, key]) => (key.fields ? [name, keyTree(key)] : name));
}

/** Each top-level table has a line of its own, so that an app parses only those that it uses. */
function encodeKeys(root: RedactedKey): string {
  const tables: unknown[] = [];
  const top = keyTree(root).map((key) =>
    typeof key === "string" ? key : [key[0], tables.push(key[1])],
  );
  return [top, ...tables].map((tree) => JSON.stringify(tree)).join("\n");
}

/** Text that a load may never need stands in a getter, where the engine skips it and keeps no copy. */
function member(name: string, value: unknown, literal: string): string {
  const isDeferred = typeof value === "string" && /^(shape|layers|changes)$/.test(name);
  return isDeferred ? `get ${name}() { return ${literal}; }` : `${name}: ${literal}`;
}

function objectLiteral(object: object, print: (value: unknown, name: string) => string): string {
  const members = Object.entries(object).map(([name, value]) =>
    member(name, value, print(value, name)),
  );
  return `{ ${members.join(", ")} }`;
}

function definitionLiteral(definition: Definition, model: RedactedModel, use: Use): string {
  const print = (value: unknown, name: string): string => {
    if (name === "environments")
      return `[${definition.environments.map((each) => objectLiteral(each, dataLiteral)).join(", ")}]`;
    if (name === "placeholders" || name === "listMerging") return use(name);
    if (name === "aliases")
      return `/* @__PURE__ */ ${use("createAliases")}(${dataLiteral(model.aliases)})`;
    if (name !== "rules") return dataLiteral(value);
    const checks = Object.keys(value as object).map((rule) => {
      const check = specOfRule(rule).check as string;
      return `${propertyName(rule)}: ${isCelRule(rule) ? `cel.${check}` : use(check)}`;
    });
    return `{ ${checks.join(", ")} }`;
  };
  return objectLiteral(definition, print);
}

/** `declared` names the members of the `Environment` type, of which the definition may hold fewer. */
export function toModule(
  model: RedactedModel,
  { definition, enumTypes }: Embedded,
  declared: readonly string[],
): Module {
  const types = new TypePrinter(model.root, enumTypes);
  const names = definition.environments.map(({ name }) => name);
  const usesCel = Object.keys(definition.rules ?? {}).some(isCelRule);
  const { standalone } = model.settings;
  const used = new Set<string>();
  const use: Use = (name) => {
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
        type: declared.map(stringLiteral).join(" | "),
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
        value: dataLiteral(names),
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
    functions: functionsWith(use),
  };
  return standalone ? { ...module, runtime: inlineRuntime([...used], RUNTIME_TYPES) } : module;
}
