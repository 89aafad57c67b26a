import path from "node:path";
import type { FolderOptions } from "../generator/discover/folder.js";
import { LastRun } from "../generator/output/last-run.js";
import type { WriteOptions, WrittenModule } from "../generator/output/write-model.js";
import type { Issue } from "../runtime/core/internal.js";

export interface GenerateOptions extends FolderOptions, WriteOptions {}

export interface GenerateResult {
  /** The absolute path of the generated file; with several `outputs`, of the first. */
  file: string;
  /** The absolute path of each output, without those of their declarations. */
  files: string[];
  /** False if every output was already up to date. */
  written: boolean;
  /** The names of the environments that the outputs hold. */
  environments: string[];
  warnings: Issue[];
}

/**
 * The cache that lets a run with these options stop early when nothing has changed. `audience` is
 * anything else that the cached report depends on, such as whether it is printed in colour.
 *
 * There is no cache for `check`, which must not trust one, nor with custom formats, whose code may
 * change unnoticed.
 */
export function lastRunOf<Report>(
  options: GenerateOptions,
  audience: unknown,
): LastRun<Report> | undefined {
  const { dir = "config", out, only, plain, strict, pedantic, check, formats } = options;
  if (check || formats?.length) return undefined;
  const file = out === undefined ? undefined : path.resolve(out);
  const flags = { only, public: options.public, plain, strict, pedantic };
  return new LastRun(dir, { file, ...flags, audience });
}

/** What a run wrote, as the API and `--json` report it. */
export function summaryOf(modules: readonly WrittenModule[]): Omit<GenerateResult, "warnings"> {
  const files = modules.map(({ file }) => file);
  const held = modules.flatMap(({ model }) => model.environments).map(({ name }) => name);
  const written = modules.some((module) => module.written);
  return { file: files[0] as string, files, written, environments: [...new Set(held)] };
}

/**
 * Checks every environment and writes each output. Bad config rejects with a `ConfigError`.
 */
export async function generate(options: GenerateOptions = {}): Promise<GenerateResult> {
  const lastRun = lastRunOf<GenerateResult>(options, "api");
  const cached = await lastRun?.recall();
  if (cached) return { ...cached, written: false };

  // Imported here, so that a run with nothing to do never loads the generator's stages.
  const { checkedModel } = await import("../generator/model/analyze.js");
  const { writeModel } = await import("../generator/output/write-model.js");
  const { neededBy, planOutputs } = await import("../generator/output/plan.js");
  const { model, warnings } = await checkedModel({
    ...options,
    onFile: lastRun?.start(),
    needs: (folder) => neededBy(planOutputs(folder, options)),
  });
  const outcome = await writeModel(model, planOutputs(model, options), options, lastRun);
  const result = { ...summaryOf(outcome.modules), warnings: [...warnings, ...outcome.warnings] };
  if (outcome.outputs) lastRun?.save(outcome.outputs, result);
  return result;
}
