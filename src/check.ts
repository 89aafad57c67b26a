import type { FolderOptions } from "../generator/discover/folder.js";
import { analyze } from "../generator/model/analyze.js";
import type { Issue } from "../runtime/core/internal.js";

export interface CheckOptions extends FolderOptions {
  /** Turns warnings into errors. */
  strict?: boolean | undefined;
}

export interface CheckResult {
  /** Errors and warnings. */
  issues: Issue[];
}

/** Checks every environment and writes nothing. Bad config does not reject: see `issues`. */
export async function check(options: CheckOptions = {}): Promise<CheckResult> {
  return { issues: (await analyze(options)).issues };
}
