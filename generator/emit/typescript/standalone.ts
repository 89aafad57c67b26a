// For `"standalone": true`: picks the parts of the runtime that a generated file uses, so that it
// can hold them in place of an import.

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";

/** A top-level declaration of the runtime, as `scripts/standalone.js` cut it out. */
interface Part {
  name: string;
  /** The names of the parts that it refers to. */
  needs: string[];
  text: string;
}

interface Parts {
  code: Part[];
  types: Part[];
  /** The minified name of each export. */
  exports: Record<string, string>;
}

export interface InlineRuntime {
  /** An expression that gives the exports. */
  code: string;
  /** The body of a namespace. */
  types: string;
}

/** The text of the parts that `roots` need, in their own order. */
function textsFor(parts: readonly Part[], roots: readonly string[]): string[] {
  const needs = new Map(parts.map((part) => [part.name, part.needs]));
  const needed = new Set(roots);
  // A set's iterator also visits what is added on the way, so this follows every step.
  for (const name of needed) for (const other of needs.get(name) ?? []) needed.add(other);
  return parts.filter(({ name }) => needed.has(name)).map(({ text }) => text);
}

/** As much of `confold/runtime` as these exports need. */
export function inlineRuntime(values: readonly string[], types: readonly string[]): InlineRuntime {
  const root = path.dirname(createRequire(import.meta.url).resolve("confold/package.json"));
  const parts = JSON.parse(readFileSync(path.join(root, "dist/standalone.json"), "utf8")) as Parts;
  const minified = (name: string): string => parts.exports[name] as string;
  const members = values.map((name) => `${name}:${minified(name)}`).join();
  return {
    // V8 compiles a function in brackets at once, where it would parse an arrow function twice.
    code: `(function(){${textsFor(parts.code, values.map(minified)).join("")}return{${members}}})()`,
    types: textsFor(parts.types, types).join("\n\n"),
  };
}
