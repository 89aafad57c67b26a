import { closest } from "../data/spelling.js";
import type { Definition, EnvironmentDefinition } from "../definition.js";
import { configError } from "../issue.js";
import type { Variables } from "../source.js";

/** Production never falls back to dev, nor a laptop to production. */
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
