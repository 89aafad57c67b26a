import type { Alias, Definition, Secrets } from "../../runtime/core/internal.js";
import type { Environment } from "../check/check.js";
import type { TypedLayer } from "../check/convert-layers.js";
import type { ReadDocument } from "../discover/folder.js";
import { isCommonEnvironmentName } from "../discover/names.js";
import type { Settings } from "../discover/settings.js";
import type { Key } from "../keys/key.js";

/**
 * All that is known of a config folder, secrets included. Emitters and tools get a `RedactedModel`.
 */
export interface Model {
  /** The absolute path of the config folder. */
  dir: string;
  settings: Settings;
  /** The files that were read, each after those it imports. */
  documents: ReadDocument[];
  /** The layers that some environment uses, in the order of `documents`. */
  layers: TypedLayer[];
  environments: Environment[];
  /** The names of all environments, if `environments` lacks those that read a locked file. */
  environmentNames?: string[] | undefined;
  root: Key;
  aliases: Alias[];
  /** What is secret in one environment is masked in all, since they may share the value. */
  secrets: Secrets;
  /** The parts of the definition that need no encoding. `toDefinition` gives one that loads. */
  baseDefinition: Definition;
}

export function namesOf(named: readonly { name: string }[]): string[] {
  return named.map(({ name }) => name);
}

/** The members of the `Environment` type. An app's code may name one whose file is locked. */
export function allEnvironmentNames({ environmentNames, environments }: Model): string[] {
  return environmentNames ?? namesOf(environments);
}

export function environmentNamed({ environments }: Model, name: string): Environment | undefined {
  return environments.find((environment) => environment.name === name);
}

/**
 * What a load falls back on when nothing selects an environment. `only` needs no selecting at all:
 * it is the one that `--only` names (`built`), or a folder's single environment if it is not named
 * like dev or prod.
 */
export function fallbacksOf(
  {
    environments,
    environmentNames,
    settings,
  }: Pick<Model, "environmentNames" | "settings"> & { environments: readonly { name: string }[] },
  built: string | undefined,
): { only: string | undefined; defaultEnvironment: string | undefined } {
  const names = namesOf(environments);
  const single =
    (environmentNames ?? names).length === 1
      ? names.find((name) => !isCommonEnvironmentName(name))
      : undefined;
  const defaultEnvironment =
    names.find((name) => name === settings.defaultEnvironment) ??
    names.find((name) => /^dev$/i.test(name)) ??
    names.find((name) => /^development$/i.test(name));
  return { only: built ?? single, defaultEnvironment };
}
