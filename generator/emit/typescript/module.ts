// Decides what a generated file declares: its imports, types, constants and functions.

import { isCelRule } from "../../../runtime/core/internal.js";
import { keysBelow } from "../../keys/key.js";
import { toEmbedded, type RedactedModel } from "../../model/redacted.js";
import type { OutputPlan } from "../output-file.js";
import type { Constant, FunctionDeclaration } from "./declarations.js";
import { loaderConstants, loaderFunctions, type UseRuntime } from "./loader.js";
import { plainConstants } from "./plain.js";
import { inlineCode, inlineTypes } from "./standalone.js";
import { stringLiteral } from "./syntax.js";
import { TypePrinter, type Interface } from "./types.js";

/** What a generated file holds, before it is printed as TypeScript, JavaScript or declarations. */
export interface Module {
  /** One with no namespace is there for its effect. */
  imports: { namespace?: string; from: string; hasTypes?: boolean; isTypeOnly?: boolean }[];
  /** In a standalone or plain file, what stands for the import of `confold/runtime`. */
  runtime?: { code?: string; types: string };
  aliases: { name: string; docs: string; type: string }[];
  interfaces: Interface[];
  constants: Constant[];
  functions: FunctionDeclaration[];
  /** In the node-config layout. With `isModule`, it is all that CommonJS exports. */
  defaultExport?: Constant & { isModule: boolean };
}

/** The runtime's types that the file refers to, which a standalone file must declare itself. */
const RUNTIME_TYPES = [
  "Definition",
  "Key",
  "LoadedConfig",
  "LoadOptions",
  "TableKey",
  "TextLoadOptions",
];

/** The types that are usually written as text, though they load as something else. */
const TYPES_WITH_TEXT = ["duration", "bytes", "date"];

/** What a file in the node-config layout calls in place of the runtime's exports. */
const NODE_CONFIG_EXPORTS: Record<string, string> = {
  loadV2: "load",
  loadAsyncV2: "loadAsync",
  createKeysV2: "createKeysV2",
};

/** Adds what stands in for `import config from "config"`. */
function withDefaultExport(module: Module, file: string, usesRuntime: boolean): Module {
  const docs = "The config, with the methods and properties that node-config gives it.";
  const type = "ConfigObject";
  const aliases = module.aliases.map((alias) =>
    // Any name selects an environment in this layout. The known ones still complete.
    alias.name === "Environment" ? { ...alias, type: `${alias.type} | (string & {})` } : alias,
  );
  const value = "nodeConfig.createConfig(definition)";
  return {
    ...module,
    imports: [
      // Loading the runtime for its types alone would slow the app's start.
      ...module.imports.map((each) =>
        each.hasTypes ? { ...each, isTypeOnly: !usesRuntime } : each,
      ),
      { namespace: "nodeConfig", from: "confold/node-config", hasTypes: true },
    ],
    aliases: [...aliases, { name: type, docs, type: "nodeConfig.NodeConfig<Types>" }],
    defaultExport: { name: "config", docs, type, value, isModule: file.endsWith(".cjs") },
  };
}

/**
 * The contents of the generated file. `allEnvironments` are the members of the `Environment` type;
 * with `--only`, the model holds just one of them.
 */
export function toModule(
  model: RedactedModel,
  options: OutputPlan,
  allEnvironments: readonly string[],
): Module {
  const embedded = toEmbedded(model, options.only);
  const types = new TypePrinter(model.root, embedded.enumTypes);
  // This entry point is empty, but for a browser's bundler, which cannot resolve it.
  const guard = options.serverOnly ? [{ from: "confold/server-only" }] : [];
  const environmentType = {
    name: "Environment",
    docs: `A value of \`${model.settings.envVar}\`.`,
    type: allEnvironments.map(stringLiteral).join(" | "),
  };
  const interfaces = [
    ...types.interfaces,
    { name: "Keys", docs: "The type of `keys`.", properties: types.constants() },
  ];
  if (options.plain) {
    return {
      imports: guard,
      runtime: { types: inlineTypes(["TableKey"]) },
      aliases: [environmentType],
      interfaces,
      constants: plainConstants(model, embedded.values),
      functions: [],
    };
  }

  const definition = embedded.definition();
  const usesCel = Object.keys(definition.rules ?? {}).some(isCelRule);
  const { standalone } = options;
  const takesText = [...keysBelow(model.root)].some(({ shape }) =>
    shape.types.some((type) => TYPES_WITH_TEXT.includes(type)),
  );
  const used = new Set<string>();
  const use: UseRuntime = (name) => {
    const ofLayout = definition.nodeConfig && NODE_CONFIG_EXPORTS[name];
    if (ofLayout) return `nodeConfig.${ofLayout}`;
    used.add(name);
    return `${standalone ? "runtime" : "confold"}.${name}`;
  };
  const module: Module = {
    imports: [
      ...guard,
      ...(usesCel ? [{ namespace: "cel", from: "confold/cel" }] : []),
      ...(standalone ? [] : [{ namespace: "confold", from: "confold/runtime", hasTypes: true }]),
    ],
    aliases: [
      environmentType,
      { name: "LoadedConfig", docs: "What `load` returns.", type: "confold.LoadedConfig<Types>" },
    ],
    interfaces: [
      ...interfaces,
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
    constants: loaderConstants(definition, model, use),
    functions: loaderFunctions(use, takesText),
  };
  if (standalone)
    module.runtime = { code: inlineCode([...used]), types: inlineTypes(RUNTIME_TYPES) };
  return definition.nodeConfig ? withDefaultExport(module, options.file, used.size > 0) : module;
}
