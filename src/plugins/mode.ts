// Which environment a bundler's mode stands for.

import { fallbacksOf, namesOf } from "../../generator/model/model.js";
import type { RedactedModel } from "../../generator/model/redacted.js";
import { configError } from "../../runtime/core/internal.js";

const SYNONYMS = [
  ["development", "dev"],
  ["production", "prod"],
  ["staging", "stage"],
  ["test", "testing"],
];

function environmentOfMode(model: RedactedModel, mode: string): string | undefined {
  const names = namesOf(model.environments);
  const lower = mode.toLowerCase();
  const meanings = [lower, ...(SYNONYMS.find((group) => group.includes(lower)) ?? [])];
  const [named] = meanings.flatMap((word) => names.filter((name) => name.toLowerCase() === word));
  const { only, defaultEnvironment } = fallbacksOf(model, undefined);
  // The setting says what a laptop gets, which is what this mode asks for.
  if (lower === "development") return defaultEnvironment ?? only;
  // Any other mode may be deployed, and so must never fall back to dev.
  return named ?? only ?? (lower === "test" ? defaultEnvironment : undefined);
}

/** The environment that `chosen` names, else the variable, else the mode. It throws if there is none. */
export function environmentFor(model: RedactedModel, mode: string, chosen?: string): string {
  const { envVar } = model.settings;
  const name = chosen ?? (process.env[envVar] || environmentOfMode(model, mode));
  const remedy = chosen === undefined ? `Set ${envVar} to` : "Give the plugin's environment as";
  if (name !== undefined) return model.chooseEnvironment(name, {}, remedy).name;
  const hint = `${remedy} one of: ${namesOf(model.environments).join(", ")}.`;
  throw configError("unknown-environment", `No environment is named like the mode ${mode}.`, {
    hint,
  });
}
