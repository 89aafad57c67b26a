import { closest } from "../data/spelling.js";
import type { Definition, EnvironmentDefinition } from "../definition.js";
import { configError, warning, type Issue } from "../issue.js";
import type { Variables } from "../source.js";

/** Stands in under `deferMissing`, when none is selected. Every read of its config throws. */
export const NO_ENVIRONMENT: EnvironmentDefinition = { name: "", entries: [], layers: [] };

/** The parts of a definition that selecting reads. */
interface Choices extends Pick<Definition, "envVar" | "environments"> {
  readonly only?: string | undefined;
  readonly defaultEnvironment?: string | undefined;
}

/** The environment's name, if the app, its variables or `--only` give one. */
export function namedEnvironment(
  { envVar, only }: Choices,
  chosen: string | undefined,
  env: Variables,
): string | undefined {
  return chosen ?? ((env[envVar] as string | undefined) || only);
}

/**
 * The environment that is chosen, or that the variables name. With neither, a laptop gets dev and a
 * test run gets test, but a deployed process gets an error: production must never fall back to dev.
 */
export function selectEnvironment(
  definition: Choices,
  chosen: string | undefined,
  env: Variables,
  remedy = `Set ${definition.envVar} to`,
): EnvironmentDefinition {
  const { environments, envVar, defaultEnvironment } = definition;
  const find = (name: unknown): EnvironmentDefinition | undefined =>
    environments.find((environment) => environment.name === name);
  const name = namedEnvironment(definition, chosen, env);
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

const LOOPBACK = /^((.+\.)?localhost|127(\.\d+){3}|\[::1\])$/;

/**
 * For a load in which nothing names an environment. A page has no variables that could tell
 * production from a laptop, so its address decides: the default serves a loopback one, with a
 * warning, and any other is an error.
 */
export function assumeEnvironment(
  definition: Definition,
  env: Variables,
  warn: (issue: Issue) => void,
): EnvironmentDefinition {
  const page = globalThis as { location?: { hostname: string } };
  // A page's worker has `importScripts` in place of `document`. A test runner's page is a stand-in.
  const isPage = ("document" in page || "importScripts" in page) && env["NODE_ENV"] !== "test";
  const { environments } = definition;
  if (!isPage || !page.location || environments.length < 2)
    return selectEnvironment(definition, undefined, env);
  const remedy = "Add confold's plugin, generate with --only, or pass load({ environment }) as";
  const hint = `${remedy} one of: ${environments.map(({ name }) => name).join(", ")}.`;
  const message = "Nothing selects an environment in this page";
  if (!LOOPBACK.test(page.location.hostname))
    throw configError("unknown-environment", `${message}.`, { hint });
  const environment = selectEnvironment(definition, undefined, env, remedy);
  const outcome = `It gets ${environment.name} here, and fails once deployed.`;
  warn(warning("assumed-environment", `${message}. ${outcome}`, { hint }));
  return environment;
}
