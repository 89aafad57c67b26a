// Opens a definition's layers once, for all the loads that use it.
import type { Path } from "../../data/path.js";
import { addToGroup } from "../../data/table.js";
import type { Definition, LayerText } from "../../definition.js";
import { once } from "../../steps.js";
import { parseEntries, splitSections, type Entry, type Section } from "./text.js";

export interface OpenLayer extends LayerText {
  file: string;
  sections: Section[];
  /** Parses the whole text, which only `explain`, an error's place and `files()` need. */
  root: () => Entry;
}

/** A definition's texts, cut into sections. It is never changed, so all loads share it. */
export interface Index {
  layers: Map<string, OpenLayer>;
  /** Each top-level key's sections, from every layer. */
  sections: Map<string, Section[]>;
}

const indexes = new WeakMap<Definition, Index>();

export function indexOf(definition: Definition): Index {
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
export function lineOf(layer: OpenLayer, path: Path): number {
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
