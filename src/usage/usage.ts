import path from "node:path";
import { isConcrete, keyAt, keysBelow, type Key } from "../../generator/keys/key.js";
import type { Model } from "../../generator/model/model.js";
import { formatPath, parseTemplate, placeholdersIn } from "../../runtime/core/internal.js";
import type { Path } from "../../runtime/core/internal.js";
import { blindSpots, requireGeneratedInUse, type BlindSpot } from "./blind-spots.js";
import { App, placeOfCode, type AppOptions, type CodePlace } from "./project.js";
import { Survey } from "./survey.js";

interface Read extends CodePlace {
  /** By name, with all of a table that is passed on, or by `${key:…}` in another key. */
  kind: "key" | "table" | "reference";
}

export interface Usage {
  /** Where each key is first set. */
  unused: (CodePlace & { key: string })[];
  used: { key: string; reads: Read[] }[];
  unknown: BlindSpot[];
}

/** The keys that are counted. As with variables, a list or a map is one. */
function countedKeys(root: Key, key: Key, whole: boolean): Key[] {
  const end = key.scope.indexOf(null);
  if (end >= 0) return [keyAt(root, key.scope.slice(0, end) as Path) as Key];
  const below = whole ? [...keysBelow(key)].filter(({ scope }) => isConcrete(scope)) : [];
  return [key, ...below].filter(({ fields }) => !fields);
}

/** The keys that the value of `key` refers to. */
function* referencesOf(model: Model, key: Key): Generator<[target: Key, at: CodePlace]> {
  for (const { layer, node } of [key, ...keysBelow(key)].flatMap((each) => each.occurrences)) {
    if (node.kind !== "scalar" || typeof node.value !== "string") continue;
    for (const part of placeholdersIn(parseTemplate(node.value) ?? [])) {
      const target = part.kind === "key" ? keyAt(model.root, part.path) : undefined;
      const file = path.resolve(model.dir, layer.file);
      if (target) yield [target, { file, line: node.line, column: node.column }];
    }
  }
}

export async function findUsage(model: Model, options: AppOptions): Promise<Usage> {
  const { root } = model;
  const app = await App.open(model, options);
  requireGeneratedInUse(app);
  const survey = new Survey(app, model);
  const reads = new Map<Key, Map<string, Read>>();
  const add = (key: Key, read: Read): void => {
    const known = reads.get(key) ?? new Map<string, Read>();
    const line = `${read.file}:${read.line}`;
    reads.set(key, known.get(line)?.kind === "key" ? known : known.set(line, read));
  };
  const handed = new Set<unknown>(survey.handed.map(({ node }) => node));
  for (const { node, key, whole } of survey.reads) {
    for (const each of countedKeys(root, key, whole))
      add(each, {
        ...placeOfCode(node),
        kind: whole && (key.fields ?? handed.has(node)) ? "table" : "key",
      });
  }
  // A reference counts only from a key that is read itself. The loop also meets the keys that it adds.
  for (const key of model.settings.interpolate ? reads.keys() : []) {
    for (const [target, place] of referencesOf(model, key))
      for (const each of countedKeys(root, target, true))
        add(each, { ...place, kind: "reference" });
  }

  const usage: Usage = { unused: [], used: [], unknown: blindSpots(app, survey) };
  for (const each of countedKeys(root, root, true)) {
    const key = formatPath(each.scope as Path);
    const found = reads.get(each);
    const { layer, node } = each.occurrences[0] as Key["occurrences"][number];
    const file = path.resolve(model.dir, layer.file);
    if (found) usage.used.push({ key, reads: [...found.values()] });
    else usage.unused.push({ key, file, line: node.line, column: node.column });
  }
  return usage;
}
