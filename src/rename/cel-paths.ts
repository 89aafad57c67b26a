import type { Scope } from "../../runtime/core/internal.js";
import type { Span } from "../../runtime/formats/outline/scanner.js";

/** `config.a.b` or `self.c` in an expression. */
export interface CelPath extends Span {
  /** What its first word stands for. */
  base: Scope;
  /** Null for a position or a key that is computed. */
  steps: (Span & { name: string | null })[];
}

const TEXT = String.raw`"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'`;
const WORD_OR_TEXT = new RegExp(String.raw`${TEXT}|(?<![\w.])[A-Za-z_]\w*`, "g");
const STEP = new RegExp(
  String.raw`\s*\.\s*([A-Za-z_]\w*)(?!\w|\s*\()|\[\s*(${TEXT})\s*\]|\[[^[\]]*\]`,
  "y",
);
const LOOP = /^\s*\.(?:all|exists|exists_one|map|filter)\(\s*(\w+)\s*,/;

/** The paths that a CEL expression spells, through the variables of `all`, `map` and their like. */
export function celPaths(expression: string, self: Scope): CelPath[] {
  const variables = new Map<string, Scope>([
    ["config", []],
    ["self", self],
  ]);
  const paths: CelPath[] = [];
  for (const { 0: word, index: start } of expression.matchAll(WORD_OR_TEXT)) {
    const base = variables.get(word);
    if (!base) continue;
    const path: CelPath = { base, steps: [], start, end: start + word.length };
    STEP.lastIndex = path.end;
    for (let step; (step = STEP.exec(expression)); path.end = STEP.lastIndex) {
      const name = step[1] ?? step[2]?.slice(1, -1).replace(/\\(.)/g, "$1") ?? null;
      path.steps.push({ name, start: path.end, end: STEP.lastIndex });
    }
    const item = LOOP.exec(expression.slice(path.end))?.[1];
    if (item) variables.set(item, [...scopeOf(path), null]);
    paths.push(path);
  }
  return paths;
}

export function scopeOf({ base, steps }: CelPath): Scope {
  return [...base, ...steps.map(({ name }) => name)];
}
