// The constants and functions of an output that loads its config with the runtime.

import { isCelRule, reuseMerging, reusePlaceholders } from "../../../runtime/core/internal.js";
import type { Definition, LayerText } from "../../../runtime/core/internal.js";
import type { BuiltFile } from "../../../runtime/node-config/folder.js";
import type { Layout } from "../../../runtime/node-config/layout.js";
import { namesOf } from "../../model/model.js";
import type { RedactedModel } from "../../model/redacted.js";
import { specOfRule } from "../../tags/table.js";
import type { Constant, FunctionDeclaration } from "./declarations.js";
import { DropIns } from "./drop-ins.js";
import { dataLiteral, propertyName, templateLiteral } from "./syntax.js";

const LOAD_OPTIONS = { name: "options", type: "confold.LoadOptions<Types>", optional: true };
const TEXT_OPTIONS = "confold.TextLoadOptions<Types>";

/**
 * Gives the expression for an export of the runtime, such as `confold.load`, and notes that a
 * standalone file needs that export.
 */
export type UseRuntime = (name: string) => string;

/** `takesText` says that some key may be overridden with text such as `1m`. */
export const loaderFunctions = (use: UseRuntime, takesText: boolean): FunctionDeclaration[] => [
  {
    name: "load",
    docs: "Loads a fresh, independent, immutable config.",
    parameter: LOAD_OPTIONS,
    widerType: takesText ? TEXT_OPTIONS : undefined,
    returns: "LoadedConfig",
    body: `return ${use("loadV2")}(definition, options);`,
  },
  {
    name: "loadAsync",
    docs: "Like `load`, and also takes asynchronous sources.",
    parameter: LOAD_OPTIONS,
    widerType: takesText ? TEXT_OPTIONS : undefined,
    returns: "Promise<LoadedConfig>",
    body: `return ${use("loadAsyncV2")}(definition, options);`,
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

/** An object as an expression, with a member on each line. */
function objectLiteral(object: object, print: (value: unknown, name: string) => string): string {
  const members = Object.entries(object).map(([name, value]) => `${name}: ${print(value, name)}`);
  return `{\n${members.join(",\n")} }`;
}

function layerLiteral(layer: LayerText): string {
  return objectLiteral(layer, (value, name) =>
    name === "text" ? templateLiteral(layer.text) : dataLiteral(value),
  );
}

function layoutLiteral({ data }: Layout): string {
  const fileLiteral = (file: BuiltFile): string =>
    objectLiteral(file, (text, name) =>
      (name === "name" ? dataLiteral : templateLiteral)(text as string),
    );
  const members = objectLiteral(data, (value, name) =>
    name === "files" ? `[${data.files.map(fileLiteral).join(", ")}]` : dataLiteral(value),
  );
  return `nodeConfig.createLayout(${members})`;
}

/** The definition as an expression. Its functions become references to the runtime's exports. */
function definitionLiteral(
  definition: Definition,
  dropIns: DropIns,
  model: RedactedModel,
  use: UseRuntime,
): string {
  const { layerTexts = [], shape } = definition;
  return objectLiteral(definition, (value, name) => {
    if (name === "layerTexts") return `[${layerTexts.map(layerLiteral).join(", ")}]`;
    if (name === "shape") return templateLiteral(shape);
    if (value === reusePlaceholders) return use("reusePlaceholders");
    if (value === reuseMerging) return use("reuseMerging");
    if (name === "placeholders" || name === "listMerging") return use(name);
    if (name === "nodeConfig") return layoutLiteral(value as Layout);
    if (name === "aliases")
      return `/* @__PURE__ */ ${use("createAliases")}(${dataLiteral(model.aliases)})`;
    if (name !== "rules") return dropIns.literalOf(name) ?? dataLiteral(value);
    const checks = Object.keys(value as object).map((rule) => {
      const check = specOfRule(rule).check as string;
      return `${propertyName(rule)}: ${isCelRule(rule) ? `cel.${check}` : use(check)}`;
    });
    return `{ ${checks.join(", ")} }`;
  });
}

export function loaderConstants(
  definition: Definition,
  model: RedactedModel,
  use: UseRuntime,
): Constant[] {
  const dropIns = new DropIns(definition);
  return [
    {
      name: "environments",
      docs: "The name of each environment.",
      type: "readonly Environment[]",
      value: dataLiteral(namesOf(definition.environments)),
    },
    ...dropIns.constants(),
    {
      name: "definition",
      docs: "The types, rules and values. Each layer's text mirrors its file, line by line.",
      type: "confold.Definition<Types>",
      value: definitionLiteral(definition, dropIns, model, use),
    },
    {
      name: "keys",
      docs: "The path of each key, as a constant for `get`.",
      type: "Keys",
      value: `/* @__PURE__ */ ${use("createKeysV2")}(definition)`,
      asserted: true,
    },
  ];
}
