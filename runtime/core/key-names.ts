import { upperCase, upperSnakeCase } from "./data/spelling.js";
import { childShape, type Shape } from "./shape.js";

// The one rule by which a name finds its key, in flags, mounted folders, stores, text, deployed
// files and overrides: the exact name first, then any case and any of `_`, `-` or camel case.

/**
 * A `_` or `-` between two words. One at an end (`_id`) or between digits (`v1_1`) is part of the
 * name.
 */
const WORD_BREAK = /(?<=[^_\d])_(?=[^_])|(?<=\d)_(?=[^_\d])/g;

/**
 * What all styles of a name have in common: `maxconn`, for `maxConn`, `MAX_CONN` and `max-conn`.
 */
function styleless(name: string): string {
  return name.toLowerCase().replaceAll("-", "_").replace(WORD_BREAK, "");
}

/**
 * Each table's keys by their styleless names, so that a wide table is not searched for each name.
 */
const indexes = new WeakMap<Shape, Map<string, string[]>>();

function indexOf(table: Shape): Map<string, string[]> {
  const index = indexes.get(table) ?? new Map<string, string[]>();
  for (const key of index.size ? [] : Object.keys(table.fields ?? {})) {
    // A flag or variable has no way to say `a.b`, so a key's other signs may be written as `_`.
    for (const name of new Set([key, upperCase(key)].map(styleless)))
      index.set(name, [...(index.get(name) ?? []), key]);
  }
  indexes.set(table, index);
  return index;
}

/** The keys of `table` that `name` stands for. With more than one, the name is ambiguous. */
export function keysNamed(table: Shape, name: string): string[] {
  if (childShape(table, name)) return [name];
  const keys = indexOf(table).get(styleless(name)) ?? [];
  // Of `maxConn` and `maxconn`, `max-conn` means the one with the same words.
  const sameWords = keys.filter((key) => haveSameWords(key, name));
  const sameLetters = keys.filter((key) => haveSameLetters(key, name));
  return [sameWords, sameLetters].find((closer) => closer.length) ?? keys;
}

/**
 * The key that a name in a document or an override stands for. Names are usually written there as
 * the keys are, so a key that differs only in letter case comes before one with the same words.
 */
export function keyInDocument(table: Shape, name: string): string | undefined {
  if (childShape(table, name)) return name;
  const keys = indexOf(table).get(styleless(name));
  return keys?.find((key) => haveSameLetters(key, name)) ?? keysNamed(table, name)[0];
}

export function haveSameWords(a: string, b: string): boolean {
  return upperSnakeCase(a) === upperSnakeCase(b);
}

export function haveSameLetters(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}
