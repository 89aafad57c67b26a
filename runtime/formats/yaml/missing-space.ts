// In YAML a colon needs a space after it. Without one, `password:hunter2` is a single text, and in
// braces it is a key that holds the secret. Much ordinary text has the same form, such as
// `redis:6379`, so outside braces it is reported only where something says that a key was meant.

import { looksLikeSecretName } from "../../core/internal.js";
import { addMisreads, type Misread, type Node } from "../read/node.js";

/** Captures the two sides of `name:value`. The colon of a URL, or of `a::b`, is no separator. */
const RUN_TOGETHER = /^([\w.\u00C0-\uFFFF-]{1,200}):(?!\/\/|:)(\S.*)$/s;
/** Captures the name of `name=value`. */
const ASSIGNMENT = /^([\w.\u00C0-\uFFFF-]{1,200}) ?= ?\S/;
/** What follows the colon in a permission such as `token:read`, or in `secrets:8200`. */
const PERMISSION_OR_PORT = /^(?:[a-z*][a-z*:._-]*|\d{2,5})$/;
/** A further `name:value`, on a line that YAML has joined to the first. */
const NEXT_PAIR = /\s[A-Za-z_][\w.-]*:[^\s/]/;

function split(text: string | undefined): { name: string; rest: string } | undefined {
  const [, name, rest] = (text?.includes(":") && RUN_TOGETHER.exec(text)) || [];
  return name === undefined || rest === undefined ? undefined : { name, rest };
}

function unquotedText(node: Node): string | undefined {
  return node.kind === "scalar" && typeof node.value === "string" ? node.raw : undefined;
}

function missingSpace(problem: string): Misread {
  const hint = "Put a space after the colon. If it is one text, put it in quotes.";
  return { code: "missing-space", problem, hint };
}

const READ_AS_TEXT = missingSpace(
  "is read as one text, and not as a key with a value, since no space follows its colon.",
);

/** For an unquoted key in braces that has no value, as in `{password:hunter2}`. */
export function checkKeyInBraces(key: string, node: Node): void {
  const assigned = ASSIGNMENT.exec(key)?.[1];
  if (assigned !== undefined) {
    const problem = "has = in place of a colon, so its value is read as a part of the key.";
    const hint = "Write a colon and a space. If it is one text, put it in quotes.";
    addMisreads(node, [{ code: "missing-space", problem, hint, name: assigned }]);
    return;
  }
  const name = split(key)?.name;
  if (name === undefined) return;
  const problem = "has no space after its colon, so its value is read as a part of the key.";
  addMisreads(node, [{ ...missingSpace(problem), name }]);
}

/** For a value that starts on the line below its key, where the keys of a table would stand. */
export function checkValueBelowKey(node: Node): void {
  const pair = split(unquotedText(node));
  if (!pair) return;
  const isOnePairToAWord = NEXT_PAIR.test(pair.rest) && !/\s[^\s:]+(?:\s|$)/.test(pair.rest);
  if (looksLikeSecretName(pair.name) || isOnePairToAWord) addMisreads(node, [READ_AS_TEXT]);
}

/** An item is taken for a pair if a table beside it has that key, or if it looks like a secret. */
export function checkItems(items: readonly Node[]): void {
  let keysBeside: Set<string> | undefined;
  for (const item of items) {
    const pair = split(unquotedText(item));
    if (!pair) continue;
    keysBeside ??= new Set(
      items.flatMap((each) => (each.kind === "table" ? [...each.fields.keys()] : [])),
    );
    const isSecret = looksLikeSecretName(pair.name) && !PERMISSION_OR_PORT.test(pair.rest);
    if (isSecret || keysBeside.has(pair.name)) addMisreads(item, [READ_AS_TEXT]);
  }
}
