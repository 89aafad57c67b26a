import type { Environment } from "../../generator/check/environments.js";
import { toDefinition } from "../../generator/model/definition.js";
import type { Model } from "../../generator/model/model.js";
import {
  applyVariables,
  placeholders,
  runSync,
  selectEnvironment,
  stackLayer,
  startLoad,
  throwErrors,
  type Load,
} from "../../runtime/core/internal.js";

type Env = Record<string, string | undefined>;

/** The environment that is named, or else the one that `load` would select. */
export function chooseEnvironment(
  model: Model,
  name: string | undefined,
  env: Env,
  remedy = `Pass --env, or set ${model.settings.envVar} to`,
): Environment {
  const chosen = selectEnvironment(toDefinition(model, { embed: false }), name, env, remedy);
  return model.environments.find((environment) => environment.name === chosen.name) as Environment;
}

/**
 * The environment with the present variables on top. Unlike a real load it runs no rules and leaves
 * a placeholder that has no value, so that prod can be looked at from a laptop.
 */
export function preview({ load: built }: Environment, variables: Env): Load {
  const env = Object.fromEntries(Object.entries(variables).filter(([, value]) => value));
  const load = startLoad({ ...built, env });
  for (const layer of built.layers) stackLayer(load, layer);
  applyVariables(load, env);
  runSync(placeholders(load));
  throwErrors(load.issues.filter(({ code }) => code !== "unresolved-placeholder"));
  return load;
}
