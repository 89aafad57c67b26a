// The model stage, which also runs the stages before it. In: the path of a config folder. Out: all
// that is known of the folder (model.ts), behind a view that hides its secrets (redacted.ts), and
// the issues that were found.

import {
  ConfigError,
  createAliases,
  FORMAT,
  isCelRule,
  isError,
  reuseMerging,
  runAsync,
  throwErrors,
  type Definition,
  type Issue,
  type RuleCheck,
  type Strictness,
  type Table,
} from "../../runtime/core/internal.js";
import { checkEnvironments, dependentKeys, loadRuleChecks, ruleNames } from "../check/check.js";
import { finalIssues } from "../check/report.js";
import { discover } from "../discover/discover.js";
import { Folder, type ReadOptions } from "../discover/folder.js";
import { isLockedError, withoutLocked } from "../discover/locked-files.js";
import { InferContext } from "../infer/context.js";
import { infer } from "../infer/infer.js";
import { inferMappedKeys } from "../infer/mapped-keys.js";
import { checkVariableNames } from "../infer/variable-clashes.js";
import { namedVariables } from "../infer/variables.js";
import { buildKeys } from "../keys/build-keys.js";
import type { Model } from "./model.js";
import { layoutOf } from "./node-config.js";
import { RedactedModel } from "./redacted.js";

export interface AnalyzeOptions extends ReadOptions, Strictness {
  /**
   * The environments that the caller needs, where undefined stands for all. If those can be read,
   * a file of another environment that is still encrypted is only a warning.
   */
  needs?: ((model: RedactedModel) => readonly (string | undefined)[]) | undefined;
}

export interface Analysis {
  /** Absent if the files could not be read. With errors among the issues, it is a best effort. */
  model?: RedactedModel;
  issues: Issue[];
}

/** Runs the stages in order. It adds to `issues`, and throws if discovery cannot go on. */
async function buildModel(folder: Folder, issues: Issue[], keepsLoose: boolean): Promise<Model> {
  await runAsync(folder.scan());
  const { settings, dir } = folder;
  const found = await runAsync(discover(folder, issues));
  const discovery = folder.locked.size ? withoutLocked(found, folder, keepsLoose, issues) : found;
  const { chains, documents, mappings, environmentNames } = discovery;
  // A load repeats this warning, unless the settings ignore it.
  const sole = issues.filter(({ code }) => code === "sole-environment");
  const [onlyWarning] = finalIssues(sole, { ignore: settings.ignore });
  const { aliases, ...tree } = buildKeys(discovery, settings.interpolate, issues);
  const { root } = tree;
  const context = new InferContext(chains, settings, issues);
  infer(tree, context);
  if (mappings) inferMappedKeys(root, [...mappings.values()].flat(), context);

  const names = ruleNames(root);
  const rules: Table = await loadRuleChecks(names);
  if (names.some(isCelRule)) {
    const { checkCelTypes, noteCelReads } = await import("../check/cel-types.js");
    const celIssues = checkCelTypes(root);
    issues.push(...celIssues);
    // With an invalid expression no CEL rule is run, or each environment would report it again.
    // The names stay, since a definition that lacks a rule in use is taken for a damaged one.
    if (celIssues.length) for (const name of names.filter(isCelRule)) rules[name] = undefined;
    else noteCelReads(root);
  }
  // Enough of a definition for the runtime to merge and check with. `toDefinition` fills in the
  // rest.
  const baseDefinition: Definition = {
    format: FORMAT,
    envVar: settings.envVar,
    envPrefix: settings.envPrefix,
    ...(!settings.interpolate && { interpolate: false }),
    ...(onlyWarning && { onlyWarning }),
    environments: [],
    shape: "",
    variables: namedVariables(root, aliases, settings, issues),
    dependent: dependentKeys(root),
    rules: rules as Record<string, RuleCheck>,
    listMerging: reuseMerging,
    ...(aliases.length > 0 && { aliases: createAliases(aliases) }),
    ...(mappings && { nodeConfig: layoutOf(discovery, settings) }),
  };

  checkVariableNames(root, baseDefinition, issues);
  const checked = await checkEnvironments(discovery, baseDefinition, root);
  const { layers, environments } = checked;
  // One at a time: a large folder may have more issues than a call can take as arguments.
  for (const issue of checked.issues) issues.push(issue);
  const secretPaths = new Set(environments.flatMap(({ load }) => [...load.secretPaths]));
  const secrets = { shape: () => root.shape, secretPaths };
  const model = { dir, settings, documents, layers, environments, root, aliases, secrets };
  return { ...model, baseDefinition, environmentNames };
}

async function analyzeOnce(options: AnalyzeOptions, keepsLoose = false): Promise<Analysis> {
  const folder = new Folder(options);
  let issues: Issue[] = [];
  let model: RedactedModel | undefined;
  try {
    model = new RedactedModel(await buildModel(folder, issues, keepsLoose));
  } catch (thrown) {
    if (!(thrown instanceof ConfigError)) throw thrown;
    issues = [...issues, ...thrown.issues];
  }
  return { ...(model && { model }), issues: finalIssues(issues, folder.settings, options) };
}

function holdsWhatIsNeeded(model: RedactedModel, { needs }: AnalyzeOptions): boolean {
  try {
    const isHeld = (name: string | undefined): boolean =>
      model.environments.some((each) => each.name === name);
    return !!needs?.(model).every(isHeld);
  } catch (thrown) {
    // The caller has asked for an environment that is left out.
    if (thrown instanceof ConfigError) return false;
    throw thrown;
  }
}

/** Runs discover -> keys -> infer -> check -> model. Bad config gives issues; it does not throw. */
export async function analyze(options: AnalyzeOptions): Promise<Analysis> {
  const whole = await analyzeOnce(options);
  if (whole.model || !options.needs || !whole.issues.some(isLockedError)) return whole;
  for (const keepsLoose of [false, true]) {
    const part = await analyzeOnce({ ...options, skipsLocked: true }, keepsLoose);
    if (part.model && holdsWhatIsNeeded(part.model, options)) return part;
  }
  return whole;
}

/** The model of a folder that has no errors, or a `ConfigError`. */
export async function checkedModel(
  options: AnalyzeOptions,
): Promise<{ model: RedactedModel; warnings: Issue[] }> {
  const { model, issues } = await analyze(options);
  throwErrors(issues);
  return { model: model as RedactedModel, warnings: issues.filter((issue) => !isError(issue)) };
}
