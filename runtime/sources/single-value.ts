import { configError, formatPath, variableName } from "../core/internal.js";
import type { Layer, Path, SourceContext } from "../core/internal.js";
import type { FoundKeys } from "../layers/find-key.js";

/** The text of a file that holds one value, without the one line break that `echo` and editors add. */
export function singleValue(bytes: Uint8Array, file: string): string {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes).replace(/\r?\n$/, "");
  } catch {
    const hint = "Save it as UTF-8, or encode binary data as base64.";
    throw configError("encoding", "It is not UTF-8 text.", { file, hint });
  }
}

/** The keys that were found for a file or variable, or an error if its name is ambiguous. */
export function unambiguous(
  { paths, isAmbiguous }: FoundKeys,
  name: string,
  context: SourceContext,
): Path[] {
  if (!isAmbiguous) return paths;
  const clear = paths.map((path) => variableName(context.definition.envPrefix, path, "__"));
  const message = `${name} fits ${paths.map(formatPath).join(" and ")}.`;
  throw configError("ambiguous-variable", message, {
    hint: `Name it after ${clear.join(" or ")}.`,
  });
}

/** Whether an embedded file has a `${secret:name}` for the file or entry of this name. */
export function isAskedFor(name: string, { definition }: SourceContext): boolean {
  return !!definition.layers?.includes(`\${secret:${name}}`);
}

/** The order in which one key's value wins over that of its whole table. */
export function widestFirst(a: Layer, b: Layer): number {
  return (a.path?.length ?? 0) - (b.path?.length ?? 0);
}
