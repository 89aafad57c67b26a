import { analyze, type AnalyzeOptions } from "../../generator/model/analyze.js";
import type { RedactedModel } from "../../generator/model/redacted.js";
import { isError } from "../../runtime/core/internal.js";
import type { Invocation } from "./command.js";
import { reportFailure } from "./output/issues.js";

/** The model for a command that needs a sound folder. Undefined once its errors have been shown. */
export async function openModel(
  invocation: Invocation<unknown>,
  options?: AnalyzeOptions,
): Promise<RedactedModel | undefined> {
  const { dir = invocation.dir } = options ?? {};
  const { model, issues } = await analyze({ ...options, dir });
  if (!issues.some(isError)) return model;
  reportFailure({ ...invocation, dir }, issues.filter(isError), model);
  return undefined;
}
