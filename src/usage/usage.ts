import path from "node:path";
import { fixedPart, isConcrete, keyAt, keysBelow } from "../../generator/keys/key.js";
import type { KeyPlace, RedactedKey } from "../../generator/model/redacted-key.js";
import type { RedactedModel } from "../../generator/model/redacted.js";
import { formatPath, type Path } from "../../runtime/core/internal.js";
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
function countedKeys(root: RedactedKey, key: RedactedKey, whole: boolean): RedactedKey[] {
  if (!isConcrete(key.scope)) return [keyAt(root, fixedPart(key.scope)) as RedactedKey];
  const below = whole ? [...keysBelow(key)].filter(({ scope }) => isConcrete(scope)) : [];
  return [key, ...below].filter(({ fields }) => !fields);
}

/** The keys that the value of `key` refers to. */
function* referencesOf(
  model: RedactedModel,
  key: RedactedKey,
): Generator<[target: RedactedKey, at: CodePlace]> {
  for (const place of [key, ...keysBelow(key)].flatMap((each) => each.places)) {
    for (const target of place.references.flatMap((each) => keyAt(model.root, each) ?? []))
      yield [target, inConfigFile(model, place)];
  }
}

function inConfigFile({ dir }: RedactedModel, { layer, line, column }: KeyPlace): CodePlace {
  return { file: path.resolve(dir, layer.file), line, column };
}

export async function findUsage(model: RedactedModel, options: AppOptions): Promise<Usage> {
  const { root } = model;
  const app = await App.open(model, options);
  requireGeneratedInUse(app);
  const survey = new Survey(app, model);
  const reads = new Map<RedactedKey, Map<string, Read>>();
  const add = (key: RedactedKey, read: Read): void => {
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
    if (found) usage.used.push({ key, reads: [...found.values()] });
    else usage.unused.push({ key, ...inConfigFile(model, each.places[0] as KeyPlace) });
  }
  return usage;
}
