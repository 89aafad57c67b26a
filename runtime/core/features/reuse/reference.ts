// A `${ref:…}` while the layers are merged. The copy that it stands for can only be made once its
// target is final, so what later layers do to the copy waits with the reference until then.
import { formatPath, type Path } from "../../data/path.js";
import { isList, isTable, isTemplate, template, type Template } from "../../data/table.js";
import type { ListMerging } from "../../definition.js";
import { merge } from "../../load/merge.js";
import type { Shape } from "../../shape.js";
import { listMerging, removeAt } from "../list-merging.js";
import { parseTemplate } from "../placeholder-syntax.js";

/** What a later layer does to a copy: it merges `values` into it, or removes the key at `unset`. */
interface LaterChange {
  values?: unknown;
  /** As `merge` takes it. */
  depth?: number;
  unset?: Path;
}

interface Reference extends Template {
  readonly changes?: readonly LaterChange[];
}

/** The path in a template, or a file's text, that is one `${ref:…}` and nothing else. */
export function targetOf(value: unknown): Path | undefined {
  const text = isTemplate(value) ? value.text : value;
  if (typeof text !== "string" || !text.startsWith("${ref:")) return undefined;
  const [part, second] = parseTemplate(text) ?? [];
  return typeof part === "object" && part.kind === "key" && !second ? part.path : undefined;
}

export function isReference(value: unknown): value is Reference {
  return isTemplate(value) && !!targetOf(value);
}

export function referenceTo(target: Path): Reference {
  return template(`\${ref:${formatPath(target)}}`);
}

export function laterChanges(value: unknown): readonly LaterChange[] {
  return (isTemplate(value) ? (value as Reference).changes : undefined) ?? [];
}

function withChange(reference: Reference, change: LaterChange): Reference {
  return { ...reference, changes: [...laterChanges(reference), change] };
}

/** The strategies of `@merge`, and merging into a reference. */
export const reuseMerging: ListMerging = {
  merge: (under, over, shape) => listMerging.merge.call(reuseMerging, under, over, shape),
  find: (list, item, index, shape) => listMerging.find(list, item, index, shape),

  unset(values, path, shape) {
    removeAt(
      values,
      path,
      shape,
      (value, unset) => isReference(value) && withChange(value, { unset }),
    );
  },

  postpone(under, values, shape, depth) {
    const replaces = shape?.merge === "replace" && depth <= 0;
    const joins = isTable(values) || (isList(values) && shape?.merge);
    return joins && !replaces && isReference(under) && withChange(under, { values, depth });
  },
};

/** Does to `copied`, in place where it can, what the later layers have asked of the reference. */
export function withLaterChanges(
  copied: unknown,
  reference: unknown,
  shape: Shape | undefined,
): unknown {
  let result = copied;
  for (const { values, depth, unset } of laterChanges(reference)) {
    if (unset) reuseMerging.unset?.(result, unset, shape);
    else result = merge(result, values, shape, reuseMerging, depth);
  }
  return result;
}
