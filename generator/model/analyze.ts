import {
  ConfigError,
  createAliases,
  FORMAT,
  isCelRule,
  isError,
  listMerging,
  runAsync,
  throwErrors,
} from "../../runtime/core/internal.js";
import type { Definition, Issue } from "../../runtime/core/internal.js";
import { emptyLoad } from "../../runtime/layers/without-deploy.js";
import { convertLayers, type BuiltLayer } from "../check/convert-layers.js";
import { checkEnvironment, toEnvironmentDefinition } from "../check/environments.js";
import { acrossEnvironments, finalIssues } from "../check/report.js";
import { keysWithCel, loadRuleChecks, ruleNames } from "../check/rule-checks.js";
import { discover, type Chain, type Discovery } from "../discover/discover.js";
import { Folder, type ReadOptions } from "../discover/folder.js";
import { toDeclarations } from "../discover/variable-map.js";
import { Inference } from "../infer/context.js";
import { infer } from "../infer/infer.js";
import { namedVariables } from "../infer/variables.js";
import { collectAliases, renameAliases } from "../keys/aliases.js";
import { align } from "../keys/align.js";
import { gatherKeys } from "../keys/gather.js";
import { recordPresence } from "../keys/presence.js";
import type { Model } from "./model.js";
import { RedactedModel } from "./redacted.js";

export interface AnalyzeOptions extends ReadOptions {
  /** Turns warnings into errors. */
  strict?: boolean | undefined;
}

export interface Analysis {
  /** Absent if the files could not be read. With errors among the issues, it is a best effort. */
  model?: RedactedModel;
  issues: Issue[];
}

function buildKeys(
  { chains, documents, variableMaps }: Discovery,
  issues: Issue[],
): Pick<Model, "root" | "aliases"> {
  const used = new Set(chains.flatMap((chain) => chain.layers));
  const layers = documents
    .flatMap((document) => document.layers)
    .filter((layer) => used.has(layer));
  // Tags decide how layers line up, and lining them up changes the keys, so the keys are gathered twice.
  const written = gatherKeys(layers, []);
  const aliases = collectAliases(written, issues);
  for (const layer of layers) renameAliases(layer, aliases, issues);
  align(chains, written, issues);
  const declarations = variableMaps
    .flatMap((map) => map.layers)
    .map((layer) => toDeclarations(layer, issues));
  const root = gatherKeys([...layers, ...declarations], issues);
  recordPresence(chains, root);
  return { root, aliases };
}

async function buildModel(folder: Folder, issues: Issue[]): Promise<Model> {
  await runAsync(folder.scan());
  const { settings, dir } = folder;
  const discovery = await runAsync(discover(folder, issues));
  const { chains, documents } = discovery;
  const { root, aliases } = buildKeys(discovery, issues);
  infer(root, new Inference(chains, settings.interpolate, issues));

  let names = ruleNames(root);
  if (names.some(isCelRule)) {
    const faults = (await import("../check/cel-types.js")).checkCelTypes(root);
    issues.push(...faults);
    if (faults.length) names = names.filter((name) => !isCelRule(name));
  }
  const draft: Definition = {
    format: FORMAT,
    envVar: settings.envVar,
    envPrefix: settings.envPrefix,
    ...(!settings.interpolate && { interpolate: false }),
    environments: [],
    shape: "",
    variables: namedVariables(root, aliases, settings, issues),
    dependent: keysWithCel(root),
    rules: await loadRuleChecks(names),
    listMerging,
    ...(aliases.length > 0 && { aliases: createAliases(aliases) }),
  };

  const converting = emptyLoad(draft, toEnvironmentDefinition(chains[0] as Chain), root.shape);
  const built = convertLayers(discovery, converting);
  const checked = await Promise.all(
    chains.map((chain) => {
      const layers = chain.layers.map((layer) => built.get(layer) as BuiltLayer);
      return checkEnvironment(chain, layers, draft, root.shape);
    }),
  );
  for (const issue of converting.issues) issues.push(issue);
  for (const issue of acrossEnvironments(checked.map(([{ name }, found]) => [name, found])))
    issues.push(issue);
  const environments = checked.map(([environment]) => environment);
  const secretPaths = new Set(environments.flatMap(({ load }) => [...load.secretPaths]));
  const secrets = { shape: () => root.shape, secretPaths };
  const layers = [...built.values()];
  return { dir, settings, documents, layers, environments, root, aliases, secrets, draft };
}

/** Runs discover -> keys -> infer -> check -> model. Bad config gives issues; it does not throw. */
export async function analyze(options: AnalyzeOptions): Promise<Analysis> {
  const folder = new Folder(options);
  let issues: Issue[] = [];
  let model: RedactedModel | undefined;
  try {
    model = new RedactedModel(await buildModel(folder, issues));
  } catch (thrown) {
    if (!(thrown instanceof ConfigError)) throw thrown;
    issues = [...issues, ...thrown.issues];
  }
  const { ignore, strict } = folder.settings;
  return { ...(model && { model }), issues: finalIssues(issues, ignore, options.strict ?? strict) };
}

/** The model of a folder that has no errors, or a `ConfigError`. */
export async function checkedModel(
  options: AnalyzeOptions,
): Promise<{ model: RedactedModel; warnings: Issue[] }> {
  const { model, issues } = await analyze(options);
  throwErrors(issues);
  return { model: model as RedactedModel, warnings: issues.filter((issue) => !isError(issue)) };
}
