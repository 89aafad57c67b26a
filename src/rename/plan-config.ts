import { SETTINGS_FILE } from "../../generator/discover/settings.js";
import { analyze } from "../../generator/model/analyze.js";
import type { RedactedModel } from "../../generator/model/redacted.js";
import { isError, throwErrors, type Issue } from "../../runtime/core/internal.js";
import type { FileChange } from "./changes.js";
import { readConfigFiles, renameInFile } from "./config-files.js";
import { keepAlias } from "./keep-alias.js";
import { refusal, type Renaming } from "./renaming.js";
import { verifyFile, verifyModel } from "./verify.js";

/** The changes to the config files, and the model that they give. */
export async function planConfig(
  renaming: Renaming,
  keepsAlias: boolean,
): Promise<{ after: RedactedModel; changes: FileChange[] }> {
  const { model } = renaming;
  const originals = await readConfigFiles(model);
  const issues: Issue[] = [];
  const texts = new Map(
    [...originals].map(([file, { text }]) => [
      file,
      renameInFile(renaming, file, text, keepsAlias, issues),
    ]),
  );
  for (const [file, { text }] of originals)
    if (file !== SETTINGS_FILE)
      issues.push(...(await verifyFile(renaming, file, text, texts.get(file) ?? "")));
  throwErrors(issues);
  if (keepsAlias) keepAlias(renaming, texts);

  const result = await analyze({ dir: model.dir, overlay: texts });
  // Their lines are those of a text that is never written.
  throwErrors(
    result.issues
      .filter(isError)
      .map(({ message, file, hint }) => refusal(`After the rename: ${message}`, { file, hint })),
  );
  const after = result.model as RedactedModel;
  throwErrors(verifyModel(renaming, after));
  const changes = [...originals].map(([file, original]) => ({
    ...original,
    now: texts.get(file) ?? "",
  }));
  return { after, changes: changes.filter(({ text, now }) => text !== now) };
}
