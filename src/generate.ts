import path from "node:path";
import type { FolderOptions } from "../generator/discover/folder.js";
import { LastRun } from "../generator/output/last-run.js";
import type { WriteOptions } from "../generator/output/write-model.js";
import type { Issue } from "../runtime/core/internal.js";

export interface GenerateOptions extends FolderOptions, WriteOptions {}

export interface GenerateResult {
  /** The absolute path of the generated file. */
  file: string;
  /** False if the file was already up to date. */
  written: boolean;
  /** The names of the environments that the generated file holds. */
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
  const { dir = "config", out, only, strict, check, formats } = options;
  if (check || formats?.length) return undefined;
  const file = out === undefined ? undefined : path.resolve(out);
  return new LastRun(dir, { file, only, public: options.public, strict, audience });
}

/**
 * Checks every environment and writes the generated file. Bad config rejects with a `ConfigError`.
 */
export async function generate(options: GenerateOptions = {}): Promise<GenerateResult> {
  const lastRun = lastRunOf<GenerateResult>(options, "api");
  const cached = await lastRun?.recall();
  if (cached) return { ...cached, written: false };

  // Imported here, so that a run with nothing to do never loads the generator's stages.
  const { checkedModel } = await import("../generator/model/analyze.js");
  const { writeModel } = await import("../generator/output/write-model.js");
  const { model, warnings } = await checkedModel({ ...options, onFile: lastRun?.start() });
  const outcome = await writeModel(model, options, lastRun);
  const { file, written, environments, outputs } = outcome;
  const result = { file, written, environments, warnings: [...warnings, ...outcome.warnings] };
  if (outputs) lastRun?.save(outputs, result);
  return result;
}
