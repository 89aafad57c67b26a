// Puts the values of each `@template` in the shapes of its fields, from where a load gives them to
// every item that lacks them.

import {
  defaultsIn,
  encode,
  equal,
  error,
  formatPath,
  holdsTemplate,
  isCelRule,
  isEmpty,
  placeIn,
  shapeAt,
  valueAt,
  valuesFor,
  type ConvertedLayer,
  type FieldDefault,
  type Load,
  type Path,
  type Shape,
} from "../../runtime/core/internal.js";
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

/** Holds a default to its field's own rules, which no item may be there to try before a deploy. */
function checkDefault(
  load: Load,
  template: ConvertedLayer,
  [field, value, path]: [Shape, unknown, Path],
): void {
  if (isEmpty(value) || holdsTemplate(value)) return;
  const rules =
    field.rules?.filter(({ name, environments }) => !environments && !isCelRule(name)) ?? [];
  const broken = rules.find(({ name, argument }) =>
    load.definition.rules?.[name]?.(value, argument as never, load as never),
  );
  if (!broken) return;
  const key = formatPath(path);
  const details = {
    ...placeIn(template, path),
    key,
    hint: `Change the value, or the rule at ${broken.at}.`,
  };
  load.issues.push(
    error("rule", `The template's default for ${String(path.at(-1))} breaks a rule.`, details),
  );
}

/**
 * A template's defaults hold in the environments that read its file, as any value does. A literal
 * secret among them serves only the local ones. The issues go to `load.issues`.
 */
export function setDefaults(
  root: Key,
  chains: readonly Chain[],
  layers: ReadonlyMap<FileLayer, TypedLayer>,
  load: Load,
): void {
  const withTemplates = [...layers].filter(([, { typedTemplates }]) => typedTemplates.length);
  for (const [layer, { file, typedTemplates }] of withTemplates) {
    const readers = chains.filter((chain) => chain.layers.includes(layer));
    const add = (field: Shape, value: unknown, where: readonly Chain[]): void => {
      const given: FieldDefault = { json: encode(value), file };
      if (where.length < chains.length) given.environments = where.map(({ name }) => name);
      if (where.length) (field.defaults ??= []).push(given);
    };
    for (const template of typedTemplates) {
      const { path, values, withheld } = template;
      const item = shapeAt(root.shape, path);
      const safe = valuesFor(false, values, withheld);
      for (const [field, value] of defaultsIn(valueAt(safe, path), item, path))
        add(field, value, readers);
      for (const [field, value, at] of defaultsIn(valueAt(values, path), item, path)) {
        checkDefault(load, template, [field, value, at]);
        const isSecret = !field.fields && !equal(value, valueAt(safe, at));
        if (isSecret)
          add(
            field,
            value,
            readers.filter(({ local }) => local),
          );
      }
    }
  }
  const done = new Set<Key>();
  if (withTemplates.length) for (const key of keysBelow(root)) inheritDefaults(key, done);
}
