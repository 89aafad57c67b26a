// The entry point of `confold/next/loader`, for webpack and Turbopack. It gives each bundle the form
// of an output that fits it (see modules.ts). Turbopack runs it in a process of its own, so it reads
// the config folder itself.

import { existsSync, realpathSync } from "node:fs";
import path from "node:path";
import { analyze } from "../../../generator/model/analyze.js";
import { ConfigError, throwErrors } from "../../../runtime/core/internal.js";
import { describeIssues, plansFor, reportedError } from "../generation.js";
import { codeFor, type LoaderOptions } from "./modules.js";

/** The parts of webpack's loader API that Turbopack has too. */
interface LoaderContext {
  resourcePath: string;
  getOptions(): LoaderOptions;
  addDependency(file: string): void;
}

export default async function loader(this: LoaderContext, source: string): Promise<string> {
  const options = this.getOptions();
  const { dir, isBuild } = options;
  const onFile = (name: string): void => {
    const file = path.resolve(dir, name);
    if (existsSync(file)) this.addDependency(file);
  };
  const { model, issues } = await analyze({ dir, onFile });
  try {
    throwErrors(issues);
    const isThisFile = ({ file }: { file: string }): boolean =>
      existsSync(file) && realpathSync(file) === realpathSync(this.resourcePath);
    const plan = model && plansFor(model, isBuild).find(isThisFile);
    // The rules go by a file's name, which another package's file may have too.
    return plan ? codeFor(model, plan, options) : source;
  } catch (thrown) {
    if (!(thrown instanceof ConfigError)) throw thrown;
    throw reportedError(describeIssues(dir, thrown.issues, model));
  }
}
