import type { LoadOptions } from "../api.js";
import { closest } from "../data/spelling.js";
import { isList } from "../data/table.js";
import { configError, didYouMean } from "../issue.js";
import type { Source } from "../source.js";

/** JavaScript has no compiler to stop `load("prod")`, which would quietly load dev. */
export function checkOptions(options: LoadOptions): void {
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
