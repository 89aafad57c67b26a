// `--public`: cuts a model down to the keys that a browser may read.

import {
  configError,
  copy,
  isEmpty,
  isTable,
  mapChildren,
  merge,
  nest,
  parsePath,
  throwErrors,
  walk,
  type Issue,
  type Table,
} from "../../runtime/core/internal.js";
import { ENVIRONMENT_VARIABLE } from "../../runtime/node-config/parameters.js";
import type { TypedLayer } from "../check/convert-layers.js";
import { finalIssues } from "../check/report.js";
import { isNodeConfig } from "../discover/settings.js";
import { keyAt, mapKeys, type Key } from "../keys/key.js";
import type { Model } from "../model/model.js";
import { placeholderVariables } from "../model/variable-names.js";
import { leakingKeys, leakingValues, misplacedPublicTags } from "./leaks.js";
import { Visibility } from "./visibility.js";

/** A key as the public file has it. A parent table keeps its type, but not its docs and rules. */
function publicKey(key: Key, visibility: Visibility): Key | undefined {
  if (visibility.publicKeys.has(key)) return key;
  if (!visibility.parentTables.has(key)) return undefined;
  const { types, optional, merge } = key.shape;
  const shape = { types, ...(optional && { optional }), ...(merge && { merge }) };
  return { ...key, tags: [], shape };
}

/** The public part of a layer's values, or of an environment's merged values. */
function publicValues(values: Table, root: Key, visibility: Visibility, isLayer: boolean): Table {
  const keepPublic = (value: unknown, key: Key | undefined): unknown => {
    if (key && visibility.publicKeys.has(key)) return value;
    if (!key || !visibility.parentTables.has(key)) return undefined;
    if (!isTable(value)) return value;
    const table = mapChildren(value, (child, name) =>
      keepPublic(child, key.fields?.get(`${name}`)),
    );
    // Even an empty table would show that a layer sets something private. Under `@merge` it must
    // stay, since it may replace the inherited table.
    return isLayer && key !== root && !key.shape.merge && isEmpty(table) ? undefined : table;
  };
  return keepPublic(values, root) as Table;
}

/**
 * The public values of each layer. A table that holds only private keys in some environment is
 * still there in it, as its type promises, so the last layer of that chain gets it, empty.
 */
function publicValuesByLayer(model: Model, visibility: Visibility): Map<string, Table> {
  const { layers, environments, root } = model;
  const byLayer = new Map(
    layers.map(({ name, values }) => [name, copy(publicValues(values, root, visibility, true))]),
  );
  for (const environment of environments) {
    const last = byLayer.get(environment.layers.at(-1)?.name ?? "");
    walk(publicValues(environment.values, root, visibility, false), (value, path) => {
      const key = keyAt(root, path);
      if (key && !visibility.publicKeys.has(key) && isTable(value) && isEmpty(value))
        merge(last, nest(path, {}), undefined, undefined);
    });
  }
  return byLayer;
}

/**
 * The layers that set or unset a public key, and those that a chain starts from. The others are
 * dropped, since even their names are private.
 */
function publicLayers(model: Model, visibility: Visibility): TypedLayer[] {
  const { layers, environments } = model;
  const valuesByLayer = publicValuesByLayer(model, visibility);
  const entries = new Set(environments.flatMap((environment) => environment.entries));
  const kept: TypedLayer[] = [];
  for (const layer of layers) {
    const values = valuesByLayer.get(layer.name) as Table;
    const unset = layer.unset?.filter((path) => visibility.isShown(path));
    if (entries.has(layer.file) || !isEmpty(values) || unset?.length)
      kept.push({ ...layer, values, unset, withheld: [] });
  }
  // An import of a dropped file is replaced by that file's own imports.
  const keptFiles = new Set(kept.map(({ file }) => file));
  const importsOf = new Map(layers.map(({ file, imports }) => [file, imports]));
  const keptImports = (files: string[], seen: Set<string>): string[] =>
    files.flatMap((file) => {
      if (seen.has(file)) return [];
      seen.add(file);
      return keptFiles.has(file) ? file : keptImports(importsOf.get(file) ?? [], seen);
    });
  return kept.map((layer) => ({ ...layer, imports: keptImports(layer.imports, new Set()) }));
}

/**
 * The model of the `@public` keys alone. It throws if one of them would give a private one away,
 * and adds to `warnings` if one may.
 */
export function publicPart(model: Model, warnings: Issue[]): Model {
  const visibility = new Visibility(model.root);
  if (!visibility.publicKeys.size) {
    const hint = "Write # @public above each key or table that a browser may read.";
    throw configError("invalid-tag", "No key is tagged @public.", { hint });
  }
  throwErrors(misplacedPublicTags(visibility, model.layers));
  const layers = publicLayers(model, visibility);
  const keyLeaks = leakingKeys(visibility);
  // A template's values are in the shapes of the public keys, whichever layers are kept.
  const templates = model.layers
    .flatMap(({ typedTemplates }) => typedTemplates)
    .filter(({ path }) => visibility.isShown(path));
  const valueLeaks = [...layers, ...templates].flatMap((layer) =>
    leakingValues(layer, model.root, visibility),
  );
  throwErrors(finalIssues([...keyLeaks, ...valueLeaks], { ignore: [] }));
  for (const issue of valueLeaks) warnings.push(issue);

  const root = mapKeys(model.root, (key) => publicKey(key, visibility)) as Key;
  const layerNames = new Set(layers.map(({ name }) => name));
  const environments = model.environments.map((environment) => ({
    ...environment,
    layers: environment.layers.filter(({ name }) => layerNames.has(name)),
    values: publicValues(environment.values, model.root, visibility, false),
    load: {
      ...environment.load,
      values: publicValues(environment.load.values, model.root, visibility, false),
    },
    needs: environment.needs.filter(({ key }) => visibility.isShown(parsePath(key) ?? [])),
    optionalTables: [],
  }));
  const aliases = model.aliases.filter(([scope, , to]) => visibility.isShown([...scope, ...to]));
  // A variable with no path is a placeholder's, and stays only if a public value names it.
  const inPlaceholders = placeholderVariables(
    [...layers, ...templates].map(({ values }) => values),
  );
  const variables = (model.baseDefinition.variables ?? []).filter(([name, path]) =>
    path ? visibility.isShown(path) : inPlaceholders.has(name),
  );
  const baseDefinition = { ...model.baseDefinition, variables };
  // A browser has no files to read, and must not learn the names of the private ones.
  delete baseDefinition.nodeConfig;
  // A page's bundler fills in NODE_ENV, and knows nothing of node-config's own variable.
  if (isNodeConfig(model.settings) && baseDefinition.envVar === ENVIRONMENT_VARIABLE)
    baseDefinition.envVar = "NODE_ENV";
  return { ...model, root, layers, environments, aliases, baseDefinition };
}
