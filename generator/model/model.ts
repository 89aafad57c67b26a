import path from "node:path";
import type { Alias, Definition, Secrets } from "../../runtime/core/internal.js";
import type { BuiltLayer } from "../check/convert-layers.js";
import type { Environment } from "../check/environments.js";
import type { ReadDocument } from "../discover/folder.js";
import { isUsualName } from "../discover/names.js";
import type { Settings } from "../discover/settings.js";
import type { Key } from "../keys/key.js";

/** All that is known of a config folder. Every emitter and tool works from it. */
export interface Model {
  /** Absolute. */
  dir: string;
  settings: Settings;
  /** The files that were read, each after those it imports. */
  documents: ReadDocument[];
  layers: BuiltLayer[];
  environments: Environment[];
  root: Key;
  aliases: Alias[];
  /** The parts of the definition that need no encoding. `toDefinition` gives one that loads. */
  draft: Definition;
}

/** What is secret in one environment is masked in all, since they may share the value. */
export function secretsOf({ root, environments }: Model): Secrets {
  const secretPaths = new Set(environments.flatMap(({ load }) => [...load.secretPaths]));
  return { shape: () => root.shape, secretPaths };
}

/** The generated file: `out` from the working directory, or else the setting from the config folder. */
export function outputOf({ dir, settings }: Model, out: string | undefined): string {
  return out === undefined ? path.resolve(dir, settings.out) : path.resolve(out);
}

/** What a load falls back on when nothing selects an environment. `built` is the one that `--only` names. */
export function fallbacksOf(
  { environments, settings }: Model,
  built: string | undefined,
): { only: string | undefined; defaultEnvironment: string | undefined } {
  const names = environments.map(({ name }) => name);
  return {
    only: built ?? (names.length === 1 ? names.find((name) => !isUsualName(name)) : undefined),
    defaultEnvironment:
      names.find((name) => name === settings.defaultEnvironment) ??
      names.find((name) => /^dev$/i.test(name)) ??
      names.find((name) => /^development$/i.test(name)),
  };
}
