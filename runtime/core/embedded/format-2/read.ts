// Reads format 2. It holds each layer once, and nothing that is merged from several: two git
// branches could each change such a result rightly, and leave it wrong together. So a load merges
// the layers itself.
import type { Table } from "../../data/table.js";
import type { Definition, EnvironmentDefinition } from "../../definition.js";
import type { Shape } from "../../shape.js";
import { once } from "../../steps.js";
import type { Contents, EmbeddedLayer } from "../contents.js";
import { keyConstants, type KeyName } from "../key-constants.js";
import { indexOf, lineOf } from "./layers.js";
import { rootShape, shapeOfKey } from "./shape.js";
import { valueOf } from "./text.js";
import { prebuilt } from "./values.js";

export function readFormat2(definition: Definition): Contents {
  const hasValues = definition.embed ?? true;
  const shape = once(() => rootShape(definition));
  const layers = ({ local }: EnvironmentDefinition): EmbeddedLayer[] =>
    [...indexOf(definition).layers.values()].map((layer) => ({
      ...layer,
      source: "file",
      values: valueOf(layer.root(), local) as Table,
      locate: (path) => ({ line: lineOf(layer, path) }),
    }));
  return {
    hasValues,
    shape,
    prebuilt: (environment) => prebuilt(definition, environment),
    layers: hasValues ? layers : () => [],
  };
}

/** The `keys` of a file of format 2. */
export function createKeysV2(definition: Definition): unknown {
  const namesIn = ({ fields }: Shape): KeyName[] | undefined =>
    fields &&
    Object.entries(fields).map(([name, key]) => [name, key.fields && (() => namesIn(key))]);
  // Only parsing tells whether a top-level key is a table, so each waits for its first read.
  const { keys } = indexOf(definition);
  return keyConstants(keys.map((key) => [key, () => namesIn(shapeOfKey(definition, key))]));
}
