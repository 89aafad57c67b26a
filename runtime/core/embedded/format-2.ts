// Reads format 2. It holds each layer once, and nothing that is merged from several: two git
// branches could each change such a result rightly, and leave it wrong together. So the layers are
// merged here, one top-level key at a time, when that key is first read.
import { setAt, walk, type Path } from "../data/path.js";
import { addToGroup, holdsTemplate, isList, own, put, putLazily } from "../data/table.js";
import type { Table } from "../data/table.js";
import type { Definition, EnvironmentDefinition, LayerText } from "../definition.js";
import { merge } from "../load/merge.js";
import type { Prebuilt } from "../load/state.js";
import { childShape, type Rule, type Shape } from "../shape.js";
import { once } from "../steps.js";
import type { Contents, EmbeddedLayer } from "./contents.js";
import {
  badlyMerged,
  decode,
  entryOf,
  impliedType,
  parseEntries,
  splitSections,
  valueOf,
} from "./format-2-text.js";
import type { Entry, Section } from "./format-2-text.js";
import { keyConstants, type KeyName } from "./key-constants.js";

interface OpenLayer extends LayerText {
  file: string;
  sections: Section[];
  /** Parses the whole text, which only `explain`, an error's place and `files()` need. */
  root: () => Entry;
}

/** A definition's texts, cut into sections. It is never changed, so all loads share it. */
interface Index {
  layers: Map<string, OpenLayer>;
  /** Each top-level key's sections, from every layer. */
  sections: Map<string, Section[]>;
}

// A search of the text tells whether a section needs more work, at less cost than parsing it. A
// value that happens to hold one of these marks only causes that work.

/** It may set no value. */
const MAY_LACK_VALUE = /@withheld|: none/;
/** How its layers merge depends on its shape. */
const SHAPES_MERGE = /"merge":|"item":/;
/** A load must finish it: it has a placeholder, or a value may be missing. */
const UNSETTLED = /"!template |"name":"required/;

function isMarked({ sections }: Index, key: string, mark: RegExp): boolean {
  return !!sections.get(key)?.some(({ text }) => mark.test(text));
}

const indexes = new WeakMap<Definition, Index>();

function indexOf(definition: Definition): Index {
  const known = indexes.get(definition);
  if (known) return known;
  const index: Index = { layers: new Map(), sections: new Map() };
  const split = (text: string): Section[] => {
    const sections = splitSections(text);
    for (const section of sections) addToGroup(index.sections, section.key, section);
    return sections;
  };
  for (const layer of definition.layerTexts ?? []) {
    const { name, file = name, text } = layer;
    const root = once(() => parseEntries(text));
    index.layers.set(name, { ...layer, file, sections: split(text), root });
  }
  split(definition.shape);
  indexes.set(definition, index);
  return index;
}

/** Each entry's children by their steps, so that a wide table is not searched for each key. */
const childMaps = new WeakMap<Entry, Map<string, Entry>>();

/** The line of the value at `path`, or of the nearest key above it that has an entry. */
function lineOf(layer: OpenLayer, path: Path): number {
  let entry = layer.root();
  for (const step of path) {
    if (!childMaps.has(entry))
      childMaps.set(entry, new Map(entry.children?.map((child) => [String(child.step), child])));
    const child = childMaps.get(entry)?.get(String(step));
    if (!child) break;
    entry = child;
  }
  return entry.line;
}

/**
 * Completes what the `@` lines of the key at `path` say. A rule's place is stored as a layer and a
 * distance from that key's line, which edits elsewhere in the file do not change.
 */
function completeShape(definition: Definition, shape: Shape, path: Path): void {
  const placed: Rule[] = [];
  walk(shape, (part) => {
    // One branch may drop the last use of a feature, and so its import, while another adds a use.
    if (typeof own(part, "merge") === "string" && own(part, "item") && !definition.listMerging)
      throw badlyMerged();
    if (isList(own(part, "at"))) placed.push(part as Rule);
  });
  for (const rule of placed) {
    if (rule.name !== "required" && !definition.rules?.[rule.name]) throw badlyMerged();
    const [name, distance] = rule.at as unknown as [string, number];
    const layer = indexOf(definition).layers.get(name) as OpenLayer;
    putLazily(rule, "at", () => `${layer.file}:${lineOf(layer, path) + distance}`);
  }
}

/** The shape of the key at `path`, from its entry in each layer that names it. */
function shapeFrom(definition: Definition, entries: Entry[], path: Path): Shape {
  const shape: Shape = { types: [impliedType((entries[0] as Entry).text)] };
  const declared = entries.find((entry) => entry.shape)?.shape;
  if (declared) completeShape(definition, Object.assign(shape, decode(declared)), path);
  if (!shape.types.includes("table")) return shape;
  const byName = new Map<string, Entry[]>();
  for (const { children = [] } of entries) {
    for (const child of children)
      if (typeof child.step === "string") addToGroup(byName, child.step, child);
  }
  const fields = (shape.fields = {});
  byName.forEach((each, name) => put(fields, name, shapeFrom(definition, each, [...path, name])));
  return shape;
}

function rootShape(definition: Definition): Shape {
  const fields = {};
  indexOf(definition).sections.forEach((sections, key) => {
    putLazily(fields, key, () => shapeFrom(definition, sections.map(entryOf), [key]));
  });
  return { types: ["table"], fields };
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

function prebuilt(
  definition: Definition,
  environment: EnvironmentDefinition,
  shape: () => Shape,
): Prebuilt {
  const index = indexOf(definition);
  const mergeSteps = (key: string, steps: Step[]): unknown => {
    const keyShape = isMarked(index, key, SHAPES_MERGE) ? childShape(shape(), key) : undefined;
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
    return merged;
  };
  const values: Table = {};
  stepsByKey(index, environment).forEach((steps, key) =>
    putLazily(values, key, () => mergeSteps(key, steps)),
  );
  const pending = [...index.sections.keys()].filter((key) => isMarked(index, key, UNSETTLED));
  if (!definition.placeholders && pending.some((key) => holdsTemplate(own(values, key))))
    throw badlyMerged();
  return { values, pending };
}

export function readFormat2(definition: Definition): Contents {
  const hasValues = definition.embed ?? true;
  const shape = once(() => rootShape(definition));
  const layers = ({ local }: EnvironmentDefinition): EmbeddedLayer[] =>
    [...indexOf(definition).layers.values()].map((layer) => ({
      ...layer,
      source: "file",
      values: valueOf(layer.root(), local) as Table,
      locate: (path) => ({ line: lineOf(layer, path) }),
    }));
  return {
    hasValues,
    shape,
    prebuilt: (environment) => prebuilt(definition, environment, shape),
    layers: hasValues ? layers : () => [],
  };
}

/** The `keys` of a file of format 2. */
export function createKeysV2(definition: Definition): unknown {
  const namesIn = ({ fields }: Shape): KeyName[] | undefined =>
    fields && Object.keys(fields).map((name) => [name, () => namesIn(fields[name] as Shape)]);
  return keyConstants(namesIn(rootShape(definition)) ?? []);
}
