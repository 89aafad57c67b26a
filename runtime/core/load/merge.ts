import { setAt, type Path } from "../data/path.js";
import { copy, isList, isTable, own, put } from "../data/table.js";
import type { ListMerging } from "../definition.js";
import { childShape, takesItemChanges, type Shape } from "../shape.js";

/**
 * The one merge: it lays `over` on `under`. Tables merge deeply, and lists and scalars replace,
 * unless `@merge` says otherwise. `under` is changed in place, which keeps a long chain linear, and
 * nothing of `over` is shared. The first `depth` levels only lead to a key, as the words of a
 * variable's name do, so `@merge replace` does not apply to them.
 */
export function merge(
  under: unknown,
  over: unknown,
  shape: Shape | undefined,
  lists: ListMerging | undefined,
  depth = 0,
): unknown {
  const postponed = lists?.postpone?.(under, over, shape, depth);
  if (postponed) return postponed;
  const replaces = shape?.merge === "replace" && depth <= 0;
  if (isTable(over)) {
    const byPosition = takesItemChanges(shape);
    const fits = byPosition ? isList(under) : isTable(under) && !replaces;
    const empty = byPosition ? [] : {};
    const result = fits ? (under as object) : empty;
    for (const key of Object.keys(over)) {
      const child = merge(own(result, key), over[key], childShape(shape, key), lists, depth - 1);
      put(result, key, child);
    }
    return result;
  }
  if (!isList(over)) return over;
  if (lists && shape?.merge && !replaces && isList(under)) return lists.merge(under, over, shape);
  return copy(over);
}

/** Removes what a `pp_unset` path names. `shape` is that of `values`. */
export function unsetAt(
  values: unknown,
  path: Path,
  shape: Shape | undefined,
  lists: ListMerging | undefined,
): void {
  if (lists?.unset) lists.unset(values, path, shape);
  else setAt(values, path, undefined);
}
