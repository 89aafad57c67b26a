import {
  children,
  copy,
  equal,
  isContainer,
  isDate,
  isList,
  isTemplate,
  own,
} from "../data/table.js";
import type { ListMerging } from "../definition.js";
import { merge } from "../load/merge.js";
import { mergeField, type Shape } from "../shape.js";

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
function mergeByField(under: unknown[], over: unknown[], shape: Shape, field: string): unknown[] {
  const positions = new Map(under.map((item, index) => [identity(own(item, field)), index]));
  positions.delete(identity(undefined));
  for (const item of over) {
    const index = positions.get(identity(own(item, field))) ?? under.length;
    under[index] = merge(under[index], item, shape.item, listMerging);
  }
  return under;
}

/** The strategies of `@merge` for lists. */
export const listMerging: ListMerging = {
  merge(under, over, shape) {
    const field = mergeField(shape);
    if (field !== undefined) return mergeByField(under, over, shape, field);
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
          under[index] = merge(under[index], item, shape.item, listMerging);
        return under;
    }
  },

  find(list, item, index, shape) {
    if (shape.merge === "deep" || shape.merge === "replace") return index;
    const field = mergeField(shape);
    return list.findIndex((each) =>
      field === undefined ? equal(each, item) : equal(own(each, field), own(item, field)),
    );
  },
};
