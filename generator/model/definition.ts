import {
  createAliases,
  holdsTemplate,
  listMerging,
  placeholders,
} from "../../runtime/core/internal.js";
import type { Definition, EnvironmentDefinition } from "../../runtime/core/internal.js";
import { toEnvironmentDefinition } from "../check/environments.js";
import { keysWithCel } from "../check/rule-checks.js";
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

/** The definition that a generated file holds, ready to load. It has only the features in use. */
export function toDefinition(model: Model, options: DefinitionOptions = {}): Definition {
  const { settings, root, draft, aliases } = model;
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
  const dependent = keysWithCel(root);
  const local = new Set(
    environments.flatMap((environment) => (environment.local ? environment.layers : [])),
  );
  const used = new Set(environments.flatMap((environment) => environment.layers));
  const hasSecrets = keys.some(({ shape }) => shape.secret);
  const localLayers = model.layers
    .filter(({ name, isLocal }) => hasSecrets && isLocal && used.has(name))
    .map(({ name }) => name);
  const layers = embed ? model.layers.filter(({ name }) => used.has(name)) : [];

  return {
    format: draft.format,
    envVar: draft.envVar,
    envPrefix: draft.envPrefix,
    ...(only !== undefined && { only }),
    ...(defaultEnvironment !== undefined && { defaultEnvironment }),
    ...(!settings.interpolate && { interpolate: false }),
    ...(settings.layout === "sections" && { layout: "sections" }),
    ...(localLayers.length > 0 && { localLayers }),
    ...(draft.variables?.length && { variables: draft.variables }),
    ...(dependent.length > 0 && { dependent }),
    ...(draft.rules && Object.keys(draft.rules).length > 0 && { rules: draft.rules }),
    ...(layers.some(({ values }) => holdsTemplate(values)) && { placeholders }),
    ...(keys.some(({ shape }) => shape.merge && shape.item) && { listMerging }),
    ...(aliases.length > 0 && { aliases: createAliases(aliases) }),
    environments,
    shape: encodeTable(root.shape.fields ?? {}).text,
    ...(embed && {
      shared: sharedText,
      layers: encode(
        layers.map((layer) =>
          toEmbeddedLayer(layer, local.has(layer.name), {
            values: shared,
            length: sharedText.length,
          }),
        ),
      ),
    }),
  };
}
