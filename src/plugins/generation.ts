// What the plugins for Vite and Next.js share: running the generator, and wording its issues.

import type { OutputPlan } from "../../generator/emit/output-file.js";
import { analyze, type AnalyzeOptions } from "../../generator/model/analyze.js";
import type { RedactedModel } from "../../generator/model/redacted.js";
import { neededBy, planAsGenerated, planOutputs } from "../../generator/output/plan.js";
import { writeModel } from "../../generator/output/write-model.js";
import { ConfigError, isError, messageOf, type Issue } from "../../runtime/core/internal.js";
import { printIssues } from "../cli/output/issues.js";
import { createChannel } from "../cli/terminal.js";
import { watchFolder } from "../watch-folder.js";

interface Success {
  ok: true;
  model: RedactedModel;
  plans: OutputPlan[];
  /** The outputs that this run changed. */
  written: string[];
  /** The warnings as text, or nothing. */
  report: string;
}

export type Generation = Success | { ok: false; report: string };

export interface RunOptions {
  /** The absolute path of the config folder. */
  dir: string;
  isBuild: boolean;
  /** Told of each file that is looked for, by its path from the config folder. */
  onFile?: ((file: string) => void) | undefined;
}

/** Issues as the command line prints them, with secrets masked and without colours. */
function describeIssues(dir: string, issues: readonly Issue[], model?: RedactedModel): string {
  let text = "";
  const err = createChannel({ write: (more) => (text += more) }, {});
  printIssues({ dir, err }, issues, model);
  return text.trimEnd();
}

/**
 * A plugin has no flags, so a file keeps those that it was generated with: a build after
 * `generate --only prod` must not bring dev's secrets back. In development that `--only` is a
 * leftover, and the `outputs` go back to their settings.
 */
export function plansFor(
  folder: Pick<RedactedModel, "dir" | "settings">,
  isBuild: boolean,
): OutputPlan[] {
  return folder.settings.outputs && !isBuild ? planOutputs(folder, {}) : planAsGenerated(folder);
}

/** For `analyze`: if each output holds one environment, another's file may be locked. */
export function needsOf(isBuild: boolean): AnalyzeOptions["needs"] {
  return (model) => neededBy(plansFor(model, isBuild));
}

/** Checks every environment and writes the outputs. Bad config does not reject. */
export async function generateOnce({ dir, isBuild, onFile }: RunOptions): Promise<Generation> {
  const { model, issues } = await analyze({ dir, onFile, needs: needsOf(isBuild) });
  const report = (more: readonly Issue[]): string =>
    describeIssues(dir, [...issues, ...more], model);
  if (!model || issues.some(isError)) return { ok: false, report: report([]) };
  try {
    const plans = plansFor(model, isBuild);
    const { modules, warnings } = await writeModel(model, plans, {});
    const written = modules.filter((module) => module.written).map(({ file }) => file);
    return { ok: true, model, plans, written, report: report(warnings) };
  } catch (thrown) {
    if (!(thrown instanceof ConfigError)) throw thrown;
    return { ok: false, report: report(thrown.issues) };
  }
}

/** An error for a framework to show. It has no stack, since the fault is in the config files. */
export function reportedError(report: string): Error {
  const error = new Error(report);
  error.stack = report;
  return error;
}

/** Throws again what was caught: a `ConfigError` as a report, and anything else as it is. */
export function throwReported(thrown: unknown, dir: string, model?: RedactedModel): never {
  if (!(thrown instanceof ConfigError)) throw thrown;
  throw reportedError(describeIssues(dir, thrown.issues, model));
}

/**
 * Generates now and after every edit, and gives each run to `onRun` as it starts. It resolves once
 * the first has been handled. The watch never keeps the process running.
 */
export function generateAtEachEdit(
  dir: string,
  onRun: (run: Promise<Generation>) => Promise<void>,
  signal?: AbortSignal,
): Promise<void> {
  return new Promise((resolve) => {
    const work = async (onFile: (file: string) => void): Promise<void> => {
      // A fault such as a full disk is shown like bad config, so that the dev server lives on.
      const run = generateOnce({ dir, isBuild: false, onFile }).catch(
        (thrown: unknown): Generation => ({ ok: false, report: messageOf(thrown) }),
      );
      await onRun(run);
      resolve();
    };
    void watchFolder(dir, work, { signal, persistent: false });
  });
}
