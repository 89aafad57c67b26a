import { configError, formatPath, variableName } from "../core/internal.js";
import type { IssueDetails, Layer, Path, SourceContext } from "../core/internal.js";
import { encryptedValue, refuseEncryptedBytes } from "../formats/read/encrypted.js";
import type { FoundKeys } from "../layers/find-key.js";
import { misreadWarning } from "../layers/misreads.js";

// Helpers for the sources in which each file or entry holds the value of one key.

/** The text of a file that holds one value, less the last line break, which editors add. */
export function singleValue(bytes: Uint8Array, file: string): string {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes).replace(/\r?\n$/, "");
  } catch {
    refuseEncryptedBytes(bytes, file);
    const hint = "Save it as UTF-8, or encode binary data as base64.";
    throw configError("encoding", "It is not UTF-8 text.", { file, hint });
  }
}

/** The keys that were found for the file or variable `name`. It throws if they are rivals. */
export function requireUnambiguous(keys: FoundKeys, name: string, context: SourceContext): Path[] {
  const { paths, isAmbiguous } = keys;
  if (!isAmbiguous) return paths;
  // With `__` between the steps, `a.b_c` and `a_b.c` get different names.
  const exactNames = paths.map((path) => variableName(context.definition.envPrefix, path, "__"));
  const message = `${name} fits ${paths.map(formatPath).join(" and ")}.`;
  const hint = `Name it after ${exactNames.join(" or ")}.`;
  throw configError("ambiguous-variable", message, { hint });
}

/**
 * Whether an embedded file has the placeholder `${secret:name}`. A file or entry of that name is in
 * use even if it sets no key. The layers are searched as text, which spares parsing them.
 */
export function isNamedByPlaceholder(name: string, { definition }: SourceContext): boolean {
  const texts = definition.layerTexts?.map(({ text }) => text) ?? [definition.layers ?? ""];
  return texts.some((text) => text.includes(`\${secret:${name}}`));
}

/** Sorts a table's layer before those of its keys, so that `db.password` wins over `db`. */
export function parentsFirst(a: Layer, b: Layer): number {
  return (a.path?.length ?? 0) - (b.path?.length ?? 0);
}

/** Warns if the text that sets `paths` is another tool's ciphertext. */
export function warnOfCiphertext(
  text: string,
  paths: readonly Path[],
  place: IssueDetails,
  context: SourceContext,
): void {
  for (const path of paths) {
    const misread = encryptedValue(text, path);
    const key = formatPath(path);
    if (misread) context.warn(misreadWarning(misread, key, { ...place, key }));
  }
}
