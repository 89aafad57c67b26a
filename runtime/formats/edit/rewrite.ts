// Sets values in a file of a user's own format, by parsing it and printing it anew with the
// format's `stringify`. The result is read back, and refused unless it changed just that value.

import { ConfigError, equal, formatPath, isList, isTable, valueAt } from "../../core/internal.js";
import type { Change, Table } from "../../core/internal.js";
import { parseFile } from "../parse.js";
import type { Format } from "../read/custom.js";
import { toPlain } from "../read/plain.js";
import { refusal, refuseUnreachable, scalarsAsText, withValue } from "./changes.js";
import type { SetOptions } from "./changes.js";

async function print(file: string, format: Format, values: unknown): Promise<string> {
  let text: unknown;
  try {
    // It gets a copy, since what it is given is later compared with what is read back.
    text = await format.stringify?.(structuredClone(values) as Table);
  } catch (thrown) {
    if (thrown instanceof ConfigError) throw thrown;
  }
  if (typeof text === "string") return text;
  const message = `The stringify of the format ${JSON.stringify(format.name)} failed, or gave no text.`;
  const hint =
    "Its message is withheld, as it may quote a secret. It can throw a ConfigError to give one.";
  throw refusal(file, message, hint);
}

/** `text` with each change made. Its comments and layout are up to the format. */
export async function rewriteValues(
  file: string,
  text: string,
  changes: readonly Change[],
  format: Format,
  { pathInFile, listAsText = (list) => JSON.stringify(list) }: SetOptions,
): Promise<string> {
  const read = async (content: string): Promise<unknown> =>
    toPlain((await parseFile(Buffer.from(content), { file, formats: [format] })).root);
  // An untyped format may give `80` back as text, and the key's type makes it a number again.
  const comparable = (values: unknown): unknown =>
    format.untyped ? scalarsAsText(values) : values;
  // A new file is empty, which not every parser accepts.
  let values = text.trim() ? await read(text) : {};
  let result = text;

  for (const [keyPath, given] of changes) {
    const path = pathInFile?.(values, keyPath) ?? keyPath;
    const old = valueAt(values, path);
    // A table here is an empty one, which has no key to set.
    if (isTable(given) && (isTable(old) || format.untyped)) continue;
    refuseUnreachable(file, !!format.untyped, values, path);
    const spellings = [comparable(given)];
    if (format.untyped && isList(given)) spellings.push(listAsText(given, keyPath));
    if (spellings.some((value) => equal(comparable(old), value))) continue;

    let accepted: string | undefined;
    for (const value of spellings) {
      const wanted = withValue(structuredClone(values), path, value);
      const printed = await print(file, format, wanted);
      // The reader's own error is dropped, since it points into a text that is never written.
      const found = await read(printed).catch(() => undefined);
      if (!equal(comparable(found), comparable(wanted))) continue;
      [accepted, values] = [printed, found];
      break;
    }
    if (accepted === undefined) {
      const message = `${formatPath(path)} cannot be set: what the format ${JSON.stringify(format.name)} prints does not read back the same.`;
      throw refusal(file, message, "Mend its stringify, or edit the file by hand.");
    }
    result = accepted;
  }
  return result;
}
