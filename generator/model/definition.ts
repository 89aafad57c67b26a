// Turns a model into the `Definition` that the runtime loads.

import {
  createAliases,
  holdsTemplate,
  listMerging,
  placeholders,
} from "../../runtime/core/internal.js";
import type { Definition, EnvironmentDefinition } from "../../runtime/core/internal.js";
import { dependentKeys, toEnvironmentDefinition } from "../check/check.js";
import { keysBelow } from "../keys/key.js";
import { changesFrom, encodeChanges, sharedValues, toEmbeddedLayer } from "./cache.js";
import { encode, encodeTable } from "./encode.js";
import { fallbacksOf, type Model } from "./model.js";

export interface DefinitionOptions {
  /** Whether to hold the values; the `embed` setting by default. */
  embed?: boolean | undefined;
  /** The environment that needs no selecting. */
  only?: string | undefined;
}

/**
 * The definition that a generated file holds. It names only the features that the folder uses, so
 * that an app's bundle can leave out the others. Its fields are emitted in this order.
 */
export function toDefinition(model: Model, options: DefinitionOptions = {}): Definition {
  const { settings, root, baseDefinition, aliases } = model;
  const { format, envVar, envPrefix, variables = [], rules = {} } = baseDefinition;
  const { embed = settings.embed } = options;
  const keys = [...keysBelow(root)];

  const shared = sharedValues(embed ? model.environments.map(({ values }) => values) : []);
  const { text: sharedText, deferred } = encodeTable(shared);
  const environments = model.environments.map((environment): EnvironmentDefinition => {
    const { values, pending } = environment;
    const changes = embed ? changesFrom(shared, values, root.shape) : [];

    return {
      ...toEnvironmentDefinition(environment),
      ...(embed && pending.length > 0 && { pending }),
      ...(changes.length > 0 && { changes: encodeChanges(changes, deferred) }),
    };
  });
  const { only, defaultEnvironment } = fallbacksOf(model, options.only);
  const dependent = dependentKeys(root);
  const localEnvironments = environments.filter(({ local }) => local);
  const forLocal = new Set(localEnvironments.flatMap(({ layers }) => layers));
  const usedNames = new Set(environments.flatMap(({ layers }) => layers));
  const usedLayers = model.layers.filter(({ name }) => usedNames.has(name));
  // A load that reads the files from disk must know whose literal secrets to leave out.
  const hasSecrets = keys.some(({ shape }) => shape.secret);
  const localLayers = usedLayers.filter(({ isLocal }) => isLocal).map(({ name }) => name);
  const layers = embed ? usedLayers : [];
  const packed = { values: shared, length: sharedText.length };
  const embedded = layers.map((layer) => toEmbeddedLayer(layer, forLocal.has(layer.name), packed));

  return {
    format,
    envVar,
    envPrefix,
    ...(only !== undefined && { only }),
    ...(defaultEnvironment !== undefined && { defaultEnvironment }),
    ...(!settings.interpolate && { interpolate: false }),
    ...(settings.layout === "sections" && { layout: "sections" }),
    ...(hasSecrets && localLayers.length > 0 && { localLayers }),
    ...(variables.length > 0 && { variables }),
    ...(dependent.length > 0 && { dependent }),
    ...(Object.keys(rules).length > 0 && { rules }),
    ...(layers.some(({ values }) => holdsTemplate(values)) && { placeholders }),
    ...(keys.some(({ shape }) => shape.merge && shape.item) && { listMerging }),
    ...(aliases.length > 0 && { aliases: createAliases(aliases) }),
    environments,
    shape: encodeTable(root.shape.fields ?? {}).text,
    ...(embed && { shared: sharedText, layers: encode(embedded) }),
  };
}
