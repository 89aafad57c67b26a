import {
  childShape,
  closest,
  configError,
  didYouMean,
  isList,
  isTable,
  mapChildren,
  own,
  rulesIn,
  valuesFor,
} from "../../runtime/core/internal.js";
import type { Shape, Table } from "../../runtime/core/internal.js";
import type { BuiltLayer } from "../check/convert-layers.js";
import { mapKeys, type Key } from "../keys/key.js";
import { encode } from "../model/encode.js";
import type { Model } from "../model/model.js";

/** Each layer's value for one key, less all that does not last into the `final` one. */
function lasting(given: unknown[], final: unknown, shape: Shape | undefined): unknown[] {
  if (isTable(final)) {
    const below = new Map(
      Object.entries(final).map(([key, value]) => [
        key,
        lasting(
          given.map((each) => own(each, key)),
          value,
          childShape(shape, key),
        ),
      ]),
    );
    return given.map((each, layer) =>
      isTable(each) ? mapChildren(each, (_, key) => below.get(key as string)?.[layer]) : undefined,
    );
  }
  const addsItems = /^(append|prepend|union)$/.test(shape?.merge ?? "");
  if (addsItems && isList(final) && given.every((each) => each === undefined || isList(each))) {
    const items = new Set(final.map(encode));
    return given.map((list) => list?.filter((item) => items.has(encode(item))));
  }
  // In any other merge of lists, a layer may change what an earlier one gave, so the last holds the result.
  const last = given.findLastIndex((each) => each !== undefined);
  return given.map((_, layer) => (layer === last ? final : undefined));
}

/** The model of one environment. A value that its chain overrides is another environment's, and goes. */
export function onlyEnvironment(model: Model, name: string): Model {
  const environment = model.environments.find((each) => each.name === name);
  if (!environment) {
    const names = model.environments.map((each) => each.name);
    const advice = didYouMean(closest(name, names), `Give --only one of: ${names.join(", ")}.`);
    const message = `There is no environment ${JSON.stringify(name)}.`;
    throw configError("unknown-environment", message, advice);
  }
  const built = new Map(model.layers.map((layer) => [layer.name, layer]));
  const chain = environment.layers.map((layer) => built.get(layer.name) as BuiltLayer);
  const values = lasting(
    chain.map(({ values, withheld }) => valuesFor(environment.local, values, withheld)),
    environment.values,
    model.root.shape,
  );
  const withOwnRules = (key: Key): Key => {
    const shape = { ...key.shape };
    delete shape.knownEntries;
    const rules = rulesIn(shape, name).map((rule) => ({ ...rule }));
    for (const rule of rules) delete rule.environments;
    if (rules.length) shape.rules = rules;
    else delete shape.rules;
    return { ...key, shape };
  };
  return {
    ...model,
    root: mapKeys(model.root, withOwnRules) as Key,
    environments: [environment],
    layers: chain.map((layer, index) => ({
      ...layer,
      values: values[index] as Table,
      withheld: [],
    })),
  };
}
