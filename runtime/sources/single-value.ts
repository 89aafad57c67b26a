import { configError, formatPath, variableName } from "../core/internal.js";
import type { Layer, Path, SourceContext } from "../core/internal.js";

/** The text of a file that holds one value, without the one line break that `echo` and editors add. */
export function singleValue(bytes: Uint8Array, file: string): string {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes).replace(/\r?\n$/, "");
  } catch {
    const hint = "Save it as UTF-8, or encode binary data as base64.";
    throw configError("encoding", "It is not UTF-8 text.", { file, hint });
  }
}

/** The keys that a variable's name stands for. Only `@env` may give one name to several. */
export function keysNamed(variable: string, shown: string, context: SourceContext): Path[] {
  const { envVar, envPrefix, variables = [] } = context.definition;
  const paths = variable === envVar ? [] : context.pathsOf(variable);
  const isTagged = variables.some(([name, path]) => path && `${variable}_`.startsWith(`${name}_`));
  if (paths.length < 2 || isTagged) return paths;
  const message = `${shown} fits ${paths.map(formatPath).join(" and ")}.`;
  const hint = `Name it after ${paths.map((path) => variableName(envPrefix, path, "__")).join(" or ")}.`;
  throw configError("ambiguous-variable", message, { hint });
}

/** Whether an embedded file has a `${secret:name}` for the file or entry of this name. */
export function isAskedFor(name: string, { definition }: SourceContext): boolean {
  return !!definition.layers?.includes(`\${secret:${name}}`);
}

/** The order in which one key's value wins over that of its whole table. */
export function widestFirst(a: Layer, b: Layer): number {
  return (a.path?.length ?? 0) - (b.path?.length ?? 0);
}
