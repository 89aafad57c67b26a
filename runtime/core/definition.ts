// The contract between a generated file and the runtime.
import type { Path } from "./data/path.js";
import type { Table } from "./data/table.js";

import type { Issue } from "./issue.js";
import type { Shape } from "./shape.js";
import type { Steps } from "./steps.js";

/** The layout of a definition. A runtime opens its own and every earlier one. */
export const FORMAT = 2;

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
  /** Format 1: how it differs from the shared values. */
  readonly changes?: string;
  /** Format 1: top-level keys that the build could not settle. */
  readonly pending?: readonly string[];
}

/** A path and its value; no value removes the key. */
export type Change = [path: Path, value?: unknown];

/** A layer in format 2. */
export interface LayerText {
  /** The file's name, plus `#section` in the sections layout. */
  readonly name: string;
  /** Given only if it is not the name. */
  readonly file?: string;
  /** Files and globs, by their paths from the config folder. */
  readonly imports?: readonly string[];
  readonly unset?: readonly Path[];
  /** Its converted values, and the shape of each key that no earlier layer names. */
  readonly text: string;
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
  /** Removes what a `pp_unset` path names, which may be an item under `@merge by`. */
  unset?(values: unknown, path: Path, shape: Shape | undefined): void;
  /** If `over` is to merge into the copy that a `${ref:…}` will give, the reference with it noted. */
  postpone?(under: unknown, over: unknown, shape: Shape | undefined, depth: number): unknown;
}

export interface Aliases {
  /** A copy of a layer's values with old names replaced. */
  rename(values: Table, warn: (message: string, old: Path) => void): Table;
  redirect(path: Path, warn: (message: string, old: Path) => void): Path;
}

/** What a layout with its own choice of files brings along. */
export interface LayoutHooks {
  /** Runs a whole load. */
  open(definition: never, options: never): Steps<unknown>;
  /** The variable to suggest for a key, unless that is the usual one. */
  variableOf(path: Path, envPrefix: string): string | undefined;
}

/**
 * What a generated file holds. The large parts are text, parsed only when needed,
 * and the optional features are passed in, so that a bundle holds only those in use.
 */
export interface Definition<T extends Types = Types> {
  readonly format: number;
  readonly envVar: string;
  readonly envPrefix: string;
  /** The environment that loads when nothing selects one, even in production. */
  readonly only?: string;
  /** The warning for a deployed load that gets `only` although nobody chose it. */
  readonly onlyWarning?: Issue;
  readonly defaultEnvironment?: string;
  readonly interpolate?: false;
  readonly layout?: "sections";
  readonly environments: readonly EnvironmentDefinition[];
  /** The layers that a local environment reads. Other environments may not use their secrets. */
  readonly localLayers?: readonly string[];
  readonly variables?: readonly NamedVariable[];
  /** Top-level keys with CEL rules, which a change to any other key may break. */
  readonly dependent?: readonly string[];
  /** The shapes of the keys that no layer's text names; in format 1, of all keys. */
  readonly shape: string;
  readonly layerTexts?: readonly LayerText[];
  /** The layers name their keys, but hold no values. */
  readonly embed?: false;
  /** Format 1: the values that the environments share; absent with `"embed": false`. */
  readonly shared?: string;
  /** Format 1: the layers. */
  readonly layers?: string;
  readonly rules?: Readonly<Record<string, RuleCheck>>;
  readonly placeholders?: ResolvePlaceholders;
  readonly listMerging?: ListMerging;
  readonly aliases?: Aliases;
  readonly nodeConfig?: LayoutHooks;
  /** Never set: it carries the types. */
  readonly types?: T;
}
