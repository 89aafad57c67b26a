// The work of the loader, for webpack and Turbopack. It gives each bundle the form of an output that
// fits it (see modules.ts). Turbopack runs it in a process of its own, so it reads the config folder
// itself.

import { existsSync, realpathSync } from "node:fs";
import path from "node:path";
import { analyze } from "../../../generator/model/analyze.js";
import { throwErrors } from "../../../runtime/core/internal.js";
import { needsOf, plansFor, throwReported } from "../generation.js";
import { codeFor, type LoaderOptions } from "./modules.js";
import { UNWRAPPED, wrapInstrumentation } from "./start-check.js";

/** The parts of webpack's loader API that Turbopack has too. */
interface LoaderContext {
  resourcePath: string;
  resourceQuery?: string;
  getOptions(): LoaderOptions;
  addDependency(file: string): void;
  addContextDependency(folder: string): void;
}

export async function transform(this: LoaderContext, source: string): Promise<string> {
  const options = this.getOptions();
  const { dir, isBuild, instrumentation } = options;
  if (this.resourceQuery === UNWRAPPED) return source;
  const isThisFile = (file: string): boolean =>
    existsSync(file) && realpathSync(file) === realpathSync(this.resourcePath);
  const onFile = (name: string): void => {
    const file = path.resolve(dir, name);
    if (!existsSync(file)) return;
    if (name.endsWith("/")) this.addContextDependency(file);
    else this.addDependency(file);
  };
  const { model, issues } = await analyze({ dir, onFile, needs: needsOf(isBuild) });
  try {
    throwErrors(issues);
    const plans = model ? plansFor(model, isBuild) : [];
    if (instrumentation && isThisFile(instrumentation)) {
      const outputs = plans.filter(({ plain }) => !plain).map(({ file }) => file);
      return wrapInstrumentation(instrumentation, outputs);
    }
    const plan = plans.find(({ file }) => isThisFile(file));
    // The rules go by a file's name, which another package's file may have too.
    return model && plan ? codeFor(model, plan, options) : source;
  } catch (thrown) {
    throwReported(thrown, dir, model);
  }
}
