// Reads format 2. It holds each layer once, and nothing that is merged from several: two git
// branches could each change such a result rightly, and leave it wrong together. So the layers are
// merged here, one top-level key at a time, when that key is first read.
import { nest, setAt, walk, type Path } from "../data/path.js";
import { holdsTemplate, isList, own, put, putLazily, type Table } from "../data/table.js";
import type { Definition, EnvironmentDefinition, LayerText } from "../definition.js";
import { merge } from "../load/merge.js";
import type { Prebuilt } from "../load/state.js";
import type { Rule, Shape } from "../shape.js";
import { once } from "../steps.js";
import type { Contents, EmbeddedLayer } from "./contents.js";
import {
  badlyMerged,
  decode,
  impliedType,
  parseEntries,
  splitSections,
  valueOf,
} from "./format-2-text.js";
import type { Entry, Section } from "./format-2-text.js";
import { keyConstants, type KeyName } from "./key-constants.js";

interface OpenLayer extends LayerText {
  file: string;
  sections: Map<string, Section>;
  /** Parses the whole text, which only `explain`, an error's place and `files()` need. */
  root: () => Entry;
}

/** A definition's texts, cut into sections. It is never changed, so all loads share it. */
interface Index {
  layers: Map<string, OpenLayer>;
  /** Each top-level key's sections, from every layer. */
  sections: Map<string, Section[]>;
}

const indexes = new WeakMap<Definition, Index>();

function indexOf(definition: Definition): Index {
  const known = indexes.get(definition);
  if (known) return known;
  const index: Index = { layers: new Map(), sections: new Map() };
  const split = (text: string): Map<string, Section> => {
    const sections = splitSections(text);
    sections.forEach((section, key) =>
      index.sections.set(key, [...(index.sections.get(key) ?? []), section]),
    );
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

/** The line of the value at `path`, or of the nearest key above it that has an entry. */
function lineOf(layer: OpenLayer, path: Path): number {
  let entry = layer.root();
  for (const step of path) {
    const { children } = entry;
    const child = children?.get(children.has(0) ? +step : String(step));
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
  for (const { children } of entries) {
    children?.forEach((child, name) => {
      if (typeof name === "string") byName.set(name, [...(byName.get(name) ?? []), child]);
    });
  }
  const fields = (shape.fields = {});
  byName.forEach((each, name) => put(fields, name, shapeFrom(definition, each, [...path, name])));
  return shape;
}

function rootShape(definition: Definition): Shape {
  const fields = {};
  indexOf(definition).sections.forEach((sections, key) => {
    const entries = (): Entry[] => sections.map((section) => section.entry());
    putLazily(fields, key, () => shapeFrom(definition, entries(), [key]));
  });
  return { types: ["table"], fields };
}

/** What one layer does to a top-level key: it removes a path below it, or merges a section. */
type Step = Path | Section;

/** The steps that give each top-level key of an environment, in the order of the merged table. */
function stepsByKey(index: Index, environment: EnvironmentDefinition): Map<string, Step[]> {
  const steps = new Map<string, Step[]>();
  for (const name of environment.layers) {
    const { unset = [], sections } = index.layers.get(name) as OpenLayer;
    for (const path of unset) {
      if (path.length > 1) steps.get(path[0] as string)?.push(path);
      else steps.delete(path[0] as string);
    }
    sections.forEach((section, key) => {
      // Only a section with one of these words can lack a value, so the others stay unparsed.
      const mayBeEmpty = /@withheld|: none/.test(section.text);
      if (mayBeEmpty && valueOf(section.entry(), environment.local, null) === undefined) return;
      steps.set(key, [...(steps.get(key) ?? []), section]);
    });
  }
  return steps;
}

/** Marks a section that a load must finish: it has a placeholder, or a value may be missing. */
const UNSETTLED = /"!template |"name":"required/;

function prebuilt(
  definition: Definition,
  environment: EnvironmentDefinition,
  shape: () => Shape,
): Prebuilt {
  const index = indexOf(definition);
  const values: Table = {};
  stepsByKey(index, environment).forEach((steps, key) =>
    putLazily(values, key, () => {
      const merged = {};
      for (const step of steps) {
        if (!("entry" in step)) setAt(merged, step, undefined);
        else {
          const layer = nest([key], valueOf(step.entry(), environment.local, null));
          merge(merged, layer, shape(), definition.listMerging);
        }
      }
      return own(merged, key);
    }),
  );
  const pending: string[] = [];
  index.sections.forEach((sections, key) => {
    if (sections.some(({ text }) => UNSETTLED.test(text))) pending.push(key);
  });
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
