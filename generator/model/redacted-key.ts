// The keys of the redacted model.

import {
  decode,
  holdsPassword,
  isSecret,
  isSecretValue,
  mask,
  maskText,
  placeholdersOf,
} from "../../runtime/core/internal.js";
import type { Path, Scope, Secrets } from "../../runtime/core/internal.js";
import type { FileLayer } from "../../runtime/layers/document.js";
import {
  hasTag,
  isConcrete,
  keysBelow,
  referenceAt,
  samplePath,
  scalarOf,
  tagsNamed,
} from "../keys/key.js";
import type { Key, KeyNode, Occurrence } from "../keys/key.js";
import { specOfRule, type TagName } from "../tags/table.js";

/** One place where a layer sets a key, without the value. */
export interface KeyPlace {
  layer: LayerName;
  path: Path;
  line: number;
  column: number;
  /** The keys that the value names with `${key:…}` or `${ref:…}`. */
  references: Path[];
}

/** What identifies a layer, without its values. */
export type LayerName = Pick<FileLayer, "name" | "file" | "section">;

/**
 * A key with nothing in it that could tell a secret: no value, and no rule or example that lists
 * one.
 */
export interface RedactedKey extends KeyNode<RedactedKey> {
  /** Whether its values are masked: for a tag, for its name, or for where they come from. */
  isSecret: boolean;
  /** Imported files first. */
  places: KeyPlace[];
  /** The arguments of its `@example` tags. */
  examples: string[];
  /** The arguments of its `@alias` tags. */
  oldNames: string[];
  hasTypeTag: boolean;
  /** The keys that it is a copy of. */
  copyOf: Scope[];
  /** Whether a `${ref:…}` of its own makes it so, and not one on a table above it. */
  isReference: boolean;
  /** The masked value that a `@template` gives it in every environment. */
  defaultValue: unknown;
}

export function layerName({ name, file, section }: FileLayer): LayerName {
  return { name, file, ...(section !== undefined && { section }) };
}

function toPlace(occurrence: Occurrence): KeyPlace {
  const { layer, node, path } = occurrence;
  const placeholders = placeholdersOf(scalarOf(occurrence));
  const references = placeholders.filter((part) => part.kind === "key").map((part) => part.path);
  return { layer: layerName(layer), path, line: node.line, column: node.column, references };
}

/**
 * Whether any value of the key is masked. Of a list's items or a map's entries, only some may be.
 */
export function holdsSecret({ scope, occurrences }: Key, secrets: Secrets): boolean {
  const paths = isConcrete(scope) ? [] : occurrences.map(({ path }) => path);
  return [samplePath(scope), ...paths].some((path) => isSecret(secrets, path));
}

/**
 * Whether what `@enum`, `@not` or `@example` lists for the key may tell a secret: its own, that of
 * a key below it, or a password in a URL.
 */
export function listsSecret(key: Key, secrets: Secrets): boolean {
  if (holdsSecret(key, secrets)) return true;
  const listed = (key.shape.rules ?? [])
    .filter(({ name }) => specOfRule(name).listsValues)
    .flatMap(({ argument }) => argument);
  if (listed.some((value) => typeof value === "string" && holdsPassword(value))) return true;
  return hasTag(key, "example") && [...keysBelow(key)].some((below) => holdsSecret(below, secrets));
}

/** The redacted copy of one key, without its children. `mapKeys` adds those. */
export function redactKey(key: Key, secrets: Secrets): RedactedKey {
  const { scope, presentIn, absentIn } = key;
  const argumentsOf = (name: TagName): string[] => tagsNamed(key, name).map((tag) => tag.argument);
  const hidesLists = listsSecret(key, secrets);

  const rules = key.shape.rules?.filter(({ name }) => !hidesLists || !specOfRule(name).listsValues);
  const { defaults, ...shape } = key.shape;
  const common = key.fields ? undefined : defaults?.find(({ environments }) => !environments);
  const path = samplePath(scope);
  const isMasked =
    shape.types.join() === "boolean" ? isSecretValue(secrets, true, path) : isSecret(secrets, path);
  return {
    scope,
    presentIn,
    absentIn,
    shape: {
      ...shape,
      ...(rules && { rules }),
    },
    choices: hidesLists ? undefined : key.choices,
    isSecret: isMasked,
    places: key.occurrences.map(toPlace),
    examples: hidesLists ? [] : [...new Set(argumentsOf("example").map(maskText))],
    oldNames: argumentsOf("alias"),
    hasTypeTag: hasTag(key, "type"),
    copyOf: Array.from(key.originals ?? [], (original) => original.scope),
    isReference: !!key.originals && key.occurrences.some(referenceAt),
    defaultValue: common && mask(secrets, decode(common.json), path),
  };
}
