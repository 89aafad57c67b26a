// A whole load: select the environment, merge every layer in order, and finish.
import type { LoadedConfig, LoadOptions, LoadReport } from "../api.js";
import { formatPath, leaves } from "../data/path.js";
import { closest } from "../data/spelling.js";
import { isList } from "../data/table.js";
import { FORMAT, type Definition, type EnvironmentDefinition, type Types } from "../definition.js";
import type { Reader } from "../embedded/contents.js";
import { configError, ConfigError, didYouMean, raise, type Issue } from "../issue.js";
import type { Source, SourceContext, Variables } from "../source.js";
import { once, wait, type Steps } from "../steps.js";
import { createConfig } from "../view/config.js";
import { finish } from "./finish.js";
import { applyLayer, applyOverrides } from "./layers.js";
import { defersMissing } from "./missing.js";
import { explain } from "./origins.js";
import {
  assumeEnvironment,
  namedEnvironment,
  NO_ENVIRONMENT,
  selectEnvironment,
} from "./select.js";
import { readSources, type SourceLayer } from "./sources.js";
import { startLoad } from "./start.js";
import type { Load } from "./state.js";
import { applyVariables, matchVariables } from "./variables.js";

/** Reads and merges every layer, lowest first. `started` gets the load as soon as there is one. */
export function* gather(
  read: Reader,
  definition: Definition,
  options: LoadOptions,
  started: (load: Load) => void,
): Steps<Load> {
  if (definition.format > FORMAT) {
    const hint = "Upgrade confold, or generate again.";
    throw configError("unsupported-version", "A newer confold generated this config.", { hint });
  }
  checkOptions(options);
  const isSet = ([, value]: [string, unknown]): unknown =>
    value !== undefined && (value !== "" || options.allowEmptyEnv);
  const setOnly = (variables: unknown): Variables =>
    Object.fromEntries(Object.entries(variables ?? {}).filter(isSet));
  // A browser has no `process`.
  const { process } = globalThis as { process?: { env: object } };
  const realEnv = setOnly(options.env ?? process?.env);
  const ofKind = (kind: Source["kind"]): Source[] =>
    options.sources?.filter((source) => (source.kind ?? "values") === kind) ?? [];
  const contents = read(definition);
  const { shape } = contents;
  const warnings: Issue[] = [];
  let context: SourceContext = {
    environment: "",
    env: realEnv,
    definition,
    sources: options.sources,
    shape,
    pathsOf: () => [],
    warn: (issue) => warnings.push(issue),
  };

  // Sources of variables come first, since one may set the variable that selects the environment.
  const variableLayers = (yield* readSources(ofKind("variables"), context)).flat();
  const variablesOf = (layers: SourceLayer[]): Variables =>
    Object.assign({}, ...layers.map(({ values }) => setOnly(values))) as Variables;
  const env = { ...variablesOf(variableLayers), ...realEnv };
  const secretEnv = variablesOf(variableLayers.filter(({ secret }) => secret));
  const missing = defersMissing(options, env) ? [] : undefined;
  const chain = ofKind("chain");
  context = { ...context, env };
  const selector = chain.find((source) => source.selectEnvironment);
  const name =
    namedEnvironment(definition, options.environment, env) ??
    (yield* wait(selector?.selectEnvironment?.(context)));
  let environment: EnvironmentDefinition;
  try {
    environment =
      name === undefined
        ? assumeEnvironment(definition, env, (issue) => warnings.push(issue))
        : selectEnvironment(definition, name, env);
  } catch (thrown) {
    // A name that is wrong still fails the load.
    if (!missing || name !== undefined) throw thrown;
    const inputs = { definition, options, environment: NO_ENVIRONMENT, env, shape };
    const { issues } = thrown as ConfigError;
    return { ...startLoad({ ...inputs, embedded: undefined }), missing: [{ path: [], issues }] };
  }
  // `only` needs no selecting, even in production, which a folder may not have meant.
  const { onlyWarning } = definition;
  const isChosen = options.environment ?? env[definition.envVar];
  if (onlyWarning && !isChosen && /^(prod|stag)/i.test(env["NODE_ENV"] as string))
    warnings.push({ ...onlyWarning });
  if (!chain.length && !contents.hasValues) {
    const hint = "Pass sources: [files({ dir })], from confold/node.";
    throw configError("usage", "No values are embedded.", { hint });
  }
  const prebuilt = chain.length ? undefined : () => contents.prebuilt(environment);
  const embedded =
    prebuilt &&
    once(() => {
      const byName = new Map(contents.layers(environment).map((layer) => [layer.name, layer]));
      return environment.layers.flatMap((name) => byName.get(name) ?? []);
    });
  const inputs = { definition, options, environment, env, secretEnv, shape, missing };
  const load = startLoad({ ...inputs, prebuilt, embedded });
  started(load);
  const apply = (layers: SourceLayer[][]): void =>
    layers.flat().forEach((layer) => applyLayer(load, layer));

  const pathsOf: SourceContext["pathsOf"] = (variable) =>
    matchVariables(load, [variable]).map((match) => match.path);
  context = { ...context, environment: environment.name, pathsOf };
  apply(yield* readSources(chain, context));
  // The other sources and the flags are read together, but the variables go between them.
  const others = ofKind("values");
  const results = yield* readSources([...others, ...ofKind("flags")], context);
  apply(results.slice(0, others.length));
  for (const layer of variableLayers) applyVariables(load, setOnly(layer.values), layer);
  applyVariables(load, realEnv);
  apply(results.slice(others.length));
  if (options.overrides) applyOverrides(load, options.overrides);
  load.issues.push(...warnings);
  return load;
}

/** A whole load. It tells `onLoad` of the outcome, good or bad. */
export function* open<T extends Types>(
  read: Reader,
  definition: Definition<T>,
  given: LoadOptions<T> = {},
): Steps<LoadedConfig<T>> {
  const options = given as LoadOptions;
  const { onLoad } = options;
  const start = onLoad ? performance.now() : 0;
  let load: Load | undefined;
  const report = (outcome: LoadReport["outcome"], issues: readonly Issue[], done?: Load): void => {
    const origins = once(() =>
      leaves(done?.values).map(([path]) => ({
        key: formatPath(path),
        ...explain(done as Load, path),
      })),
    );
    onLoad?.({
      outcome,
      duration: performance.now() - start,
      environment: load?.environment.name || undefined,
      issues,
      get origins() {
        return origins();
      },
    });
  };
  try {
    load = yield* gather(read, definition, options, (started) => (load = started));
    if (load.environment !== NO_ENVIRONMENT) yield* finish(load);
  } catch (thrown) {
    report("error", thrown instanceof ConfigError ? thrown.issues : []);
    raise(thrown);
  }
  report("ok", load.issues, load);
  return createConfig(load, []) as unknown as LoadedConfig<T>;
}

/** The options whose misspelling would quietly change a load's outcome. */
const OPTIONS_THAT_MATTER = [
  "environment",
  "sources",
  "overrides",
  "validate",
  "secrets",
  "pedantic",
  "deferMissing",
];

/** JavaScript has no compiler to stop `load("prod")`, which would quietly load dev. */
function checkOptions(options: LoadOptions): void {
  const { env, sources = [] } = options;
  if ([typeof options, typeof env].includes("string"))
    throw configError("usage", "An environment is named with load({ environment }).");
  const isSource = (source: Partial<Source> | undefined): unknown => source?.read;
  if (!isList(sources) || !sources.every(isSource))
    throw configError("usage", "sources must be a list of sources, such as [files()].");
  for (const name of Object.keys(options)) {
    const meant = closest(name, OPTIONS_THAT_MATTER);
    if (meant && meant !== name)
      throw configError("usage", `${name} is not an option.`, didYouMean(meant));
  }
}
