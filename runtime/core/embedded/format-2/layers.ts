// Opens a definition's layers once, for all the loads that use it.
import type { Path } from "../../data/path.js";
import type { Definition, LayerText } from "../../definition.js";
import { once } from "../../steps.js";
import { parseEntries, splitSections, type Entry, type Sections } from "./text.js";

export interface OpenLayer extends LayerText {
  file: string;
  sections: Sections;
  /** Parses the whole text, which only `explain`, an error's place and `files()` need. */
  root: () => Entry;
}

/** A definition's texts, cut into sections. It is never changed, so all loads share it. */
interface Index {
  layers: Map<string, OpenLayer>;
  /** The sections of every layer, and last those of the keys that no layer names. */
  texts: Sections[];
  /** The top-level keys. */
  keys: string[];
}

const indexes = new WeakMap<Definition, Index>();

export function indexOf(definition: Definition): Index {
  const known = indexes.get(definition);
  if (known) return known;
  const layers = new Map<string, OpenLayer>();
  for (const layer of definition.layerTexts ?? []) {
    const { name, file = name, text } = layer;
    const root = once(() => parseEntries(text));
    layers.set(name, { ...layer, file, sections: splitSections(text), root });
  }
  const texts = [...layers.values()].map(({ sections }) => sections);
  texts.push(splitSections(definition.shape));
  const index = { layers, texts, keys: [...new Set(texts.flatMap(({ keys }) => keys))] };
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
