import path from "node:path";
import { isConcrete, keyAt, keysBelow } from "../../generator/keys/key.js";
import type { KeyPlace, RedactedKey } from "../../generator/model/redacted-key.js";
import type { RedactedModel } from "../../generator/model/redacted.js";
import { fixedPart, formatPath, type Path } from "../../runtime/core/internal.js";
import { uniqueBy } from "../lists.js";
import { otherFolders } from "../workspace/folders.js";
import { App, placeOfCode, type AppOptions, type CodePlace } from "./app.js";
import { KeyReferences } from "./key-references.js";
import { findUnknownReads, requireGeneratedInUse, type UnknownRead } from "./unknown-reads.js";

// Works out which keys the app reads, for `confold usage`. Start here, then read key-references.ts,
// which walks the app's code. docs/refactoring.md lists what counts as a read.

interface Read extends CodePlace {
  /** How it is read: by name, with all of a table that is passed on, or by a `${key:…}`. */
  kind: "key" | "table" | "reference";
}

export interface Usage {
  /** The keys that are never read, each with the place in a config file that first sets it. */
  unused: (CodePlace & { key: string })[];
  used: { key: string; reads: Read[] }[];
  unknown: UnknownRead[];
}

/**
 * The keys of the report that a read of `key` counts for. A table is not listed itself, but a deep
 * read of it counts for all its keys. A list or a map is one key: `hosts[].name` counts as `hosts`.
 */
function countedKeys(root: RedactedKey, key: RedactedKey, isDeep: boolean): RedactedKey[] {
  if (!isConcrete(key.scope)) return [keyAt(root, fixedPart(key.scope)) as RedactedKey];
  const below = isDeep ? [...keysBelow(key)].filter(({ scope }) => isConcrete(scope)) : [];
  return [key, ...below].filter(({ fields }) => !fields);
}

/** Where a key is first set. For a key of a copy, that may be the reference above it. */
function firstPlace(root: RedactedKey, { places, scope }: RedactedKey): KeyPlace {
  return places[0] ?? firstPlace(root, keyAt(root, scope.slice(0, -1)) as RedactedKey);
}

function placeInConfig({ dir }: RedactedModel, { layer, line, column }: KeyPlace): CodePlace {
  return { file: path.resolve(dir, layer.file), line, column };
}

/** The keys that `${key:…}` placeholders in the values of `key` refer to, and where they do. */
function* referencesOf(
  model: RedactedModel,
  key: RedactedKey,
): Generator<{ target: RedactedKey; place: CodePlace }> {
  for (const place of [key, ...keysBelow(key)].flatMap(({ places }) => places)) {
    for (const reference of place.references) {
      const target = keyAt(model.root, reference);
      if (target) yield { target, place: placeInConfig(model, place) };
    }
  }
}

/** The reads of each key that has any, by "file:line". A line counts once for a key. */
function collectReads(
  model: RedactedModel,
  references: KeyReferences,
): Map<RedactedKey, Map<string, Read>> {
  const reads = new Map<RedactedKey, Map<string, Read>>();
  const add = (key: RedactedKey, isDeep: boolean, read: Read): void => {
    const line = `${read.file}:${read.line}`;
    for (const counted of countedKeys(model.root, key, isDeep)) {
      const byLine = reads.get(counted) ?? new Map<string, Read>();
      // A read by name says the most, so no other on its line replaces it.
      if (byLine.get(line)?.kind !== "key") byLine.set(line, read);
      reads.set(counted, byLine);
    }
  };
  const escaping = new Set(references.escapes.map(({ node }) => node));
  for (const { node, key, isDeep } of references.reads) {
    const isTable = isDeep && (!!key.fields || escaping.has(node));
    add(key, isDeep, { ...placeOfCode(node), kind: isTable ? "table" : "key" });
  }
  if (!model.settings.interpolate) return reads;
  // A reference counts only from a key that is read itself. A Map's iterator also visits the keys
  // that are added on the way, so this follows chains of references.
  for (const key of reads.keys()) {
    for (const { target, place } of referencesOf(model, key))
      add(target, true, { ...place, kind: "reference" });
  }
  return reads;
}

async function usageInApp(model: RedactedModel, options: AppOptions): Promise<Usage> {
  const app = await App.open(model, options);
  requireGeneratedInUse(app);
  const references = new KeyReferences(app, model);
  const reads = collectReads(model, references);
  const usage: Usage = { unused: [], used: [], unknown: findUnknownReads(app, references) };
  for (const counted of countedKeys(model.root, model.root, true)) {
    const key = formatPath(counted.scope as Path);
    const byLine = reads.get(counted);
    if (byLine) usage.used.push({ key, reads: [...byLine.values()] });
    else usage.unused.push({ key, ...placeInConfig(model, firstPlace(model.root, counted)) });
  }
  return usage;
}

function withoutRepeats<Place extends CodePlace>(places: Place[]): Place[] {
  return uniqueBy(places, (place) => JSON.stringify(place));
}

/** A key in a layer that other config folders of the workspace import counts as read if their code reads it. */
export async function findUsage(model: RedactedModel, options: AppOptions): Promise<Usage> {
  const keys = countedKeys(model.root, model.root, true);
  const sharing = (await otherFolders(model)).flatMap((folder) => {
    const isShared = ({ places }: RedactedKey): boolean =>
      places.some((place) => folder.reads(placeInConfig(model, place).file));
    const shared = new Set(keys.filter(isShared).map(({ scope }) => formatPath(scope as Path)));
    return shared.size ? { folder, shared } : [];
  });
  const own = await usageInApp(model, options);
  const reads = new Map(own.used.map(({ key, reads }) => [key, reads]));
  for (const { folder, shared } of sharing) {
    const other = await usageInApp(folder.model(), { out: folder.out });
    own.unknown.push(...other.unknown);
    for (const { key, reads: more } of other.used)
      if (shared.has(key)) reads.set(key, withoutRepeats([...(reads.get(key) ?? []), ...more]));
  }
  const names = keys.map(({ scope }) => formatPath(scope as Path));
  return {
    unused: own.unused.filter(({ key }) => !reads.has(key)),
    used: names
      .filter((key) => reads.has(key))
      .map((key) => ({ key, reads: reads.get(key) ?? [] })),
    unknown: sharing.length ? withoutRepeats(own.unknown) : own.unknown,
  };
}
