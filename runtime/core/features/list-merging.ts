import type { Path } from "../data/path.js";
import {
  children,
  copy,
  isContainer,
  isDate,
  isList,
  isTemplate,
  own,
  put,
} from "../data/table.js";
import type { ListMerging } from "../definition.js";
import { merge } from "../load/merge.js";
import { childShape, mergeField, type Shape } from "../shape.js";

/** Text that equal values share, so that long lists merge in linear time. */
function identity(value: unknown): string {
  if (isTemplate(value)) return `template ${value.text}`;
  if (isDate(value)) return `date ${+value}`;
  if (!isContainer(value)) return `${typeof value} ${String(value)}`;
  const parts = children(value).map(([key, child]) => {
    const text = identity(child);
    return `${JSON.stringify(key)}:${text.length}:${text}`;
  });
  return isList(value) ? `[${parts.join()}]` : `{${parts.sort().join()}}`;
}

/**
 * `@merge by FIELD`: an item merges into the inherited one with the same field, or else is added.
 */
function mergeByField(
  under: unknown[],
  over: unknown[],
  shape: Shape,
  field: string,
  lists: ListMerging,
): unknown[] {
  const positions = new Map(under.map((item, index) => [identity(own(item, field)), index]));
  positions.delete(identity(undefined));
  for (const item of over) {
    const index = positions.get(identity(own(item, field))) ?? under.length;
    under[index] = merge(under[index], item, shape.item, lists);
  }
  return under;
}

/**
 * Removes the key at `path`. In a list under `@merge by`, a step is the name of an item. `enter`
 * may give a value to put in place of one on the way, and so end the search.
 */
export function removeAt(
  container: unknown,
  [step, ...rest]: Path,
  shape: Shape | undefined,
  enter?: (value: unknown, rest: Path) => unknown,
): void {
  if (step === undefined || !isContainer(container)) return;
  const field = isList(container) ? mergeField(shape) : undefined;
  const isNamed = (item: unknown): boolean => String(own(item, field as string)) === step;
  const key = field === undefined ? step : (container as unknown[]).findIndex(isNamed);
  if (key === -1) return;
  if (rest.length) {
    const replacement = enter?.(own(container, key), rest);
    if (replacement) put(container, key, replacement);
    else removeAt(own(container, key), rest, childShape(shape, key), enter);
  } else if (field === undefined) put(container, key, undefined);
  else (container as unknown[]).splice(key as number, 1);
}

/** Where each item stands in a layer's list, so that a long list is not searched for each item. */
const positionsByList = new WeakMap<unknown[], Map<string, number>>();

/** The strategies of `@merge` for lists. */
export const listMerging: ListMerging = {
  merge(under, over, shape) {
    const field = mergeField(shape);
    if (field !== undefined) return mergeByField(under, over, shape, field, this);
    switch (shape.merge) {
      case "append":
        return under.concat(copy(over));
      case "prepend":
        return copy(over).concat(under);
      case "union": {
        const all = under.concat(copy(over));
        return [...new Map(all.map((item) => [identity(item), item])).values()];
      }
      case "intersection": {
        const kept = new Set(over.map(identity));
        return under.filter((item) => kept.has(identity(item)));
      }
      default:
        // `deep` merges the items by position.
        for (const [index, item] of over.entries())
          under[index] = merge(under[index], item, shape.item, this);
        return under;
    }
  },

  find(list, item, index, shape) {
    if (shape.merge === "deep" || shape.merge === "replace") return index;
    const field = mergeField(shape);
    const identify = (each: unknown): string =>
      identity(field === undefined ? each : own(each, field));
    // Reversed, so that the first of equal items keeps its position.
    const positions =
      positionsByList.get(list) ??
      new Map(list.map((each, at): [string, number] => [identify(each), at]).reverse());
    positionsByList.set(list, positions);
    return positions.get(identify(item)) ?? -1;
  },

  unset: removeAt,
};
