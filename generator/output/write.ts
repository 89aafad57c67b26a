// Writes generated files, or checks that they are up to date.

import { existsSync, readFileSync } from "node:fs";
import { error, throwErrors, type IssueCode } from "../../runtime/core/internal.js";
import { writeFailure, writeFiles } from "../../runtime/disk/write.js";
import { isGenerated, type Output } from "../emit/output-file.js";

function textOnDisk({ file, name }: Output): string | undefined {
  try {
    return existsSync(file) ? readFileSync(file, "utf8") : undefined;
  } catch (thrown) {
    throw writeFailure(name, thrown);
  }
}

/** The outputs that differ from their files. Line ends do not count, since git may change them. */
function staleOutputs(outputs: readonly Output[]): Output[] {
  const normalize = (text?: string): string | undefined => text?.replaceAll("\r\n", "\n");
  return outputs.filter((output) => normalize(textOnDisk(output)) !== normalize(output.text));
}

/** Throws a `ConfigError` with the same error for each of these outputs, if there are any. */
function refuse(outputs: Output[], code: IssueCode, message: string, hint: string): void {
  throwErrors(outputs.map(({ name }) => error(code, message, { file: name, hint })));
}

/** For `--check`: throws if an output is out of date. `command` is the one that would update it. */
export function refuseStale(outputs: readonly Output[], command: string): void {
  const hint = `Run ${command}, and commit the result.`;
  refuse(staleOutputs(outputs), "stale-output", "It is missing or out of date.", hint);
}

/**
 * Writes the outputs that changed, and says whether any did. It never replaces a file that confold
 * did not generate.
 */
export async function writeOutputs(outputs: readonly Output[]): Promise<boolean> {
  const stale = staleOutputs(outputs);
  const isForeign = (text = ""): boolean => text.trim() !== "" && !isGenerated(text);
  const foreign = stale.filter((output) => isForeign(textOnDisk(output)));
  const message = "confold did not generate this file, and will not overwrite it.";
  refuse(foreign, "foreign-output", message, "Move it away, or choose another output with --out.");

  await writeFiles(stale.map(({ file, name, text }) => ({ file, name, content: text })));
  return stale.length > 0;
}
