// Reads the arguments of tags: words, bounds, choices, patterns and type expressions.

import { MAX_DEPTH, readScalar, SCALARS, type TypeName } from "../../runtime/core/internal.js";
import type { TagProblem } from "./spec.js";

type Parsed<Argument> = { argument: Argument } | TagProblem;
export type Bound = number | bigint | Date;
type Pattern = [source: string, flags: string];

/** The types whose value a bound such as `@min` limits. */
export const MEASURED: TypeName[] = ["number", "int", "bigint", "duration", "bytes", "date"];
/** The types whose length it limits. */
const SIZED: TypeName[] = ["string", "list", "map"];

export const NEEDS_TEXT = { problem: "needs text.", hint: "Quote the value, or add @type string." };

/** The argument of `@min` and its kin: a value of the key's type, or a length. */
export function parseBound(text: string, types: readonly TypeName[]): Parsed<Bound> {
  const measured = types.filter((type) => MEASURED.includes(type));
  if (!measured.length && !types.some((type) => SIZED.includes(type)))
    return { problem: "needs a number, text or a list." };
  // An int may have a bound that is not whole, as in `@gt 0.5`.
  const bound =
    readScalar(text, measured.length ? measured : ["int"], true) ??
    (types.includes("int") ? readScalar(text, ["number"]) : undefined);
  if (bound === undefined) return { problem: "takes one bound of the key's type, or a length." };
  return { argument: bound as Bound };
}

/** The argument of `@enum` and `@not`: values of the key's type, with spaces between them. */
export function parseChoices(text: string, types: readonly TypeName[]): Parsed<unknown[]> {
  const words = wordsOf(text);
  // `a | b`, `a, b` and `a b (the default)` would each give a choice that was not meant.
  const isPunctuated = (word: string): boolean =>
    word === "|" || word.endsWith(",") || word.startsWith("(");
  const hasPunctuation = words.length > 1 && words.some(isPunctuated);
  if (hasPunctuation && !/["']/.test(text))
    return { problem: "takes values with only spaces between them, and no prose after them." };
  const choices = words.map((word) => readScalar(word, types, true));
  if (!words.length || choices.includes(undefined))
    return { problem: "takes values of the key's type." };
  return { argument: choices };
}

/** The argument of `@contains` and its kin, less any quotes around it. */
export function parseText(text: string, types: readonly TypeName[]): Parsed<string> {
  if (!types.includes("string")) return NEEDS_TEXT;
  if (!text) return { problem: "takes some text." };
  return { argument: text.replace(/^(["'])(.*)\1$/, "$2") };
}

/**
 * The argument of `@pattern`: a bare regular expression, or `/^a+$/i`. The slashes only count as
 * delimiters around an anchored expression, since `/api/` may well be meant as it stands.
 */
export function parsePattern(text: string, types: readonly TypeName[]): Parsed<Pattern> {
  if (!types.includes("string")) return NEEDS_TEXT;
  const [, source = text, writtenFlags = ""] = /^\/(\^.*|.*\$)\/([is]*)$/.exec(text) ?? [];
  // Try Unicode mode first. It counts code points, but refuses needless escapes such as `\-`.
  for (const flags of text ? [`${writtenFlags}u`, writtenFlags] : []) {
    try {
      return { argument: [new RegExp(source, flags).source, flags] };
    } catch {
      continue;
    }
  }
  return { problem: "takes a regular expression." };
}

/** The argument of `@rule` and `@requiredIf`. It is compiled later, by check/cel-types.ts. */
export function parseCel(text: string): Parsed<string> {
  return text ? { argument: text } : { problem: "takes a CEL expression." };
}

/** What `@type` declares. `int[] | null` has the types list and null, and an item of type int. */
export interface DeclaredType {
  types: TypeName[];
  item?: DeclaredType;
}

function unionOf(a: DeclaredType, b: DeclaredType): DeclaredType {
  const item = a.item && b.item ? unionOf(a.item, b.item) : (a.item ?? b.item);
  return { types: [...new Set([...a.types, ...b.types])], ...(item && { item }) };
}

/**
 * The argument of `@type`: names, `T[]`, `A | B` and brackets. Undefined if it is anything else.
 */
export function parseType(text: string): DeclaredType | undefined {
  const tokens = text.match(/\w+|\[\]|\S/g) ?? [];
  let position = 0;
  /** Moves past the next token if it is this one. */
  const take = (token: string): boolean => {
    const isNext = tokens[position] === token;
    if (isNext) position++;
    return isNext;
  };

  // term = (name | "(" union ")") "[]"*
  const term = (): DeclaredType | undefined => {
    let type: DeclaredType | undefined;
    if (take("(")) {
      type = union();
      if (!take(")")) return undefined;
    } else if (Object.hasOwn(SCALARS, tokens[position] ?? ""))
      type = { types: [tokens[position++] as TypeName] };
    while (type && take("[]")) type = { types: ["list"], item: type };
    return type;
  };
  // union = term ("|" term)*
  const union = (): DeclaredType | undefined => {
    let type = term();
    while (type && take("|")) {
      const next = term();
      type = next && unionOf(type, next);
    }
    return type;
  };

  // The limit keeps a long run of brackets from overflowing the stack.
  const type = tokens.length <= MAX_DEPTH ? union() : undefined;
  return position === tokens.length ? type : undefined;
}

/** Splits an argument into words. Quoted text is one word: `a "b c"` gives `a` and `b c`. */
export function wordsOf(argument: string): string[] {
  const matches = [...argument.matchAll(/"([^"]*)"|'([^']*)'|\S+/g)];
  return matches.map(([word, doubleQuoted, singleQuoted]) => doubleQuoted ?? singleQuoted ?? word);
}
