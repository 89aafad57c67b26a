// Merges an environment's layers, one top-level key at a time, when that key is first read.
import { setAt, type Path } from "../../data/path.js";
import { addToGroup, holdsTemplate, own, putLazily, type Table } from "../../data/table.js";
import type { Definition, EnvironmentDefinition } from "../../definition.js";
import { isError } from "../../issue.js";
import { convert, type Conversion } from "../../load/convert.js";
import { merge } from "../../load/merge.js";
import type { Prebuilt } from "../../load/state.js";
import { childShape, type Shape } from "../../shape.js";
import { indexOf, type Index, type OpenLayer } from "./layers.js";
import { entryOf, refuseBadMerge, valueOf, type Section } from "./text.js";

// A search of the text tells whether a section needs more work, at less cost than parsing it. A
// value that happens to hold one of these marks only causes that work.

/** It may set no value. */
const MAY_LACK_VALUE = /@withheld|: none/;
/** Its values alone do not say how they merge, or which types they have. */
const NEEDS_SHAPE = /"merge":|"types":/;
/** A load must finish it: it has a placeholder, or a value may be missing. */
const UNSETTLED = /"!template |"name":"required/;

function isMarked({ sections }: Index, key: string, mark: RegExp): boolean {
  return !!sections.get(key)?.some(({ text }) => mark.test(text));
}

/** What one layer does to a top-level key: it removes a path below it, or merges a section. */
type Step = Path | Section;

/** The steps that give each top-level key of an environment, in the order of the merged table. */
function stepsByKey(index: Index, { layers, local }: EnvironmentDefinition): Map<string, Step[]> {
  const steps = new Map<string, Step[]>();
  for (const name of layers) {
    const { unset = [], sections, text } = index.layers.get(name) as OpenLayer;
    for (const path of unset) {
      if (path.length > 1) steps.get(path[0] as string)?.push(path);
      else steps.delete(path[0] as string);
    }
    const mayHaveEmpty = MAY_LACK_VALUE.test(text);
    for (const section of sections) {
      const mayBeEmpty = mayHaveEmpty && MAY_LACK_VALUE.test(section.text);
      if (mayBeEmpty && valueOf(entryOf(section), local, null) === undefined) continue;
      addToGroup(steps, section.key, section);
    }
  }
  return steps;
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
  environment: EnvironmentDefinition,
  shape: () => Shape,
): Prebuilt {
  const index = indexOf(definition);
  const mergeSteps = (key: string, steps: Step[]): unknown => {
    const keyShape = isMarked(index, key, NEEDS_SHAPE) ? childShape(shape(), key) : undefined;
    let merged: unknown;
    for (const step of steps) {
      if (!("key" in step)) setAt(merged, step.slice(1), undefined);
      else {
        const value = valueOf(entryOf(step), environment.local, null);
        // The value is fresh, so with nothing to merge it into, it needs no copying.
        const isFirst = merged === undefined && !keyShape;
        merged = isFirst ? value : merge(merged, value, keyShape, definition.listMerging);
      }
    }
    return keyShape && merged !== undefined ? convert(MENDING, merged, keyShape, [key]) : merged;
  };
  const values: Table = {};
  stepsByKey(index, environment).forEach((steps, key) =>
    putLazily(values, key, () => mergeSteps(key, steps)),
  );
  const pending = [...index.sections.keys()].filter((key) => isMarked(index, key, UNSETTLED));
  if (!definition.placeholders && pending.some((key) => holdsTemplate(own(values, key))))
    refuseBadMerge();
  return { values, pending };
}
