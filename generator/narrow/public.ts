import {
  configError,
  isEmpty,
  isTable,
  mapChildren,
  throwErrors,
} from "../../runtime/core/internal.js";
import type { Path, Table } from "../../runtime/core/internal.js";
import type { BuiltLayer } from "../check/convert-layers.js";
import { finalIssues } from "../check/report.js";
import { mapKeys, type Key } from "../keys/key.js";
import type { Model } from "../model/model.js";
import { placeholderVariables } from "../model/variable-names.js";
import { Exposure } from "./exposure.js";
import { leakingKeys, leakingValues, misplacedTags } from "./leaks.js";

/** A table that only leads to public keys keeps its type. Its docs and rules are private. */
function publicKey(key: Key, exposure: Exposure): Key | undefined {
  if (!exposure.leading.has(key)) return exposure.whole.has(key) ? key : undefined;
  const { types, optional, merge } = key.shape;
  return {
    ...key,
    tags: [],
    shape: { types, ...(optional && { optional }), ...(merge && { merge }) },
  };
}

function publicValues(
  value: unknown,
  key: Key | undefined,
  exposure: Exposure,
  isLayer: boolean,
): unknown {
  if (!key || !exposure.leading.has(key)) return key && exposure.whole.has(key) ? value : undefined;
  if (!isTable(value)) return value;
  const table = mapChildren(value, (child, name) =>
    publicValues(child, key.fields?.get(name as string), exposure, isLayer),
  );
  // Even an empty table would show that this layer sets something private.
  return isLayer && key.scope.length && !key.shape.merge && isEmpty(table) ? undefined : table;
}

/** The layers that have a part in the public values, and the entries. Other files' names are private too. */
function publicLayers({ layers, environments, root }: Model, exposure: Exposure): BuiltLayer[] {
  const entries = new Set(environments.flatMap((environment) => environment.entries));
  const kept = layers
    .map((layer) => ({
      ...layer,
      values: publicValues(layer.values, root, exposure, true) as Table,
      unset: layer.unset?.filter((path) => exposure.isShown(path)),
      withheld: [],
    }))
    .filter(({ file, values, unset }) => entries.has(file) || !isEmpty(values) || unset?.length);
  const keptFiles = new Set(kept.map(({ file }) => file));
  const importsOf = new Map(layers.map(({ file, imports }) => [file, imports]));
  const through = (files: string[], seen: Set<string>): string[] =>
    files.flatMap((file) => {
      if (seen.has(file)) return [];
      seen.add(file);
      return keptFiles.has(file) ? file : through(importsOf.get(file) ?? [], seen);
    });
  return kept.map((layer) => ({ ...layer, imports: through(layer.imports, new Set()) }));
}

/** The model of the `@public` keys alone. It refuses any that would give a private one away. */
export async function publicPart(model: Model): Promise<Model> {
  const { root, draft } = model;
  const exposure = new Exposure(root);
  if (!exposure.whole.size) {
    const hint = "Write # @public above each key or table that a browser may read.";
    throw configError("invalid-tag", "No key is tagged @public.", { hint });
  }
  throwErrors(misplacedTags(exposure, model.layers));
  const layers = publicLayers(model, exposure);
  const leaks = [
    ...(await leakingKeys(exposure)),
    ...layers.flatMap((layer) => leakingValues(layer, root, exposure)),
  ];
  throwErrors(finalIssues(leaks, [], false));

  const names = new Set(layers.map(({ name }) => name));
  const variables = placeholderVariables(layers.map(({ values }) => values));
  return {
    ...model,
    root: mapKeys(root, (key) => publicKey(key, exposure)) as Key,
    layers,
    environments: model.environments.map((environment) => ({
      ...environment,
      layers: environment.layers.filter(({ name }) => names.has(name)),
      values: publicValues(environment.values, root, exposure, false) as Table,
      pending: environment.pending.filter((key) => exposure.isShown([key])),
    })),
    aliases: model.aliases.filter(([scope, , to]) => exposure.isShown([...scope, ...to] as Path)),
    draft: {
      ...draft,
      variables:
        draft.variables?.filter(([name, path]) =>
          path ? exposure.isShown(path) : variables.has(name),
        ) ?? [],
    },
  };
}
