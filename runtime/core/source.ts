// The contract for a source: anything that adds layers to a load.
import type { Path } from "./data/path.js";
import type { Definition, ListMerging, ResolvePlaceholders } from "./definition.js";
import type { Issue, Place } from "./issue.js";
import type { Shape } from "./shape.js";

export type Variables = Readonly<Record<string, unknown>>;

/** One file's or source's values. */
export interface Layer {
  values: unknown;
  /** The key that `values` is for; the whole config by default. */
  path?: Path | undefined;
  /** Shown as the origin; the source's name by default. */
  source?: string | undefined;
  file?: string | undefined;
  /** Shown in `config.layers`; the file or source by default. */
  name?: string | undefined;
  /** The line of a key, and the `path` of its file on disk. */
  locate?: ((path: Path) => Place | undefined) | undefined;
  /** Its text has no types, as in a variable: `null` and `80` may mean more than text. */
  untyped?: boolean | undefined;
  secret?: boolean | undefined;
  /** Inherited keys to remove first. */
  unset?: readonly Path[] | undefined;
  /** Set by readers of config files, whose values may hold placeholders. */
  placeholders?: ResolvePlaceholders | undefined;
  /** Set by the same readers, since a file may hold a `${ref:…}` that the build has not seen. */
  merging?: ListMerging | undefined;
  /** The file's `@template` items, each as a layer at the path that it had. */
  templates?: readonly Layer[] | undefined;
}

export interface SourceContext {
  /** Empty before it is selected: for a source of variables, and for `selectEnvironment`. */
  readonly environment: string;
  /** The variables, with those of `dotenv()` below the real ones. */
  readonly env: Variables;
  readonly definition: Definition;
  /** Every source of this load. A standalone file of the first release does not tell them. */
  readonly sources?: readonly Source[] | undefined;
  /** The keys, with their types and docs. */
  shape(): Shape;
  /** The keys that a variable of this name would set. */
  pathsOf(variable: string): Path[];
  warn(issue: Issue): void;
}

/** A table of values, several layers, or nothing. */
export type SourceResult = Readonly<Record<string, unknown>> | readonly Layer[] | undefined;

/** Gives the secret that `${secret:name}` names, or undefined if it has none. */
export type ReadSecret = (name: string) => string | undefined | PromiseLike<string | undefined>;

export type StopWatching = () => void | PromiseLike<void>;

export interface Source {
  readonly name: string;
  /** Masks all that it gives. */
  readonly secret?: boolean | undefined;
  /**
   * Its place in the order, lowest first: `chain` replaces the embedded values, `values` is the
   * default, `variables` gives variable names and their text, and `flags` wins over variables.
   */
  readonly kind?: "chain" | "values" | "variables" | "flags" | undefined;
  read(context: SourceContext): SourceResult | PromiseLike<SourceResult>;
  /**
   * Names the environment when neither an option nor a variable does. Only the first `chain` source
   * that has this function is asked.
   */
  readonly selectEnvironment?:
    ((context: SourceContext) => string | undefined | PromiseLike<string | undefined>) | undefined;
  /** Calls `notify()` when `read` may give something new, and `notify(error)` on trouble. */
  watch?(notify: (error?: unknown) => void): StopWatching | PromiseLike<StopWatching>;
  /** True while its store cannot be read, for metrics. It is asked after each load and `notify`. */
  isDown?(): boolean;
  /** Serves `${secret:name}`. */
  readonly readSecret?: ReadSecret | undefined;
}
