// The resolving step of a folder that uses `${ref:…}`, `${url:…}`, `@template`, or `@optional` on a
// table or item. It stands in for `placeholders`, so that other folders' bundles hold none of this.
import { valueAt, walk, type Path } from "../../data/path.js";
import { isTemplate, own, type Template } from "../../data/table.js";
import type { Load } from "../../load/state.js";
import { childShape, shapeAt, type Shape } from "../../shape.js";
import type { Steps } from "../../steps.js";
import { secretsOf, uncheckedTemplates } from "../placeholders.js";
import { fetchSecrets } from "../secret-stores.js";
import { ItemDefaults } from "./item-defaults.js";
import { LeftOut } from "./left-out.js";
import { OptionalParts } from "./optional-parts.js";
import { DerivedOrigins } from "./origins.js";
import { laterChanges } from "./reference.js";
import { ReuseResolver } from "./resolver.js";

/** Visits each template in a value, and in what later layers have merged into its references. */
export function walkTemplates(
  root: unknown,
  visit: (template: Template, path: Path) => void,
  base: Path = [],
): void {
  const enter = (value: unknown, path: Path): void => {
    if (isTemplate(value)) visit(value, path);
    for (const { values } of laterChanges(value)) walk(values, enter, path);
  };
  walk(root, enter, base);
}

/** The secrets that resolving may need. They are fetched first, since resolving cannot wait. */
function secretsAhead(load: Load, defaults: ItemDefaults): string[] {
  const names = new Set<string>();
  const note = (template: Template): void =>
    secretsOf(template, load).forEach((name) => names.add(name));
  const shapes = new Set<Shape | undefined>();
  for (const path of uncheckedTemplates(load)) {
    walkTemplates(valueAt(load.values, path), note);
    shapes.add(shapeAt(load.shape(), path));
  }
  // The items of a list that a placeholder gives get their defaults only later.
  for (const shape of shapes) walkTemplates(defaults.valuesBelow(shape), note);
  return [...names];
}

/** What resolving has noted of each load. A load resolves again after `transform`. */
const notes = new WeakMap<Load, { origins: DerivedOrigins; leftOut: LeftOut }>();

/** The optional parts that a resolved load lacks. */
export function leftOutOf(load: Load): LeftOut {
  return notes.get(load)?.leftOut ?? new LeftOut();
}

export function* reusePlaceholders(load: Load): Steps<void> {
  const isBeforeTransform = !!load.options.transform && !notes.has(load);
  const origins = notes.get(load)?.origins ?? new DerivedOrigins(load);
  const defaults = new ItemDefaults(load, origins);
  const optionalParts = new OptionalParts(load, origins, isBeforeTransform);
  notes.set(load, { origins, leftOut: optionalParts.leftOut });

  for (const key of load.unchecked)
    defaults.fill(own(load.values, key), childShape(load.shape(), key), [key]);
  const failedSecrets = yield* fetchSecrets(load, secretsAhead(load, defaults));
  optionalParts.prune(load.values, load.unchecked, load.shape(), []);
  const resolver = new ReuseResolver(load, failedSecrets, { origins, defaults, optionalParts });
  resolver.settleAll(uncheckedTemplates(load));
}
