// Turns a model into the `Definition` that the runtime loads.

import {
  createAliases,
  embedsVariable,
  listMerging,
  placeholders,
  placeholdersOf,
  reuseMerging,
  reusePlaceholders,
  valuesFor,
  walkTemplates,
} from "../../runtime/core/internal.js";
import type { Definition, LayerText, Placeholder } from "../../runtime/core/internal.js";
import type { Node } from "../../runtime/formats/read/node.js";
import { withoutMatches } from "../../runtime/layers/import-globs.js";
import { dependentKeys, toEnvironmentDefinition } from "../check/check.js";
import type { TypedLayer } from "../check/convert-layers.js";
import { keysBelow, mapKeys, type Key } from "../keys/key.js";
import { layerRows } from "./layer-rows.js";
import { printRows, type Row } from "./layer-text.js";
import { fallbacksOf, namesOf, type Model } from "./model.js";
import { layoutIn, withPartialLayers } from "./node-config.js";
import { withPackagePaths } from "./package-paths.js";
import { declareKeys } from "./shape-rows.js";

export interface DefinitionOptions {
  /** Whether to hold the values; the `embed` setting by default. */
  embed?: boolean | undefined;
  /** The environment that needs no selecting. */
  only?: string | undefined;
}

/** Numbers rows one after another, for a text that mirrors no file. */
function numberRows(rows: readonly Row[], counter = { line: 0 }): void {
  for (const row of rows) {
    row.line = ++counter.line;
    numberRows(row.children, counter);
  }
}

/** The parts of a definition that are text: its layers, and the keys that none of them names. */
function toTexts(
  { documents, environments, root }: Model,
  layers: readonly TypedLayer[],
  embed: boolean,
): { layerTexts: LayerText[]; shape: string } {
  const parsed = new Map(documents.flatMap((each) => each.layers).map((one) => [one.name, one]));
  const localEnvironments = environments.filter(({ local }) => local);
  const forLocal = new Set(localEnvironments.flatMap((each) => namesOf(each.layers)));
  const rootRows = layers.map((layer) => {
    // A file's literal secrets are embedded only if a local environment in the output reads it.
    const keepsSecrets = embed && forLocal.has(layer.name);
    const toPrint = {
      root: parsed.get(layer.name)?.root as Node,
      values: embed ? valuesFor(keepsSecrets, layer.values, layer.withheld) : {},
      withheld: keepsSecrets ? layer.withheld : [],
      locate: layer.locate,
    };
    const row: Row = { step: "", text: "", line: 0, children: layerRows(toPrint, root.shape) };
    return { layer, row };
  });
  const unnamed = declareKeys(root.shape, rootRows);
  numberRows(unnamed);
  // A load finds a glob's matches among the layers, so two branches' drop-ins change no one line.
  const embedded = new Set(layers.map(({ file }) => file));
  const layerTexts = rootRows.map(({ layer: { name, file, imports, unset = [] }, row }) => ({
    name,
    ...(file !== name && { file }),
    ...(embed && imports.length > 0 && { imports: withoutMatches(imports, file, embedded) }),
    ...(embed && unset.length > 0 && { unset }),
    text: printRows(row.children),
  }));
  return { layerTexts, shape: printRows(unnamed) };
}

/** The least of the runtime that can merge and resolve these layers. */
function resolvingAndMerging(
  keys: readonly Key[],
  layers: readonly TypedLayer[],
): Pick<Definition, "placeholders" | "listMerging"> {
  const parts: Placeholder[] = [];
  for (const { values } of layers)
    walkTemplates(values, (template) => parts.push(...placeholdersOf(template)));
  const hasReference = parts.some((part) => part.kind === "key" && part.keepsType);
  const needsMore =
    hasReference ||
    parts.some(({ kind }) => kind === "url") ||
    keys.some(({ shape }) => shape.defaults ?? shape.optionalItem ?? shape.suppliedIn);
  const mergesLists = keys.some(({ shape }) => shape.merge && shape.item);
  return {
    ...((needsMore || parts.length > 0) && {
      placeholders: needsMore ? reusePlaceholders : placeholders,
    }),
    ...((hasReference || mergesLists) && {
      listMerging: hasReference ? reuseMerging : listMerging,
    }),
  };
}

/** A key without the defaults of its template, for an output that holds no values. */
function withoutDefaults(key: Key): Key {
  const shape = { ...key.shape };
  delete shape.defaults;
  return { ...key, shape };
}

/**
 * The definition that a generated file holds. It names only the features that the folder uses, so
 * that an app's bundle can leave out the others. Its fields are emitted in this order.
 */
export function toDefinition(onDisk: Model, options: DefinitionOptions = {}): Definition {
  const model = withPackagePaths(onDisk);
  const { settings, root, baseDefinition, aliases } = model;
  const { format, envVar, envPrefix, onlyWarning, rules = {} } = baseDefinition;
  const { embed = settings.embed } = options;
  const keys = [...keysBelow(root)];

  const environments = model.environments.map(toEnvironmentDefinition);
  const { only, defaultEnvironment } = fallbacksOf(model, options.only);
  const dependent = dependentKeys(root);
  const usedNames = new Set(environments.flatMap(({ layers }) => layers));
  const layers = model.layers.filter(({ name }) => usedNames.has(name));
  // A load that reads the files from disk must know whose literal secrets to leave out.
  const hasSecrets = keys.some(({ shape }) => shape.secret);
  const localLayers = namesOf(layers.filter(({ isLocal }) => isLocal));
  const layout = layoutIn(baseDefinition);
  const texts = toTexts(
    embed ? model : { ...model, root: mapKeys(root, withoutDefaults) as Key },
    layers,
    embed,
  );
  // A load finds a placeholder's variable in the text, where no two branches change one line.
  const variables = (baseDefinition.variables ?? []).filter(
    ([name, path]) => path ?? !embedsVariable(texts, name),
  );

  return {
    format,
    envVar,
    envPrefix,
    ...(only !== undefined && { only }),
    ...(options.only === undefined && onlyWarning && { onlyWarning }),
    ...(defaultEnvironment !== undefined && { defaultEnvironment }),
    ...(!settings.interpolate && { interpolate: false }),
    ...(!embed && { embed }),
    ...(settings.layout === "sections" && { layout: "sections" }),
    ...(hasSecrets && localLayers.length > 0 && { localLayers }),
    ...(variables.length > 0 && { variables }),
    ...(dependent.length > 0 && { dependent }),
    ...(Object.keys(rules).length > 0 && { rules }),
    ...resolvingAndMerging(keys, embed ? layers : []),
    ...(aliases.length > 0 && { aliases: createAliases(aliases) }),
    ...(layout && { nodeConfig: embed ? layout : withPartialLayers(layout, []) }),
    environments,
    ...texts,
  };
}
