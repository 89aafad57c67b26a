// The generator knows a package's file by where it lies, which depends on the package manager and
// the version. A definition must be the same on any machine, so it uses the package path.

import type { Rule } from "../../runtime/core/internal.js";
import { mapKeys, type Key } from "../keys/key.js";
import type { Model } from "./model.js";

function portableFile({ documents }: Model, file: string): string {
  return documents.find((document) => document.file === file)?.packagePath ?? file;
}

/** A layer under its package path, if it has one. */
export function portableLayer<Layer extends { name: string; file: string }>(
  model: Model,
  layer: Layer,
): Layer {
  const file = portableFile(model, layer.file);
  // What follows the file in a layer's name is its section.
  return { ...layer, file, name: file + layer.name.slice(layer.file.length) };
}

/** The model with each package's file under its package path. It is only fit for `toDefinition`. */
export function withPackagePaths(model: Model): Model {
  if (!model.documents.some(({ packagePath }) => packagePath)) return model;
  const renameFile = (file: string): string => portableFile(model, file);
  const renameLayer = <Layer extends { name: string; file: string }>(layer: Layer): Layer =>
    portableLayer(model, layer);
  const renameRule = (rule: Rule): Rule => ({
    ...rule,
    at: rule.at.replace(/^.*?(?=(:\d+)?$)/s, renameFile),
  });
  const renameFiles = (key: Key): Key => {
    const rules = key.shape.rules?.map(renameRule);
    const defaults = key.shape.defaults?.map((each) => ({ ...each, file: renameFile(each.file) }));
    return {
      ...key,
      shape: { ...key.shape, ...(rules && { rules }), ...(defaults && { defaults }) },
    };
  };
  return {
    ...model,
    documents: model.documents.map((each) => ({ ...each, layers: each.layers.map(renameLayer) })),
    layers: model.layers.map((layer) => ({
      ...renameLayer(layer),
      imports: layer.imports.map(renameFile),
    })),
    environments: model.environments.map((each) => ({
      ...each,
      layers: each.layers.map(renameLayer),
    })),
    root: mapKeys(model.root, renameFiles) as Key,
  };
}
