import type { LoadOptions } from "../api.js";
import { closest } from "../data/spelling.js";
import { isList } from "../data/table.js";
import { configError } from "../issue.js";

/** JavaScript has no compiler to stop `load("prod")`, which would quietly load dev. */
export function checkOptions(options: LoadOptions): void {
  const refuse = (message: string): never => {
    throw configError("usage", message);
  };
  const { env, sources = [] } = options;
  if ([typeof options, typeof env].includes("string"))
    refuse("An environment is named with load({ environment }).");
  if (
    !isList(sources) ||
    !sources.every((source) => (source as Partial<typeof source> | undefined)?.read)
  ) {
    refuse("sources must be a list of sources, such as [files()].");
  }
  for (const name of Object.keys(options)) {
    const meant = closest(name, ["environment", "sources", "overrides", "validate", "secrets"]);
    if (meant && meant !== name) refuse(`${name} is not an option. Did you mean ${meant}?`);
  }
}
