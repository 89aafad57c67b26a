import type { LoadOptions } from "../api.js";
import type { Path } from "../data/path.js";
import type { Table } from "../data/table.js";
import type { Definition, EnvironmentDefinition, ListMerging } from "../definition.js";
import type { Issue, Place } from "../issue.js";
import type { Shape } from "../shape.js";
import type { Layer, Variables } from "../source.js";

/** A layer whose values are converted and start at the root. */
export interface ConvertedLayer extends Layer {
  values: Table;
  source: string;
}

/** An environment's merged values, as the build checked them. */
export interface Prebuilt {
  values: Table;
  /** Top-level keys that the build may not have settled: placeholders and required values. */
  pending: readonly string[];
}

/** A value that is not there, with the errors that say why. An empty path stands for all values. */
export interface MissingValue {
  path: Path;
  issues: readonly Issue[];
}

/** A value that a layer gives a key, and where it does. */
export type Setter = [value: unknown, place: Place];

/** One environment on its way from layers to checked values, at build time or at load. */
export interface Load {
  readonly definition: Definition;
  readonly options: LoadOptions;
  readonly environment: EnvironmentDefinition;
  /** Only the variables that count as set. */
  readonly env: Variables;
  /** The variables that a secret source gave. */
  readonly secretEnv?: Variables;
  readonly shape: () => Shape;
  /** Gives the values that the load starts from; undefined when a source gives the chain. */
  readonly prebuilt?: (() => Prebuilt) | undefined;
  /** The layers behind the prebuilt values. */
  readonly embedded: (() => ConvertedLayer[]) | undefined;
  /** The layers merged on top of the prebuilt values. */
  readonly layers: ConvertedLayer[];
  readonly issues: Issue[];
  /** Top-level keys that have yet to be checked. */
  readonly unchecked: Set<string>;
  /** Paths, as `path.join()`, that are secret by where their value came from. */
  readonly secretPaths: Set<string>;
  /** What stores gave for `${secret:name}`, kept so that `with` need not ask again. */
  readonly fetchedSecrets: Map<string, string | undefined>;
  /** What throws when it is read. Only a load with `deferMissing` has the list. */
  readonly missing?: MissingValue[] | undefined;
  /** Under `deferMissing`: each `${key:…}` that was followed, after those in its target. */
  readonly references?: [path: Path, target: Path][] | undefined;
  /** A layer's way of merging, which from that layer on replaces the definition's. */
  merging?: ListMerging | undefined;
  /** Corrects the origins of values that stand in no layer at their path, such as a table's copy. */
  trace?: (path: Path, inLayers: (path: Path) => Setter[]) => Setter[];
  values: Table;
}

export type LoadInputs = Pick<
  Load,
  | "definition"
  | "options"
  | "environment"
  | "env"
  | "secretEnv"
  | "shape"
  | "prebuilt"
  | "embedded"
  | "missing"
>;
