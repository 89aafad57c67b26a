// Puts the values of each `@template` in the shapes of its fields, from where a load gives them to
// every item that lacks them.

import {
  defaultsIn,
  encode,
  equal,
  shapeAt,
  valueAt,
  valuesFor,
} from "../../runtime/core/internal.js";
import type { FieldDefault, Shape } from "../../runtime/core/internal.js";
import type { FileLayer } from "../../runtime/layers/document.js";
import type { Chain } from "../discover/discover.js";
import { keysBelow, type Key } from "../keys/key.js";
import type { TypedLayer } from "./convert-layers.js";

/** Gives a copy of a list, and all below it, the defaults of the original. */
function inheritDefaults(key: Key, done: Set<Key>): void {
  if (done.has(key)) return;
  done.add(key);
  for (const original of key.originals ?? []) {
    inheritDefaults(original, done);
    const { defaults } = original.shape;
    if (defaults && key.scope.includes(null))
      key.shape.defaults = [...defaults, ...(key.shape.defaults ?? [])];
  }
}

/**
 * A list's first template holds in every environment, as the types that it gives do. A later one
 * changes the defaults where its file is read. A literal secret serves only the local environments
 * that read its file.
 */
export function setDefaults(
  root: Key,
  chains: readonly Chain[],
  layers: ReadonlyMap<FileLayer, TypedLayer>,
): void {
  const withTemplate = new Set<Shape | undefined>();
  for (const [layer, { file, typedTemplates }] of layers) {
    for (const { path, values, withheld } of typedTemplates) {
      const item = shapeAt(root.shape, path);
      const readers = chains.filter((chain) => chain.layers.includes(layer));
      const add = (field: Shape, value: unknown, where: readonly Chain[]): void => {
        const given: FieldDefault = { json: encode(value), file };
        if (where.length < chains.length) given.environments = where.map(({ name }) => name);
        if (where.length) (field.defaults ??= []).push(given);
      };
      const safe = valuesFor(false, values, withheld);
      for (const [field, value] of defaultsIn(valueAt(safe, path), item, path))
        add(field, value, withTemplate.has(item) ? readers : chains);
      for (const [field, value, at] of withheld.length
        ? defaultsIn(valueAt(values, path), item, path)
        : []) {
        const isSecret = !field.fields && !equal(value, valueAt(safe, at));
        if (isSecret)
          add(
            field,
            value,
            readers.filter(({ local }) => local),
          );
      }
      withTemplate.add(item);
    }
  }
  const done = new Set<Key>();
  if (withTemplate.size) for (const key of keysBelow(root)) inheritDefaults(key, done);
}
