// The output stage, which also runs narrow and emit. In: the model of a folder that has no errors.
// Out: the generated files on disk, or with `check`, an error if they are out of date.

import { throwErrors, type Issue } from "../../runtime/core/internal.js";
import { finalIssues } from "../check/report.js";
import { filesFor, type Output, type OutputPlan } from "../emit/output-file.js";
import { generateCommand } from "../emit/typescript/header.js";
import { allEnvironmentNames } from "../model/model.js";
import { RedactedModel } from "../model/redacted.js";
import { narrow, type NarrowOptions } from "../narrow/narrow.js";
import type { LastRun } from "./last-run.js";
import { commandFor, headerOnDisk } from "./plan.js";
import { standaloneWarnings, surroundingWarnings, wideningWarnings } from "./warnings.js";
import { staleErrors, writeOutputs } from "./write.js";

export interface WriteOptions extends NarrowOptions {
  /** The file to write, in place of those in the settings or `config.gen.ts` in the config folder. */
  out?: string | undefined;
  /** Writes nothing, and fails if an output is out of date. */
  check?: boolean | undefined;
  /** Turns warnings into errors, but for those that came after the first release. */
  strict?: boolean | undefined;
  /** Turns every warning into an error. */
  pedantic?: boolean | undefined;
}

export interface WrittenModule {
  file: string;
  /** The part of the model that it holds. */
  model: RedactedModel;
  /** False if it was up to date already. */
  written: boolean;
}

interface Written {
  modules: WrittenModule[];
  /**
   * The files for `LastRun.save`. Undefined if a warning is about a file that was there, since the
   * record would not notice when that is mended.
   */
  outputs: Output[] | undefined;
  warnings: Issue[];
}

/** What to do about a stale file. One that had flags of its own must keep them. */
function staleHint(whole: RedactedModel, { file, flags }: OutputPlan): string {
  const had = headerOnDisk(file)?.flags ?? {};
  const hadOthers = ![flags, {}].map(generateCommand).includes(generateCommand(had));
  return hadOthers
    ? `It was written by ${commandFor(whole, file, had)}. If it is meant to stay so, run that, and give --check the same flags. If not, run ${commandFor(whole, file, flags)}.`
    : `Run ${commandFor(whole, file, flags)}, and commit the result.`;
}

type RunOptions = Pick<WriteOptions, "check" | "strict" | "pedantic">;
type RunRecord = Pick<LastRun<never>, "noteSettings">;

interface Emitted {
  parts: { plan: OutputPlan; model: RedactedModel; outputs: Output[] }[];
  warnings: Issue[];
  /** Whether a warning is about a file that was there. */
  dependsOnDisk: boolean;
}

/** Narrows the model for each plan, and emits it. Nothing is written. */
export async function emitModel(
  whole: RedactedModel,
  plans: readonly OutputPlan[],
  options: RunOptions,
  lastRun?: RunRecord,
): Promise<Emitted> {
  const { settings, unredacted } = whole;
  const parts: Emitted["parts"] = [];
  const aboutContents: Issue[] = [];
  const aboutDisk: Issue[] = [];
  for (const plan of plans) {
    const narrowed = narrow(unredacted, plan, aboutContents);
    parts.push({ plan, model: new RedactedModel(narrowed), outputs: [] });
    aboutContents.push(...standaloneWarnings(narrowed, plan));
    aboutDisk.push(...surroundingWarnings(narrowed, plan));
    if (!options.check) aboutDisk.push(...wideningWarnings(narrowed, plan));
  }
  const warnings = finalIssues([...aboutContents, ...aboutDisk], settings, options);
  throwErrors(warnings);
  const files = plans.flatMap((plan) => filesFor(plan.file)).map(({ file }) => file);
  await lastRun?.noteSettings(settings.include, files);

  // ts-morph and prettier take half a second to import, which a folder with errors is spared.
  const { emit } = await import("../emit/typescript/emit.js");
  for (const part of parts)
    part.outputs = await emit(part.model, part.plan, allEnvironmentNames(whole.unredacted));
  return { parts, warnings, dependsOnDisk: aboutDisk.length > 0 };
}

/** Emits the model for each plan, and writes the files: all of them, or none. */
export async function writeModel(
  whole: RedactedModel,
  plans: readonly OutputPlan[],
  options: RunOptions,
  lastRun?: RunRecord,
): Promise<Written> {
  const { parts, warnings, dependsOnDisk } = await emitModel(whole, plans, options, lastRun);
  const all = parts.flatMap(({ outputs }) => outputs);
  if (options.check)
    throwErrors(parts.flatMap(({ plan, outputs }) => staleErrors(outputs, staleHint(whole, plan))));
  const changed = options.check ? [] : await writeOutputs(all);
  const modules = parts.map(({ plan, model, outputs }) => {
    return { file: plan.file, model, written: outputs.some((output) => changed.includes(output)) };
  });
  return { modules, outputs: dependsOnDisk ? undefined : all, warnings };
}
