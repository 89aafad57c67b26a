import { closest } from "../data/spelling.js";
import type { Definition, EnvironmentDefinition } from "../definition.js";
import { configError } from "../issue.js";
import type { Variables } from "../source.js";

/**
 * The environment that is chosen, or that the variables name. With neither, a laptop gets dev and a
 * test run gets test, but a deployed process gets an error: production must never fall back to dev.
 */
export function selectEnvironment(
  { environments, envVar, only, defaultEnvironment }: Definition,
  chosen: string | undefined,
  env: Variables,
  remedy = `Set ${envVar} to`,
): EnvironmentDefinition {
  const find = (name: unknown): EnvironmentDefinition | undefined =>
    environments.find((environment) => environment.name === name);
  const name = chosen ?? ((env[envVar] as string | undefined) || only);
  const nodeEnv = env["NODE_ENV"] as string;
  const implied = find(nodeEnv);
  const isDeployed =
    nodeEnv === "production" || (implied ? !implied.local : /^(prod|stag)/i.test(nodeEnv));
  const fallback = nodeEnv === "test" && implied ? implied : find(defaultEnvironment);
  const environment = name === undefined ? !isDeployed && fallback : find(name);
  if (environment) return environment;

  const names = environments.map((each) => each.name);
  const suggestion = name && closest(name, names);
  const message =
    name === undefined
      ? `${envVar} is not set${isDeployed ? `, and NODE_ENV is ${nodeEnv}` : ""}.`
      : `There is no environment ${JSON.stringify(name)}.${suggestion ? ` Did you mean ${suggestion}?` : ""}`;
  const hint = `${remedy} one of: ${names.join(", ")}.`;
  throw configError("unknown-environment", message, { hint, suggestion });
}
