// Tells config from data of another kind, such as a service account's key, in every layout.

import type { Document } from "../../runtime/layers/document.js";
import { MAPPING } from "../../runtime/node-config/file-order.js";
import { isCommonEnvironmentName, stemOf } from "./names.js";

/** Whether the name alone tells that the file is a layer: `default-worker`, `web1-staging`. */
export function hasUsualName(file: string): boolean {
  const words = stemOf(file).split("-");
  const isUsual = (word: string): boolean =>
    word === "default" || word === "local" || isCommonEnvironmentName(word);
  return stemOf(file) === MAPPING || words.some(isUsual);
}

function topKeys({ layers }: Document): string[] {
  return layers.flatMap(({ root }) => [...root.fields.keys()]);
}

/**
 * The files among `candidates` that have keys, but none that the `known` files have. `spell` gives
 * the form in which two keys are compared.
 */
export function foreignAmong(
  candidates: readonly Document[],
  known: readonly Document[],
  spell = (key: string): string => key,
): string[] {
  const knownKeys = new Set(known.flatMap(topKeys).map(spell));
  const isForeign = (keys: string[]): boolean =>
    keys.length > 0 && !keys.some((key) => knownKeys.has(spell(key)));
  return candidates.filter((each) => isForeign(topKeys(each))).map(({ file }) => file);
}

/** Whether the file has the keys of a service account, whatever its name says. */
export function isServiceAccount(document: Document): boolean {
  const keys = topKeys(document);
  return keys.includes("private_key") && (keys.includes("client_email") || keys.includes("type"));
}
