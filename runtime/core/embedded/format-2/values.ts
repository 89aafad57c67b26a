// Merges an environment's layers, one top-level key at a time, when that key is first read.
import { holdsTemplate, lazyTable, own, put, putLazily, type Table } from "../../data/table.js";
import type { Definition, EnvironmentDefinition } from "../../definition.js";
import { isError } from "../../issue.js";
import { convert, type Conversion } from "../../load/convert.js";
import { merge, unsetAt } from "../../load/merge.js";
import type { Prebuilt } from "../../load/state.js";
import type { Shape } from "../../shape.js";
import { once } from "../../steps.js";
import { indexOf, type OpenLayer } from "./layers.js";
import { shapeOfKey } from "./shape.js";
import { refuseBadMerge, valueOf, type Entry } from "./text.js";

// A value that happens to hold one of these marks only causes more work.

/** Marks a section that may set no value. */
const MAY_LACK_VALUE = /@withheld|: none/;
/** Marks a section whose values alone do not say how they merge, or which types they have. */
const NEEDS_SHAPE = /"merge":|"types":/;
/** Marks a section that a load must finish: it has a placeholder, or a value may be missing. */
const UNSETTLED = /"!template |"name":"required|"defaults/;

/** The top-level keys that a chain leaves with a value, in the order of the merged table. */
function keysOfChain(chain: OpenLayer[], isLocal: boolean | undefined): Set<string> {
  const keys = new Set<string>();
  for (const { unset = [], sections } of chain) {
    for (const path of unset) if (path.length === 1) keys.delete(path[0] as string);
    const lacksValue = (key: string): boolean =>
      valueOf(sections.entry(key) as Entry, isLocal, null) === undefined;
    const empty = new Set(sections.marked(MAY_LACK_VALUE).filter(lacksValue));
    for (const key of sections.keys) if (!empty.has(key)) keys.add(key);
  }
  return keys;
}

/**
 * The build converted every value. But one git branch may have declared a key's type while another
 * overrode the key, so converting again mends that value, or shows that it cannot be mended.
 */
const MENDING: Conversion = {
  isSecret: () => true,
  report(issue) {
    if (isError(issue)) refuseBadMerge();
  },
};

export function prebuilt(
  definition: Definition,
  { layers, local }: EnvironmentDefinition,
): Prebuilt {
  const index = indexOf(definition);
  const chain = layers.map((name) => index.layers.get(name) as OpenLayer);
  const keysMarked = (mark: RegExp): string[] => index.texts.flatMap((text) => text.marked(mark));
  const needShape = once(() => new Set(keysMarked(NEEDS_SHAPE)));

  const mergeKey = (key: string): unknown => {
    const shape = needShape().has(key) ? shapeOfKey(definition, key) : undefined;
    // The value is held in a table, so that `pp_unset` can treat it like any key below it.
    const holder: Table = {};
    const holderShape: Shape = { types: [], entry: shape as Shape };
    for (const { unset = [], sections } of chain) {
      for (const path of unset)
        if (path[0] === key) unsetAt(holder, path, holderShape, definition.listMerging);
      const entry = sections.entry(key);
      const value = entry && valueOf(entry, local, null);
      if (value === undefined) continue;
      // The value is fresh, so with nothing to merge it into, it needs no copying.
      const under = own(holder, key);
      const isFirst = under === undefined && !shape;
      put(holder, key, isFirst ? value : merge(under, value, shape, definition.listMerging));
    }
    const merged = own(holder, key);
    return shape ? convert(MENDING, merged, shape, [key]) : merged;
  };

  const values = lazyTable();
  for (const key of keysOfChain(chain, local)) putLazily(values, key, () => mergeKey(key));
  const pending = keysMarked(UNSETTLED);
  if (!definition.placeholders && pending.some((key) => holdsTemplate(own(values, key))))
    refuseBadMerge();
  return { values, pending };
}
