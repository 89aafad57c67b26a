// `load` and `loadAsync`: select the environment, merge every layer in order, and finish.
import type { LoadedConfig, LoadOptions, LoadReport } from "../api.js";
import { formatPath, leaves } from "../data/path.js";
import { closest } from "../data/spelling.js";
import { isList } from "../data/table.js";
import { FORMAT, type Definition, type Types } from "../definition.js";
import { configError, ConfigError, didYouMean, type Issue } from "../issue.js";
import type { Source, SourceContext, Variables } from "../source.js";
import { once, runAsync, runSync, type Steps } from "../steps.js";
import { createConfig } from "../view/config.js";
import { embeddedLayers, shapeOf, startLoad } from "./cache.js";
import { finish } from "./finish.js";
import { applyLayer, applyOverrides } from "./layers.js";
import { explain } from "./origins.js";
import { selectEnvironment } from "./select.js";
import { readSources, type SourceLayer } from "./sources.js";
import type { Load } from "./state.js";
import { applyVariables, matchVariables } from "./variables.js";

/** Reads and merges every layer, lowest first. `started` gets the load as soon as there is one. */
function* gather(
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
  const shape = once(() => shapeOf(definition));
  const warnings: Issue[] = [];
  let context: SourceContext = {
    environment: "",
    env: realEnv,
    definition,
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
  const environment = selectEnvironment(definition, options.environment, env);
  const chain = ofKind("chain");
  if (!chain.length && !definition.shared) {
    const hint = "Pass sources: [files({ dir })], from confold/node.";
    throw configError("usage", "No values are embedded.", { hint });
  }
  const readEmbedded = once(() => {
    const byName = embeddedLayers(definition, environment);
    return environment.layers.flatMap((name) => byName.get(name) ?? []);
  });
  const embedded = chain.length ? undefined : readEmbedded;
  const load = startLoad({ definition, options, environment, env, secretEnv, shape, embedded });
  started(load);
  const apply = (layers: SourceLayer[][]): void =>
    layers.flat().forEach((layer) => applyLayer(load, layer));

  const pathsOf: SourceContext["pathsOf"] = (name) =>
    matchVariables(load, [name]).map((match) => match.path);
  context = { ...context, environment: environment.name, env, pathsOf };
  apply(yield* readSources(chain, context));
  // The other sources and the flags are read together, but the variables go between them.
  const others = ofKind("values");
  const results = yield* readSources([...others, ...ofKind("flags")], context);
  apply(results.slice(0, others.length));
  for (const { values, secret } of variableLayers) applyVariables(load, setOnly(values), secret);
  applyVariables(load, realEnv);
  apply(results.slice(others.length));
  if (options.overrides) applyOverrides(load, options.overrides);
  load.issues.push(...warnings);
  return load;
}

/** A whole load. It tells `onLoad` of the outcome, good or bad. */
function* open<T extends Types>(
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
      environment: load?.environment.name,
      issues,
      get origins() {
        return origins();
      },
    });
  };
  try {
    load = yield* gather(definition, options, (started) => (load = started));
    yield* finish(load);
  } catch (thrown) {
    report("error", thrown instanceof ConfigError ? thrown.issues : []);
    throw thrown;
  }
  report("ok", load.issues, load);
  return createConfig(load, []) as unknown as LoadedConfig<T>;
}

export function load<T extends Types>(
  definition: Definition<T>,
  options?: LoadOptions<T>,
): LoadedConfig<T> {
  return runSync(open(definition, options));
}

export function loadAsync<T extends Types>(
  definition: Definition<T>,
  options?: LoadOptions<T>,
): Promise<LoadedConfig<T>> {
  return runAsync(open(definition, options));
}

/** JavaScript has no compiler to stop `load("prod")`, which would quietly load dev. */
function checkOptions(options: LoadOptions): void {
  const { env, sources = [] } = options;
  if ([typeof options, typeof env].includes("string"))
    throw configError("usage", "An environment is named with load({ environment }).");
  const isSource = (source: Partial<Source> | undefined): unknown => source?.read;
  if (!isList(sources) || !sources.every(isSource))
    throw configError("usage", "sources must be a list of sources, such as [files()].");
  for (const name of Object.keys(options)) {
    const meant = closest(name, ["environment", "sources", "overrides", "validate", "secrets"]);
    if (meant && meant !== name)
      throw configError("usage", `${name} is not an option.`, didYouMean(meant));
  }
}
