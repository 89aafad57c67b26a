import type { FolderOptions } from "../generator/discover/folder.js";
import { analyze, type Analysis } from "../generator/model/analyze.js";
import { outdatedOutputs } from "../generator/output/outdated.js";
import { isError, type Issue } from "../runtime/core/internal.js";

export interface CheckOptions extends FolderOptions {
  /** Turns warnings into errors, but for those that came after the first release. */
  strict?: boolean | undefined;
  /** Turns every warning into an error. */
  pedantic?: boolean | undefined;
}

export interface CheckResult {
  /** Errors and warnings. */
  issues: Issue[];
}

/** Analyzes the folder, and if it has no errors, sees whether its outputs are up to date. */
export async function checkFolder(options: CheckOptions): Promise<Analysis> {
  const analysis = await analyze(options);
  const { model, issues } = analysis;
  if (model && !issues.some(isError)) issues.push(...outdatedOutputs(model, options));
  return analysis;
}

/** Checks every environment and writes nothing. Bad config does not reject: see `issues`. */
export async function check(options: CheckOptions = {}): Promise<CheckResult> {
  return { issues: (await checkFolder(options)).issues };
}
