import { configError, type Issue } from "../core/internal.js";
import { readBytes, toPath } from "../disk/read.js";
import { parseFile, type ParsedFile, type ParseOptions } from "../formats/parse.js";
import { toPlain } from "../formats/read/plain.js";

export interface ReadConfigFileOptions extends Omit<ParseOptions, "file"> {
  onWarning?: ((warning: Issue) => void) | undefined;
}

/** One file's plain values. Imports and placeholders are left as they are written. */
export function readConfigFile(
  path: string | URL,
  options: ReadConfigFileOptions = {},
): Record<string, unknown> {
  const parsed = parseFileAt(path, options);
  if (!(parsed instanceof Promise)) return toValues(parsed, options);
  // Nobody waits for the outcome, and an unhandled rejection would end the process.
  parsed.catch(() => undefined);
  const details = { file: toPath(path), hint: "Use readConfigFileAsync." };
  throw configError("usage", "The file's format is read asynchronously.", details);
}

/** Like `readConfigFile`, and also for formats with an asynchronous parser, such as HCL. */
export async function readConfigFileAsync(
  path: string | URL,
  options: ReadConfigFileOptions = {},
): Promise<Record<string, unknown>> {
  return toValues(await parseFileAt(path, options), options);
}

function parseFileAt(
  path: string | URL,
  options: ReadConfigFileOptions,
): ParsedFile | Promise<ParsedFile> {
  const file = toPath(path);
  return parseFile(readBytes(file, file), { ...options, file });
}

function toValues(
  { root, warnings }: ParsedFile,
  { onWarning }: ReadConfigFileOptions,
): Record<string, unknown> {
  for (const warning of warnings) onWarning?.(warning);
  return toPlain(root) as Record<string, unknown>;
}
