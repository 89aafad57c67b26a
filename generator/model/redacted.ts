// The one view of a config folder that emitters and tools get. Whatever they print of it holds no
// secret, so none of them can leak one by forgetting to mask.
import {
  equal,
  hasSecretDefault,
  holdsTemplate,
  isContainer,
  isDate,
  isSecret,
  isSecretValue,
  isTemplate,
  mapChildren,
  mask,
  maskText,
  printTemplate,
  selectEnvironment,
  targetOf,
  valueAt,
  type Alias,
  type Definition,
  type Load,
  type Path,
  type PathPattern,
  type Table,
  type Variables,
} from "../../runtime/core/internal.js";
import { LoadParameters } from "../../runtime/node-config/parameters.js";
import { toEnvironmentDefinition, type Environment } from "../check/check.js";
import { isNodeConfig, type Settings } from "../discover/settings.js";
import { hasTag, keysBelow, mapKeys, samplePath } from "../keys/key.js";
import { toDefinition } from "./definition.js";
import { fallbacksOf, type Model } from "./model.js";
import { portableLayer } from "./package-paths.js";
import { layerName, redactKey, type LayerName, type RedactedKey } from "./redacted-key.js";
import { placeholderVariables, VariableNames } from "./variable-names.js";

export interface RedactedEnvironment extends Pick<
  Environment,
  "name" | "local" | "entries" | "needs" | "optionalTables"
> {
  /** Lowest first. */
  layers: LayerName[];
}

export class RedactedModel {
  /** The absolute path of the config folder. */
  readonly dir: string;
  readonly settings: Settings;
  readonly aliases: Alias[];
  /** The files that were read, each after those it imports. */
  readonly files: string[];
  readonly environments: RedactedEnvironment[];
  /** The names of all environments, if `environments` lacks those that read a locked file. */
  readonly environmentNames: string[] | undefined;
  readonly #model: Model;
  #root: RedactedKey | undefined;
  #variables: VariableNames | undefined;

  constructor(model: Model) {
    this.#model = model;
    this.dir = model.dir;
    this.settings = model.settings;
    this.aliases = model.aliases;
    this.environmentNames = model.environmentNames;
    this.files = model.documents.map(({ file }) => file);
    this.environments = model.environments.map(
      ({ name, local, entries, needs, optionalTables, layers }) => {
        return { name, local, entries, needs, optionalTables, layers: layers.map(layerName) };
      },
    );
  }

  /**
   * The real values, for code that embeds or compares them. ESLint lists the files that may ask.
   */
  get unredacted(): Model {
    return this.#model;
  }

  /**
   * The tree of keys. It is built at first use, since `check` and an editor's diagnostics need
   * none.
   */
  get root(): RedactedKey {
    const { root, secrets } = this.#model;
    this.#root ??= mapKeys(root, (key) => redactKey(key, secrets)) as RedactedKey;
    return this.#root;
  }

  /**
   * A definition with the types and rules, but no values: enough to edit a
   * file. It is for running checks, not for printing: its rules are whole, even a secret's `@enum`.
   */
  definitionWithoutValues(): Definition {
    return toDefinition(this.#model, { embed: false });
  }

  /**
   * The environment that is named, or else the one that `load` would select from `variables`.
   * `remedy` starts the hint of the error for none.
   */
  chooseEnvironment(
    name: string | undefined,
    variables: Variables = {},
    remedy = `Pass --env, or set ${this.settings.envVar} to`,
  ): RedactedEnvironment {
    const choices = {
      envVar: this.settings.envVar,
      environments: this.#model.environments.map(toEnvironmentDefinition),
      ...fallbacksOf(this, undefined),
    };
    if (isNodeConfig(this.settings)) {
      const { environment } = new LoadParameters(choices, { env: variables, environment: name });
      const named = (wanted: string): RedactedEnvironment | undefined =>
        this.environments.find((other) => other.name === wanted);
      // Any name will do in this layout. One with no file is a deploy on the defaults.
      const standIn = named("production") ?? this.environments[0];
      return named(environment) ?? { ...(standIn as RedactedEnvironment), name: environment };
    }
    const chosen = selectEnvironment(choices, name, variables, remedy);
    return this.environments.find((other) => other.name === chosen.name) as RedactedEnvironment;
  }

  /** The files that an import leads to, given the importing file and the import as it is written. */
  importedFiles(importer: string, text: string): string[] {
    const document = this.#model.documents.find(({ file }) => file === importer);
    const imports = document?.imports?.filter(({ written, isGlob }) => written === text && !isGlob);
    return [...new Set(imports?.map(({ file }) => file))];
  }

  /** What a file that is committed calls a layer: a package's goes by its package path. */
  portableName(layer: LayerName): string {
    return portableLayer(this.#model, layer).name;
  }

  hasPublicKeys(): boolean {
    return [...keysBelow(this.#model.root)].some((key) => hasTag(key, "public"));
  }

  isSecret(pattern: PathPattern): boolean {
    return isSecret(this.#model.secrets, samplePath(pattern));
  }

  /** The variables that set the value at `at`: the key's own, and then those from `@env`. */
  variables(at: Path): string[] {
    this.#variables ??= new VariableNames(this.#model);
    return this.#variables.of(at);
  }

  /** The variables that placeholders name, each with the keys that it serves. */
  placeholderVariables(): Map<string, Set<string>> {
    const { environments, layers } = this.#model;
    const templates = layers.flatMap(({ typedTemplates }) => typedTemplates);
    return placeholderVariables([...environments, ...templates].map(({ values }) => values));
  }

  /** The masked value in each environment. */
  values(at: Path): [environment: string, value: unknown][] {
    const { environments, secrets } = this.#model;
    const maskedIn = ({ values }: Load): unknown => mask(secrets, valueAt(values, at), at);
    return environments.map(({ name, load }) => [name, maskedIn(load)]);
  }

  /** The value that all environments share, unless it is secret or waits for a placeholder. */
  commonValue(at: Path): unknown {
    const { environments, secrets } = this.#model;
    const [first, ...others] = environments.map(({ load }) => valueAt(load.values, at));
    const isPlain = !holdsTemplate(first) && equal(mask(secrets, first, at), first);
    return isPlain && others.every((other) => equal(other, first)) ? first : undefined;
  }

  /**
   * A value for an example file, with its secrets left empty. It comes from the first environment
   * that has one, and local environments are tried first.
   */
  sampleValue(at: Path): unknown {
    const { environments } = this.#model;
    const localFirst = environments.toSorted((a, b) => Number(b.local) - Number(a.local));
    // The keys of a copy have values only once it is made.
    const values = localFirst.map(({ values: merged, load }) => {
      const isInCopy = at.some((_, depth) => targetOf(valueAt(merged, at.slice(0, depth))));
      return valueAt(isInCopy ? load.values : merged, at);
    });
    return this.#asWritten(values.find((value) => value !== undefined) ?? null, at);
  }

  /** A value as a file would write it, with its secrets left empty. */
  #asWritten(value: unknown, at: Path): unknown {
    if (isContainer(value))
      return mapChildren(value, (child, step) => this.#asWritten(child, [...at, step]));
    if (isSecretValue(this.#model.secrets, value, at)) return "";
    if (isTemplate(value)) return hasSecretDefault(value.text) ? "" : maskText(value.text);
    if (typeof value !== "string") return isDate(value) ? value.toISOString() : value;
    // `printTemplate` escapes a literal `${`, which the file would take for a placeholder.
    return maskText(this.settings.interpolate ? printTemplate([value]) : value);
  }
}

/** What a generated file must hold in order to load and to keep its types, secrets included. */
export interface Embedded {
  definition(): Definition;
  /** The first environment's values with their placeholders filled in, for a plain output. */
  values: Table;
  /**
   * The choices that `@enum` narrows each key's type to. A redacted key lacks them if it is masked,
   * even just for a name such as `tokenType`. The generated type still needs them: programs rely
   * on it, and the definition holds the same choices anyway.
   */
  enumTypes: ReadonlyMap<RedactedKey, unknown[] | undefined>;
}

/**
 * The one way for an emitter to get real values. `only` is the environment that needs no selecting.
 */
export function toEmbedded(model: RedactedModel, only?: string): Embedded {
  const { unredacted } = model;
  // The two trees have the same keys in the same order.
  const choices = Array.from(keysBelow(unredacted.root), (key) => key.choices);
  const enumTypes = new Map([...keysBelow(model.root)].map((key, index) => [key, choices[index]]));
  const values = unredacted.environments[0]?.load.values ?? {};
  return { definition: () => toDefinition(unredacted, { only }), values, enumTypes };
}
