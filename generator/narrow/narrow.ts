// The narrow stage. In: the model of a folder that has no errors. Out: the part of it that goes
// into the generated file: one environment with `--only`, and the `@public` keys with `--public`
// (public.ts). With neither option, that is all of it.

import {
  children,
  childShape,
  closest,
  configError,
  didYouMean,
  encode,
  error,
  isList,
  isTable,
  isTemplate,
  laterChanges,
  mapChildren,
  merge,
  own,
  parsePath,
  placeOf,
  reuseMerging,
  rulesIn,
  throwErrors,
  valuesFor,
} from "../../runtime/core/internal.js";
import type { Issue, Shape, Table } from "../../runtime/core/internal.js";
import { ruleNames, type Environment } from "../check/check.js";
import type { TypedLayer } from "../check/convert-layers.js";
import { mapKeys, type Key } from "../keys/key.js";
import { LEFT_OUT } from "../model/layer-rows.js";
import { environmentNamed, namesOf, type Model } from "../model/model.js";
import { layoutIn, withPartialLayers } from "../model/node-config.js";
import { publicPart } from "./public.js";

export interface NarrowOptions {
  /** Embeds only this environment, which then needs no selecting. The types stay the same. */
  only?: string | undefined;
  /** Embeds only the `@public` keys, for a browser. */
  public?: boolean | undefined;
  /** Writes the values of `only` as constants, with no runtime. */
  plain?: boolean | undefined;
}

/** A plain output has no load that could take a value from the deploy. */
function refuseNeeds({ name, needs, load }: Environment): void {
  const issues = needs.map(({ key, name: source }) => {
    const message = `${key} comes from ${source} when ${name} is deployed, so a plain output cannot hold it.`;
    const hint = "Give it a value in a config file, leave it out with public, or drop plain.";
    return error("required", message, { ...placeOf(load, parsePath(key) ?? []), key, hint });
  });
  throwErrors(issues);
}

/** Runs the stage, and adds to `warnings`. The result is only fit for emitting. */
export function narrow(whole: Model, options: NarrowOptions, warnings: Issue[] = []): Model {
  let model = options.only === undefined ? whole : onlyEnvironment(whole, options.only);
  if (options.public) model = publicPart(model, warnings);
  if (options.plain) model.environments.forEach(refuseNeeds);
  // The output should not import the check of a rule that is no longer in it.
  const used = ruleNames(model.root);
  const rules = Object.entries(model.baseDefinition.rules ?? {}).filter(([name]) =>
    used.includes(name),
  );
  return {
    ...model,
    baseDefinition: { ...model.baseDefinition, rules: Object.fromEntries(rules) },
  };
}

function holdsChangedCopy(value: unknown): boolean {
  return (
    laterChanges(value).length > 0 || children(value).some(([, child]) => holdsChangedCopy(child))
  );
}

/**
 * Takes each layer's value for one key, lowest first, and leaves out of each what a later layer
 * overrides. Merging the results gives the same `final` value.
 */
function dropOverridden(
  byLayer: unknown[],
  final: unknown,
  shape: Shape | undefined,
  isInCopy = false,
): unknown[] {
  const leftOut = (value: unknown): unknown => (value === undefined ? undefined : LEFT_OUT);
  if (laterChanges(final).length) {
    // The reference stays, and what the layers after it merge into its copy.
    const start = byLayer.findLastIndex(isTemplate) + 1;
    const later = byLayer.slice(start);
    const changes = later.reduce(
      (under, over) => (over === undefined ? under : merge(under, over, shape, reuseMerging)),
      undefined,
    );
    return [
      ...byLayer.slice(0, start - 1).map(leftOut),
      byLayer[start - 1],
      ...dropOverridden(later, changes, shape, true),
    ];
  }
  if (isTable(final)) {
    const keptByKey = new Map<unknown, unknown[]>();
    for (const [key, value] of Object.entries(final)) {
      const fieldByLayer = byLayer.map((table) => own(table, key));
      keptByKey.set(key, dropOverridden(fieldByLayer, value, childShape(shape, key), isInCopy));
    }
    return byLayer.map((table, layer) =>
      isTable(table) ? mapChildren(table, (_, key) => keptByKey.get(key)?.[layer]) : leftOut(table),
    );
  }
  // Such a list is not final before the copy is made, so each layer keeps its part.
  if (isList(final) && ((isInCopy && shape?.merge) || holdsChangedCopy(final))) {
    const start = shape?.merge && shape.merge !== "replace" ? 0 : byLayer.findLastIndex(isList);
    return byLayer.map((value, layer) => (layer < start ? leftOut(value) : value));
  }
  const addsItems = ["append", "prepend", "union"].includes(shape?.merge ?? "");
  if (addsItems && isList(final) && byLayer.every((list) => list === undefined || isList(list))) {
    const items = new Set(final.map(encode));
    return byLayer.map((list) => list?.filter((item) => items.has(encode(item))));
  }
  // Otherwise the last layer that sets the key gets the final value, and the others none. That
  // covers `@merge by` and the like too, where a layer may change an earlier layer's items.
  const last = byLayer.findLastIndex((value) => value !== undefined);
  return byLayer.map((value, layer) => (layer === last ? final : leftOut(value)));
}

/**
 * A key with only the rules of one environment, and no trace of the others' names or map entries.
 */
function keyInEnvironment(key: Key, environment: string): Key {
  const shape = { ...key.shape };
  delete shape.knownEntries;
  const rules = rulesIn(shape, environment).map((rule) => ({ ...rule }));
  for (const rule of rules) delete rule.environments;
  if (rules.length) shape.rules = rules;
  else delete shape.rules;
  const given = shape.defaults?.findLast(
    ({ environments }) => environments?.includes(environment) ?? true,
  );
  if (given) shape.defaults = [{ json: given.json, file: given.file }];
  else delete shape.defaults;
  if (shape.suppliedIn?.includes(environment)) shape.suppliedIn = [environment];
  else delete shape.suppliedIn;
  return { ...key, shape };
}

/**
 * The model of one environment. Values that its chain overrides are left out, since they are other
 * environments' values.
 */
function onlyEnvironment(model: Model, name: string): Model {
  const environment = environmentNamed(model, name);
  if (!environment) {
    const names = model.environments.map((other) => other.name);
    const advice = didYouMean(closest(name, names), `Give --only one of: ${names.join(", ")}.`);
    const message = `There is no environment ${JSON.stringify(name)}.`;
    throw configError("unknown-environment", message, advice);
  }
  const byName = new Map(model.layers.map((layer) => [layer.name, layer]));
  const chain = environment.layers.map((layer) => byName.get(layer.name) as TypedLayer);
  const byLayer = chain.map((layer) => valuesFor(environment.local, layer.values, layer.withheld));
  const kept = dropOverridden(byLayer, environment.values, model.root.shape);
  const layers = chain.map((layer, at) => ({ ...layer, values: kept[at] as Table, withheld: [] }));
  const root = mapKeys(model.root, (key) => keyInEnvironment(key, name)) as Key;
  const layout = layoutIn(model.baseDefinition);
  const partial = layout && { nodeConfig: withPartialLayers(layout, namesOf(layers)) };
  const baseDefinition = { ...model.baseDefinition, ...partial };
  return { ...model, root, environments: [environment], layers, baseDefinition };
}
