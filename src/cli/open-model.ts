import { analyze, type AnalyzeOptions } from "../../generator/model/analyze.js";
import type { RedactedModel } from "../../generator/model/redacted.js";
import { outdatedOutputs } from "../../generator/output/outdated.js";
import { isError, type Issue } from "../../runtime/core/internal.js";
import { AlreadyReported, type Invocation } from "./command.js";
import { printIssues, reportFailure } from "./output/issues.js";

/** Whether an issue says that a whole file is encrypted, and not one value in it. */
export function isAboutLockedFile({ code, key }: Issue): boolean {
  return code === "still-encrypted" && !key;
}

/**
 * Analyzes the config folder, for a command that needs it to be free of errors. If there are any,
 * it prints them and ends the command. Warnings are dropped, but for those of locked files.
 */
export async function openModel(
  invocation: Invocation,
  options: AnalyzeOptions = {},
): Promise<RedactedModel> {
  const { dir = invocation.dir } = options;
  const { model, issues } = await analyze({ ...options, dir });
  const errors = issues.filter(isError);
  if (model && !errors.length) {
    if (options.needs) printIssues({ ...invocation, dir }, issues.filter(isAboutLockedFile), model);
    return model;
  }
  reportFailure({ ...invocation, dir }, errors, model);
  throw new AlreadyReported();
}

/** Like `openModel`, for a command that shows one environment. Another's file may be locked. */
export function openForEnvironment(
  invocation: Invocation<{ env?: string }>,
): Promise<RedactedModel> {
  const { options, env } = invocation;
  return openModel(invocation, {
    needs: (model) => [model.chooseEnvironment(options.env, env).name],
  });
}

/**
 * For a command that shows what the config files say: the app would see something else. The warning
 * goes to standard error, with `--json` too, and never fails the command.
 */
export function warnOfOutdatedOutputs(invocation: Invocation, model: RedactedModel): void {
  const options = { strict: false, pedantic: false };
  printIssues(invocation, outdatedOutputs(model, options), model);
}
