// Builds the tree of keys from the layers' nodes. A key that a `${ref:…}` sets also gets the keys
// that are below its target, so the tree is built in the order that the references ask for.

import { configError, formatPath, MAX_DEPTH } from "../../runtime/core/internal.js";
import type { ConfigError, Issue, IssueCode, Path } from "../../runtime/core/internal.js";
import { placeOfNode, type FileLayer } from "../../runtime/layers/document.js";
import { addChildren, readComments } from "./expand-key.js";
import {
  childKeys,
  formatScope,
  newKey,
  originalsOf,
  referenceAt,
  tagsNamed,
  type Key,
} from "./key.js";

/**
 * Each key of a copy becomes a line of the generated types. Copies of copies grow exponentially, so
 * they are counted before they are made.
 */
const MAX_COPIED_KEYS = 100_000;

export interface KeyTree {
  root: Key;
  /** Every key, each after its parent and after the keys that it is a copy of. */
  order: Key[];
}

/** Gives the path that a reference leads to. Undefined where placeholders are turned off. */
export type Redirect = ((path: Path) => Path) | undefined;

class Gatherer {
  /** The keys that have their children, in the order in which they got them. */
  readonly opened = new Set<Key>();
  private readonly root: Key;
  private readonly redirect: Redirect;
  private readonly issues: Issue[];
  /** The number of keys at and below each key that is complete. */
  private readonly sizes = new Map<Key, number>();
  /** The keys on the way to the one that is being opened, or completed. One met again is a loop. */
  private readonly opening: Key[] = [];
  private readonly completing: Key[] = [];
  private copiedKeys = 0;

  constructor(root: Key, redirect: Redirect, issues: Issue[]) {
    this.root = root;
    this.redirect = redirect;
    this.issues = issues;
  }

  /** Builds all that is below a key, and gives the number of keys. */
  complete(key: Key): number {
    const known = this.sizes.get(key);
    if (known !== undefined) return known;
    this.open(key);
    this.enter(this.completing, key);
    let copied = 0;
    for (const original of key.originals ?? []) copied += this.complete(original);
    if (copied && key.occurrences.some(referenceAt)) this.copiedKeys += copied;
    if (this.copiedKeys > MAX_COPIED_KEYS) throw this.pastLimit("100,000 copied keys");
    if (key.scope.length > MAX_DEPTH) throw this.pastLimit(`a depth of ${MAX_DEPTH}`);
    const size = childKeys(key).reduce((sum, child) => sum + this.complete(child), 1);
    this.completing.pop();
    this.sizes.set(key, size);
    return size;
  }

  /** Reads a key's tags and references, and gives it its children. */
  private open(key: Key): void {
    if (this.opened.has(key)) return;
    this.enter(this.opening, key);
    if (key !== this.root) readComments(key, this.issues);
    for (const occurrence of key.occurrences) {
      const path = this.redirect && referenceAt(occurrence);
      // A reference to no key is reported when the environments are checked.
      const target = path && this.find(this.redirect(path));
      if (target) key.originals = (key.originals ?? new Set<Key>()).add(target);
    }
    for (const original of key.originals ?? []) this.open(original);
    addChildren(key);
    // `@merge` is read ahead of the other tags, since this stage merges the layers.
    const own = tagsNamed(key, "merge")[0]?.argument.replace(/^by\s+/, "by ");
    const strategy = own || originalsOf(key).find(({ shape }) => shape.merge)?.shape.merge;
    if (strategy) key.shape.merge = strategy;
    this.opening.pop();
    this.opened.add(key);
  }

  private find(path: Path): Key | undefined {
    let key: Key | undefined = this.root;
    for (const step of path) {
      if (!key) break;
      this.open(key);
      const isPosition = /^\d+$/.test(String(step));
      key = key.fields?.get(String(step)) ?? (isPosition ? key.item : undefined) ?? key.entry;
    }
    return key;
  }

  private enter(way: Key[], key: Key): void {
    if (way.includes(key)) {
      const loop = [...way.slice(way.indexOf(key)), key].map(({ scope }) => formatScope(scope));
      const hint =
        "Give one of these keys a value of its own. A type cannot hold itself, even across environments.";
      throw this.refusal(
        "invalid-placeholder",
        `References form a loop: ${loop.join(" -> ")}.`,
        hint,
      );
    }
    // The way holds the nested keys, and the references that lead from one to another.
    if (way.push(key) > MAX_DEPTH * 2 + 1)
      throw this.pastLimit(`a depth of ${MAX_DEPTH} references`);
  }

  private pastLimit(limit: string): ConfigError {
    return this.refusal(
      "limit",
      `Placeholders expand past the limit of ${limit}.`,
      "Use fewer references.",
    );
  }

  /** An error at the latest reference that was followed. */
  private refusal(code: IssueCode, message: string, hint: string): ConfigError {
    const at = [...this.completing, ...this.opening]
      .flatMap(({ occurrences }) => occurrences)
      .findLast(referenceAt);
    const place = at && { ...placeOfNode(at.layer.file, at.node), key: formatPath(at.path) };
    return configError(code, message, { ...place, hint });
  }
}

/** The keys of these layers. It throws at references that loop or pass a limit. */
export function gatherKeys(
  layers: readonly FileLayer[],
  redirect: Redirect,
  issues: Issue[],
): KeyTree {
  const root = newKey(
    [],
    layers.map((layer) => ({ layer, node: layer.root, path: [] })),
  );
  const gatherer = new Gatherer(root, redirect, issues);
  gatherer.complete(root);
  return { root, order: [...gatherer.opened] };
}
