// Builds the keys' shapes from the layers: from a key's `@` lines, and else from its first value.
import { walk, type Path } from "../../data/path.js";
import { addToGroup, isList, lazyTable, own, put, putLazily } from "../../data/table.js";
import type { Definition } from "../../definition.js";
import type { Rule, Shape } from "../../shape.js";
import { indexOf, lineOf, type OpenLayer } from "./layers.js";
import { decode, impliedType, refuseBadMerge, type Entry } from "./text.js";

/**
 * Completes what the `@` lines of the key at `path` say. A rule's place is stored as a layer and a
 * distance from that key's line, which edits elsewhere in the file do not change.
 */
function completeShape(definition: Definition, shape: Shape, path: Path): void {
  const placed: Rule[] = [];
  walk(shape, (part) => {
    // One branch may drop the last use of a feature, and so its import, while another adds a use.
    if (typeof own(part, "merge") === "string" && own(part, "item") && !definition.listMerging)
      refuseBadMerge();
    if (isList(own(part, "at"))) placed.push(part as Rule);
  });
  for (const rule of placed) {
    if (rule.name !== "required" && !(rule.name in (definition.rules ?? {}))) refuseBadMerge();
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

/** The shape of a top-level key. */
export function shapeOfKey(definition: Definition, key: string): Shape {
  const entries = indexOf(definition).texts.flatMap((sections) => sections.entry(key) ?? []);
  return shapeFrom(definition, entries, [key]);
}

export function rootShape(definition: Definition): Shape {
  const fields = lazyTable() as Record<string, Shape>;
  for (const key of indexOf(definition).keys)
    putLazily(fields, key, () => shapeOfKey(definition, key));
  return { types: ["table"], fields };
}
