// An output as a bundler's plugin serves it in place of the file on disk. That file stays the same
// for every mode and machine, so that it can be committed and checked.
//
// It imports ts-morph, which is slow to load, so import it lazily.

import { filesFor, type OutputPlan } from "../emit/output-file.js";
import { toModule, type Module } from "../emit/typescript/module.js";
import { printModule } from "../emit/typescript/print.js";
import { allEnvironmentNames } from "../model/model.js";
import { RedactedModel } from "../model/redacted.js";
import { narrow } from "../narrow/narrow.js";

export interface BundledPlan extends OutputPlan {
  /** The environment that loads when nothing selects one. Unlike `only`, it leaves the others in. */
  fallback?: string | undefined;
  /** False leaves the values out. */
  embed?: false;
}

/** The output as JavaScript. `adapt` may change what it declares. */
export function bundledCode(
  whole: RedactedModel,
  plan: BundledPlan,
  adapt = (module: Module): Module => module,
): string {
  const narrowed = narrow(whole.unredacted, plan);
  const settings = { ...narrowed.settings, embed: plan.embed ?? narrowed.settings.embed };
  const model = new RedactedModel({ ...narrowed, settings });
  const options = { ...plan, only: plan.only ?? plan.fallback };
  const module = adapt(toModule(model, options, allEnvironmentNames(whole.unredacted)));
  const isCommonJs = filesFor(plan.file).some(({ dialect }) => dialect === "commonjs");
  return printModule(module, isCommonJs ? "commonjs" : "javascript");
}
