import { configError, raise, type Issue, type Table } from "../core/internal.js";
import { readBytes, toPath } from "../disk/read.js";
import { parseFile, type ParsedFile, type ParseOptions } from "../formats/parse.js";
import { toPlain } from "../formats/read/plain.js";
import { misreadWarnings } from "../layers/misreads.js";

export interface ReadConfigFileOptions extends Omit<ParseOptions, "file"> {
  /** Gets the parser's warnings, which are otherwise dropped. */
  onWarning?: ((warning: Issue) => void) | undefined;
}

/**
 * Reads one file's plain values, with no definition and so with no conversion or rules. Imports and
 * placeholders are left as they are written.
 */
export function readConfigFile(
  path: string | URL,
  options: ReadConfigFileOptions = {},
): Record<string, unknown> {
  let parsed: ReturnType<typeof parseFile>;
  try {
    parsed = parseFromDisk(toPath(path), options);
  } catch (thrown) {
    raise(thrown);
  }
  if (!(parsed instanceof Promise)) return toValues(parsed, toPath(path), options);
  // Nobody waits for the parser's outcome, and an unhandled rejection would end the process.
  parsed.catch(() => undefined);
  const details = { file: toPath(path), hint: "Use readConfigFileAsync." };
  raise(configError("usage", "The file's format is read asynchronously.", details));
}

/** Like `readConfigFile`, and also for formats with an asynchronous parser, such as HCL. */
export async function readConfigFileAsync(
  path: string | URL,
  options: ReadConfigFileOptions = {},
): Promise<Record<string, unknown>> {
  return toValues(await parseFromDisk(toPath(path), options), toPath(path), options);
}

function parseFromDisk(file: string, options: ReadConfigFileOptions): ReturnType<typeof parseFile> {
  return parseFile(readBytes(file, file), { ...options, file });
}

function toValues(
  { root, warnings }: ParsedFile,
  file: string,
  { onWarning }: ReadConfigFileOptions,
): Table {
  for (const warning of warnings) onWarning?.(warning);
  if (onWarning)
    for (const warning of misreadWarnings(root, { file, interpolate: false })) onWarning(warning);
  return toPlain(root) as Table;
}
