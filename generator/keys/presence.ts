// Works out which environments have which keys, by merging each chain without converting any value.

import {
  addToGroup,
  childShape,
  copy,
  isContainer,
  isList,
  isTable,
  isTemplate,
  laterChanges,
  mapChildren,
  merge,
  own,
  reuseMerging,
  targetOf,
  template,
  unsetAt,
  withLaterChanges,
  type Shape,
} from "../../runtime/core/internal.js";
import type { Node } from "../../runtime/formats/read/node.js";
import { toPlain } from "../../runtime/formats/read/plain.js";
import type { FileLayer } from "../../runtime/layers/document.js";
import type { Chain } from "../discover/discover.js";
import type { Redirect } from "./gather.js";
import type { Key } from "./key.js";

/** A node's values, with each `${ref:…}` as a template that later layers can merge into. */
function valuesOf(node: Node, redirect: Redirect): unknown {
  const mark = (value: unknown): unknown => {
    if (isContainer(value)) return mapChildren(value, mark);
    return targetOf(value) ? template(value as string) : value;
  };
  return redirect ? mark(toPlain(node)) : toPlain(node);
}

class Presence {
  private readonly chain: Chain;
  private readonly values: unknown;
  private readonly root: Key;
  private readonly redirect: Redirect;
  private readonly copies = new Map<unknown, unknown>();

  constructor(chain: Chain, values: unknown, root: Key, redirect: Redirect) {
    this.chain = chain;
    this.values = values;
    this.root = root;
    this.redirect = redirect;
  }

  /**
   * Fills in `presentIn` and `absentIn`. `given` is all that the environment holds for the key:
   * several values, if the key is inside a list or map.
   */
  record(given: unknown[], key: Key): void {
    const { name: environment } = this.chain;
    // Copies share their original's lists and tables, and each of those is looked at once.
    const values = this.withDefaults(
      [...new Set(given.map((each) => this.resolve(each, key.shape)))],
      key,
    );
    if (values.length) key.presentIn.add(environment);
    if (key.item) this.record(values.filter(isList).flat(), key.item);
    const tables = values.filter(isTable);
    const valuesByName = new Map<string, unknown[]>();
    for (const [name, value] of tables.flatMap((table) => Object.entries(table))) {
      const field = this.resolve(value, key.fields?.get(name)?.shape ?? key.entry?.shape);
      if (field !== undefined) addToGroup(valuesByName, name, field);
    }
    if (key.entry) this.record([...valuesByName.values()].flat(), key.entry);
    if (!key.fields || !tables.length) return;
    for (const [name, field] of key.fields) {
      const fieldValues = valuesByName.get(name) ?? [];
      if (fieldValues.length < tables.length) field.absentIn.add(environment);
      this.record(fieldValues, field);
    }
  }

  /** A reference's copy, in which the references further down are still as they are. */
  private resolve(value: unknown, shape: Shape | undefined): unknown {
    const target = isTemplate(value) ? targetOf(value) : undefined;
    if (!target || !this.redirect) return value;
    if (this.copies.has(value)) return this.copies.get(value);
    let original = this.values;
    let originalShape: Shape | undefined = this.root.shape;
    for (const step of this.redirect(target)) {
      originalShape = childShape(originalShape, step);
      original = this.resolve(own(original, step), originalShape);
    }
    const isChanged = original !== undefined && laterChanges(value).length > 0;
    const result = isChanged ? withLaterChanges(copy(original), value, shape) : original;
    this.copies.set(value, result);
    return result;
  }

  /** The items with their template's fields. The template counts as one, since a deploy may add it. */
  private withDefaults(values: unknown[], { templates, shape }: Key): unknown[] {
    const inChain = templates?.filter(({ layer }) => this.chain.layers.includes(layer)) ?? [];
    if (!inChain.length) return values;
    let defaults: unknown;
    for (const { node } of inChain)
      defaults = merge(defaults, valuesOf(node, this.redirect), shape, undefined);
    const filled = values.map((value) => merge(copy(defaults), value, undefined, reuseMerging));
    return [this.resolve(defaults, shape), ...filled];
  }
}

export function recordPresence(chains: readonly Chain[], root: Key, redirect: Redirect): void {
  const byLayer = new Map<FileLayer, unknown>();
  for (const chain of chains) {
    const values = {};
    for (const layer of chain.layers) {
      if (!byLayer.has(layer)) byLayer.set(layer, valuesOf(layer.root, redirect));
      for (const { path } of layer.unset) unsetAt(values, path, root.shape, reuseMerging);
      merge(values, byLayer.get(layer), root.shape, reuseMerging);
    }
    new Presence(chain, values, root, redirect).record([values], root);
  }
}
