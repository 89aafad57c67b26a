import path from "node:path";
import type { FolderOptions } from "../generator/discover/folder.js";
import { LastRun } from "../generator/output/last-run.js";
import type { WriteOptions } from "../generator/output/write-model.js";
import type { Issue } from "../runtime/core/internal.js";

export interface GenerateOptions extends FolderOptions, WriteOptions {}

export interface GenerateResult {
  /** Absolute. */
  file: string;
  /** False if it was up to date. */
  written: boolean;
  /** Those that the output holds. */
  environments: string[];
  warnings: Issue[];
}

/** `audience` is whatever else the report depends on. `check` trusts no record, and a custom format is code. */
export function lastRunOf<Report>(
  options: GenerateOptions,
  audience: unknown,
): LastRun<Report> | undefined {
  const { dir = "config", out, only, strict, check, formats } = options;
  if (check || formats?.length) return undefined;
  const file = out === undefined ? undefined : path.resolve(out);
  return new LastRun(dir, { file, only, public: options.public, strict, audience });
}

/** Checks every environment and writes the generated file. Bad config rejects with a `ConfigError`. */
export async function generate(options: GenerateOptions = {}): Promise<GenerateResult> {
  const lastRun = lastRunOf<GenerateResult>(options, "api");
  const known = await lastRun?.recall();
  if (known) return { ...known, written: false };

  // A run with nothing to do is spared these imports.
  const { checkedModel } = await import("../generator/model/analyze.js");
  const { writeModel } = await import("../generator/output/write-model.js");
  const { model, warnings } = await checkedModel({ ...options, onFile: lastRun?.start() });
  const { file, written, environments, outputs, ...more } = await writeModel(
    model,
    options,
    lastRun,
  );
  const result = { file, written, environments, warnings: [...warnings, ...more.warnings] };
  if (outputs) lastRun?.save(outputs, result);
  return result;
}
