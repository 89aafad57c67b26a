// The types that apps see: a load's options, and the config that it returns.

import type { Types } from "./definition.js";
import type { Issue } from "./issue.js";
import type { ReadSecret, Source } from "./source.js";

/** The constant of a table, such as `keys.server`. It stands for the table's path. */
export interface TableKey<P extends string = string> {
  readonly [Symbol.toPrimitive]: () => P;
}

/** A path as a literal or a constant. */
export type Key<P> = P | TableKey<P & string>;

type DeepPartial<V> = V extends readonly unknown[] | Date
  ? V
  : V extends object
    ? { readonly [K in keyof V]?: DeepPartial<V[K]> | undefined }
    : V;

/** Nested values, or values by path. */
export type Overrides<T extends Types> = DeepPartial<T["values"]> | DeepPartial<T["paths"]>;

type Unit =
  | "ms"
  | "s"
  | "m"
  | "h"
  | "d"
  | "w"
  | "b"
  | "B"
  | `${"k" | "K" | "M" | "G" | "T" | "P"}${"B" | "iB"}`;

type WithText<V> = V extends Date
  ? V | `${number}${"-" | "/" | "."}${string}`
  : V extends object
    ? { readonly [K in keyof V]: WithText<V[K]> }
    : V | (number extends V ? `${number}${Unit}${string}` : never);

/**
 * Overrides in which a duration, a size or a date may be text, as in a file: `"1m"`. The types do
 * not tell a duration from another number, so only the load can refuse `{ port: "1m" }`.
 */
type TextOverrides<T extends Types> =
  DeepPartial<WithText<T["values"]>> | DeepPartial<WithText<T["paths"]>>;

/** A load's options, with such overrides. */
export interface TextLoadOptions<T extends Types> extends Omit<LoadOptions<T>, "overrides"> {
  overrides?: TextOverrides<T> | undefined;
}

/** A deep copy that a transform may change. */
export type Draft<V> = V extends Date ? V : { -readonly [K in keyof V]: Draft<V[K]> };

/** What `copy` gives: the same data with nothing readonly, as a type that fits an index signature. */
export type Mutable<V> = V extends Date
  ? V
  : V extends object
    ? { -readonly [K in keyof V]: Mutable<V[K]> }
    : V;

interface StandardIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

export type StandardResult<Output> =
  | { readonly value: Output; readonly issues?: undefined }
  | { readonly issues: readonly StandardIssue[] };

/** A schema of zod, valibot, ArkType or any other library that follows standardschema.dev. */
export interface StandardSchema<Output = unknown> {
  readonly "~standard": {
    readonly validate: (value: unknown) => StandardResult<Output> | Promise<StandardResult<Output>>;
  };
}

/** A function of the values, a schema, or several of them to run in order. */
export type Hooks<V> = Hook<V> | readonly Hook<V>[];
export type Hook<V> = ((values: V) => unknown) | StandardSchema;

export type SecretStore =
  ReadSecret | Pick<Source, "readSecret"> | Readonly<Record<string, string | undefined>>;

/** Where a value came from. A secret value is masked. */
export interface Origin {
  value: unknown;
  /** `file`, `env:NAME`, `flag:--name`, `override`, `transform`, a source's name, or `unset`. */
  source: string;
  file?: string;
  /** The absolute path of the file, if a source read it from disk. */
  path?: string;
  line?: number;
}

export interface Explanation extends Origin {
  /** What earlier layers gave, the most recent first. */
  overridden: Origin[];
}

export interface LoadReport {
  outcome: "ok" | "error";
  /** In milliseconds. */
  duration: number;
  /** Undefined if none could be selected. */
  environment: string | undefined;
  issues: readonly Issue[];
  /** Worked out when first read. Empty after an error. */
  readonly origins: readonly (Origin & { key: string })[];
}

export interface LoadOptions<T extends Types = Types> {
  /** Wins over the `APP_ENV` variable. */
  environment?: T["environment"] | undefined;
  /** The variables; `process.env` by default. */
  env?: object | undefined;
  /** Lets an empty variable set its key, instead of counting as unset. */
  allowEmptyEnv?: boolean | undefined;
  sources?: readonly Source[] | undefined;
  /** Win over every other layer. */
  overrides?: Overrides<T> | undefined;
  /** Returns new values, or changes the copy that it is given. Runs before the rules. */
  transform?: Hooks<Draft<T["values"]>> | undefined;
  /** Refuses by throwing, or by returning `false`, an error, a message or a list of messages. */
  validate?: Hooks<T["values"]> | undefined;
  /** Serves `${secret:name}`; the first store that has the name wins. */
  secrets?: SecretStore | readonly SecretStore[] | undefined;
  /** Turns warnings into errors, but for those that came after the first release. */
  strict?: boolean | undefined;
  /** Turns every warning into an error. */
  pedantic?: boolean | undefined;
  /**
   * For builds and scripts: a value that a deploy must supply throws when it is read, and not at
   * load. The variable `CONFOLD_DEFER_MISSING=1` does the same.
   */
  deferMissing?: boolean | undefined;
  /** `console.warn` by default. */
  onWarning?: ((warning: Issue) => void) | undefined;
  onLoad?: ((report: LoadReport) => void) | undefined;
}

interface ScalarConversions {
  string: string;
  number: number;
  int: number;
  bigint: bigint;
  boolean: boolean;
  duration: number;
  bytes: number;
  date: Date;
}

type Conversions = ScalarConversions & {
  [Name in keyof ScalarConversions as `${Name}[]`]: ScalarConversions[Name][];
};

/** A path without the table that it starts with: `b.c` for `a.b.c` below `a`. */
type Below<Path, Table extends string> = Path extends `${Table}.${infer Rest}`
  ? Rest
  : Path extends `${Table}[${infer Rest}`
    ? `[${Rest}`
    : never;

type TableOf<V> = Exclude<V & object, readonly unknown[] | Date>;

/** The types of the view that `sub` gives. A declaration file must be able to name them. */
export interface SubTypes<T extends Types, P extends keyof T["paths"] & string> {
  values: TableOf<T["paths"][P]>;
  paths: {
    [
      Path in Extract<keyof T["paths"], `${P}${"." | "["}${string}`> as Below<Path, P>
    ]: T["paths"][Path];
  };
  environment: T["environment"];
}

/** What `sub` returns: a config if the key may hold a table, and undefined if it may not. */
type SubConfig<T extends Types, P extends keyof T["paths"] & string> =
  | ([TableOf<T["paths"][P]>] extends [never] ? never : LoadedConfig<SubTypes<T, P>>)
  | ([T["paths"][P]] extends [TableOf<T["paths"][P]>] ? never : undefined);

/** One environment's checked, immutable values. Its methods need no `this`. */
export interface LoadedConfig<T extends Types = Types> {
  readonly environment: T["environment"];
  /** Plain, deeply frozen data. Logging it masks secrets; `JSON.stringify` does not. */
  readonly values: T["values"];
  /** What was merged, lowest first. */
  readonly layers: readonly string[];
  readonly warnings: readonly Issue[];
  get<P extends keyof T["paths"]>(this: void, key: Key<P>): T["paths"][P];
  /** A deep copy that may be changed, for a library that changes or annotates its options. */
  copy(this: void): Mutable<T["values"]>;
  copy<P extends keyof T["paths"]>(this: void, key: Key<P>): Mutable<T["paths"][P]>;
  /** For a path known only at run time: exact case first, then any case. */
  lookup(this: void, path: Key<string>): unknown;
  has(this: void, path: Key<string>): boolean;
  /** The path of every value, or of those below `prefix`. */
  paths(this: void, prefix?: Key<string>): string[];
  /** The value, converted by a type's name, a schema or a function. By a name, an absent one stays so. */
  as<P extends keyof T["paths"], Name extends keyof Conversions>(
    this: void,
    key: Key<P>,
    type: Name,
  ): Conversions[Name] | Extract<T["paths"][P], undefined>;
  as<Name extends keyof Conversions>(
    this: void,
    key: Key<keyof T["paths"]>,
    type: Name,
  ): Conversions[Name];
  as<P extends keyof T["paths"], Output>(
    this: void,
    key: Key<P>,
    convert: StandardSchema<Output> | ((value: T["paths"][P]) => Output),
  ): Output;
  /** A view of one table; undefined if the key is absent, or holds no table. */
  sub<P extends keyof T["paths"] & string>(this: void, key: TableKey<P>): SubConfig<T, P>;
  // Two overloads, since with one union the package's type and a standalone file's copy differ.
  sub<P extends keyof T["paths"] & string>(this: void, key: Key<P>): SubConfig<T, P>;
  /** A new config, checked in full. Sources are not read again. */
  with(this: void, overrides: TextOverrides<T>): LoadedConfig<T>;
  // `Parameters` gives the last overload, which programs rely on.
  with(this: void, overrides: Overrides<T>): LoadedConfig<T>;
  explain(this: void, path: Key<string>): Explanation;
  /** Plain data with secrets masked. */
  dump(this: void): Record<string, unknown>;
}
