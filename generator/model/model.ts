import type { Alias, Definition, Secrets } from "../../runtime/core/internal.js";
import type { BuiltLayer } from "../check/convert-layers.js";
import type { Environment } from "../check/environments.js";
import type { ReadDocument } from "../discover/folder.js";
import { isUsualName } from "../discover/names.js";
import type { Settings } from "../discover/settings.js";
import type { Key } from "../keys/key.js";

/** All that is known of a config folder, secrets included. Emitters and tools get a `RedactedModel`. */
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
  /** What is secret in one environment is masked in all, since they may share the value. */
  secrets: Secrets;
  /** The parts of the definition that need no encoding. `toDefinition` gives one that loads. */
  draft: Definition;
}

/** What a load falls back on when nothing selects an environment. `built` is the one that `--only` names. */
export function fallbacksOf(
  { environments, settings }: { environments: readonly { name: string }[]; settings: Settings },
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
