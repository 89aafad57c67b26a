// Compares the keys of each layer with those that it inherits, to catch an override that misses:
// one in another letter case, one with a typo, or one at the wrong depth.

import {
  didYouMean,
  formatPath,
  isWithin,
  mergeField,
  warning,
} from "../../runtime/core/internal.js";
import type { Issue, IssueDetails, Path } from "../../runtime/core/internal.js";
import type { Node, TableNode } from "../../runtime/formats/read/node.js";
import { placeOfNode, UNSET, type FileLayer } from "../../runtime/layers/document.js";
import { emptyOverride } from "../../runtime/layers/to-layer.js";
import type { Chain } from "../discover/discover.js";
import { referenceAt, warningAt, type Key } from "./key.js";

/** Shorter names differ by one letter by chance, as `url` and `uri` do. */
const SHORTEST_NEAR_MISS = 4;
/** Longer names get no variants, whose total size grows with the square of the length. */
const LONGEST_NEAR_MISS = 64;

/** A name without its style, so that `maxConn` and `max_conn` are equal. */
function simplified(name: string): string {
  return name.toLowerCase().replace(/[_-]/g, "");
}

/** A name, and each way to leave one character out. Names that are one typo apart share one. */
function variants(name: string): string[] {
  const text = simplified(name);
  if (text.length > LONGEST_NEAR_MISS) return [text];
  const without = (index: number): string => text.slice(0, index) + text.slice(index + 1);
  return [text, ...Array.from({ length: text.length }, (_, index) => without(index))];
}

/** What tells the names of a series apart: `node1` and `node2`, or `queueA` and `queueB`. */
const SERIES_MARK = /\d+|(?<=[a-z])[A-Z]$|[_-][a-zA-Z]$/g;

/** Whether one name looks like a typo of the other. */
export function isNearMiss(a: string, b: string): boolean {
  const [simpleA, simpleB] = [simplified(a), simplified(b)];
  if (simpleA === simpleB) return true;
  const isLongEnough = Math.max(simpleA.length, simpleB.length) >= SHORTEST_NEAR_MISS;
  const isSeries = a.replace(SERIES_MARK, "") === b.replace(SERIES_MARK, "");
  return isLongEnough && !isSeries && isWithin(simpleA, simpleB, 1);
}

/**
 * The keys of one table that a chain has set so far. Similar names are found through indexes, so
 * the time stays linear in a table of thousands of keys.
 */
class InheritedKeys {
  /** Each key's name, with the keys below it if it is a table, or a list under `@merge by`. */
  readonly fields = new Map<string, InheritedKeys | undefined>();
  /** True for the copy of a map or list, whose names are not known here. */
  isOpen = false;
  private readonly byLowerCase = new Map<string, string>();
  private readonly byVariant = new Map<string, string>();
  /** Names that are not in `byVariant` yet. Most tables never need that index, so it is lazy. */
  private readonly unindexed: string[] = [];
  private readonly foldsCase: boolean;

  constructor(foldsCase: boolean) {
    this.foldsCase = foldsCase;
  }

  set(name: string, table: InheritedKeys | undefined): void {
    if (!this.fields.has(name)) {
      this.byLowerCase.set(name.toLowerCase(), name);
      this.unindexed.push(name);
    }
    this.fields.set(name, table);
  }

  /** Records that `name` is a table, and gives its keys, with those that it had before. */
  setTable(name: string): InheritedKeys {
    const table = this.fields.get(name) ?? new InheritedKeys(this.foldsCase);
    this.set(name, table);
    return table;
  }

  /** Records that `name` is a `${ref:…}`, which brings the keys that the originals of `key` have. */
  setCopy(name: string, key: Key): void {
    this.set(name, undefined);
    if (!key.fields && !key.entry && !mergeField(key.shape)) return;
    const table = this.setTable(name);
    table.isOpen = !key.fields;
    for (const [field, child] of key.fields ?? []) if (child.originals) table.setCopy(field, child);
  }

  /** The inherited name that equals `name` but for letter case. */
  inOtherCase(name: string): string | undefined {
    const known = this.foldsCase ? this.byLowerCase.get(name.toLowerCase()) : undefined;
    return known !== undefined && this.fields.has(known) ? known : undefined;
  }

  /** The inherited name that `name` looks like a typo of. */
  nearMiss(name: string): string | undefined {
    for (const known of this.unindexed.splice(0)) {
      for (const variant of variants(known)) this.byVariant.set(variant, known);
    }
    return variants(name)
      .map((variant) => this.byVariant.get(variant))
      .find((known) => known !== undefined && this.fields.has(known) && isNearMiss(name, known));
  }
}

type Unset = FileLayer["unset"][number];

/** One table of a layer, and what the chain had there before it. */
interface Level {
  table: TableNode;
  inherited: InheritedKeys;
}

/** Names so common that finding one a level up does not suggest a mistake in indentation. */
const COMMON_NAMES =
  /^(host|port|url|uri|name|enabled|path|type|user|username|password|key|id|timeout|debug|version|prefix)$/i;

/** Whether the table inherits this key, and does not set it itself. */
function onlyInherits({ table, inherited }: Level, name: string): boolean {
  return inherited.fields.has(name) && !table.fields.has(name);
}

/**
 * Why a key that overrides nothing may be a mistake, and what to do about it. `previous` is the
 * name of the key before it in the file.
 */
function diagnoseNewKey(
  name: string,
  previous: string | undefined,
  level: Level,
  parent: Level | undefined,
): [problem: string, advice: IssueDetails] | undefined {
  const problem = "is a new key, and overrides nothing.";
  const ask = (question: string): IssueDetails => ({
    hint: `${question} If not, add the key to the base file too, or ignore "near-miss" in confold.json.`,
  });
  const suggestion = level.inherited.nearMiss(name);
  if (suggestion && onlyInherits(level, suggestion))
    return [problem, { ...ask(`Did you mean ${suggestion}?`), suggestion }];

  const [head = "", rest] = name.split(".");
  if (rest && level.inherited.fields.get(head)) {
    const hint = `To set a key of ${head}, nest it.`;
    return ["is one key with a dot in its name, and overrides nothing.", { hint }];
  }
  // The key may be indented wrongly, or in TOML stand on the wrong side of a `[table]` line.
  if (previous !== undefined) {
    const table = level.table.fields.get(previous);
    const inherited = level.inherited.fields.get(previous);
    if (table?.kind === "table" && inherited && onlyInherits({ table, inherited }, name))
      return [problem, ask(`Should it be inside ${previous}?`)];
  }
  const isValueOneUp = parent && onlyInherits(parent, name) && !parent.inherited.fields.get(name);
  if (!isValueOneUp || COMMON_NAMES.test(name)) return undefined;
  return [problem, ask("Should it be one level up?")];
}

/**
 * Checks a table of `layer`, and those below it, against what they inherit, and adds their keys to
 * `level.inherited`. It gives a copy of the table in which each key has the inherited letter case.
 */
function matchTable(
  layer: FileLayer,
  level: Level,
  key: Key | undefined,
  path: Path,
  issues: Issue[],
  parent?: Level,
): TableNode {
  const { table, inherited } = level;
  const fields = new Map<string, Node>();
  let previous: string | undefined;
  for (const [written, node] of table.fields) {
    const occurrence = { layer, node, path: [...path, written] };
    // The keys of a map are free, so a new one there is never a mistake.
    const isNew = inherited.fields.size > 0 && !key?.entry && !inherited.fields.has(written);
    const twin = isNew ? inherited.inOtherCase(written) : undefined;
    // A file that also sets the inherited spelling means two keys.
    const name = twin === undefined || table.fields.has(twin) || fields.has(twin) ? written : twin;
    if (name !== written) {
      const problem = `differs from ${name} only by letter case, and overrides it.`;
      const advice = { hint: `Write ${name}.`, suggestion: name };
      issues.push(warningAt(occurrence, "letter-case", problem, advice));
    } else if (isNew) {
      const diagnosis = diagnoseNewKey(written, previous, level, parent);
      if (diagnosis) issues.push(warningAt(occurrence, "near-miss", ...diagnosis));
    }
    previous = written;
    // A bare YAML `server:` over a table is dropped, or it would replace the table with null.
    const isBare = node.kind === "scalar" && node.raw === "" && inherited.fields.get(name);
    if (isBare) issues.push(emptyOverride(layer.file, node, [...path, name]));
    else fields.set(name, node);
  }

  for (const [name, node] of fields) {
    const child = key?.entry ?? key?.fields?.get(name);
    const childPath = [...path, name];
    const idField = mergeField(child?.shape);
    if (node.kind === "table") {
      const below = { table: node, inherited: inherited.setTable(name) };
      fields.set(name, matchTable(layer, below, child, childPath, issues, level));
    } else if (node.kind === "list" && idField) {
      // Under `@merge by FIELD`, an item overrides the inherited item with the same value there.
      const itemsById = inherited.setTable(name);
      const items = node.items.map((item, index) => {
        const id = item.kind === "table" ? item.fields.get(idField) : undefined;
        if (id?.kind !== "scalar") return item;
        const below = { table: item as TableNode, inherited: itemsById.setTable(String(id.value)) };
        return matchTable(layer, below, child?.item, [...childPath, index], issues);
      });
      fields.set(name, { ...node, items });
    } else if (child?.originals && referenceAt({ layer, node, path: childPath })) {
      inherited.setCopy(name, child);
    } else inherited.set(name, undefined);
  }
  return { ...table, fields };
}

/**
 * Removes a `pp_unset` path from the inherited keys. It gives a warning if there is no such key.
 */
function applyUnset(file: string, unset: Unset, root: InheritedKeys): Issue | undefined {
  let table: InheritedKeys | undefined = root;
  for (const step of unset.path.slice(0, -1))
    if (!table?.isOpen) table = table?.fields.get(step as string);
  const name = unset.path.at(-1) as string;
  if (table?.fields.delete(name) || table?.isOpen) return undefined;
  const key = formatPath(unset.path);
  const message = `${UNSET} names ${key}, which is not inherited.`;
  const advice = didYouMean(table?.nearMiss(name), "Remove it from the list.");
  return warning("unknown-key", message, { ...placeOfNode(file, unset), key, ...advice });
}

/**
 * Goes through each chain, lowest layer first. With `foldsCase` it corrects the layers' letter case
 * in place. It warns of keys and `pp_unset` paths that seem to miss what they were meant to
 * override.
 */
export function matchOverrides(
  chains: readonly Chain[],
  root: Key,
  issues: Issue[],
  foldsCase: boolean,
): void {
  // A file that several chains share may have a key to remove in only one of them. So a path's
  // warning is kept only if the path removes nothing in any chain.
  const unsetWarnings = new Map<Unset, Issue | undefined>();
  for (const { layers } of chains) {
    const inherited = new InheritedKeys(foldsCase);
    for (const layer of layers) {
      for (const unset of layer.unset) {
        const issue = applyUnset(layer.file, unset, inherited);
        if (!issue || !unsetWarnings.has(unset)) unsetWarnings.set(unset, issue);
      }
      layer.root = matchTable(layer, { table: layer.root, inherited }, root, [], issues);
    }
  }
  for (const issue of unsetWarnings.values()) if (issue) issues.push(issue);
}
