// The contract between a generated file and the runtime.
import type { Path } from "./data/path.js";
import type { Table } from "./data/table.js";

import type { Shape } from "./shape.js";
import type { Steps } from "./steps.js";

/** The layout of a definition. A runtime opens its own and every earlier one. */
export const FORMAT = 1;

/** The types that a generated file gives to the runtime. */
export interface Types {
  values: object;
  /** Each path, with the type of its value. */
  paths: object;
  environment: string;
}

export interface EnvironmentDefinition {
  readonly name: string;
  /** True for dev and test, which may use `@secret` values written in files. */
  readonly local?: boolean;
  /** The files that its chain starts from. */
  readonly entries: readonly string[];
  /** The names of the layers of its chain, lowest first. */
  readonly layers: readonly string[];
  /**
   * How it differs from the shared values: one line of encoded `Change[]` for each line of
   * `shared`.
   */
  readonly changes?: string;
  /** Top-level keys that the build could not settle: placeholders and required values. */
  readonly pending?: readonly string[];
}

/** A path and its value; no value removes the key. */
export type Change = [path: Path, value?: unknown];

/** A layer as the build saw it, after conversion. */
export interface EmbeddedLayer {
  /** The file's name, plus `#section` in the sections layout. */
  name: string;
  file: string;
  imports?: string[];
  unset?: Path[];
  /** Its values, or where that is shorter, the changes that turn the shared values into them. */
  values: Table | Change[];
  /** The line of each value, in the order that `walk` visits them. */
  lines: number[];
  /** Takes out the literal secrets, for environments that are not local. */
  withheld?: Change[];
}

/**
 * A variable whose name does not follow from a key's path. It comes from `@env` or `@alias`, or,
 * with no path, from a placeholder.
 */
export type NamedVariable = readonly [name: string, path?: Path, isAlias?: boolean];

// A generated file only passes these functions on. Their parameters are typed `never`, which keeps
// the runtime's own types out of the file.

/** Says what the value must do ("be at least 1") if it breaks the rule. */
export type RuleCheck = (value: unknown, argument: never, load: never) => string | undefined;

export type ResolvePlaceholders = (load: never) => Steps<void>;

export interface ListMerging {
  merge(under: unknown[], over: unknown[], shape: Shape): unknown[];
  /** Where an item of the merged list stands in one layer's list; -1 if nowhere. */
  find(list: unknown[], item: unknown, index: number, shape: Shape): number;
}

export interface Aliases {
  /** A copy of a layer's values with old names replaced. */
  rename(values: Table, warn: (message: string, old: Path) => void): Table;
  redirect(path: Path, warn: (message: string, old: Path) => void): Path;
}

/**
 * What a generated file holds. The large parts are encoded text, parsed only when needed,
 * and the optional features are passed in, so that a bundle holds only those in use.
 */
export interface Definition<T extends Types = Types> {
  readonly format: number;
  readonly envVar: string;
  readonly envPrefix: string;
  /** The environment that loads when nothing selects one, even in production. */
  readonly only?: string;
  readonly defaultEnvironment?: string;
  readonly interpolate?: false;
  readonly layout?: "sections";
  readonly environments: readonly EnvironmentDefinition[];
  /** The layers that a local environment reads. Other environments may not use their secrets. */
  readonly localLayers?: readonly string[];
  readonly variables?: readonly NamedVariable[];
  /** Top-level keys with CEL rules, which a change to any other key may break. */
  readonly dependent?: readonly string[];
  /** An encoded table of the top-level keys' `Shape`s. */
  readonly shape: string;
  /** An encoded table of the values that the environments share; absent with `"embed": false`. */
  readonly shared?: string;
  /** Encoded `EmbeddedLayer[]`. */
  readonly layers?: string;
  readonly rules?: Readonly<Record<string, RuleCheck>>;
  readonly placeholders?: ResolvePlaceholders;
  readonly listMerging?: ListMerging;
  readonly aliases?: Aliases;
  /** Never set: it carries the types. */
  readonly types?: T;
}
