// Works out what a rename changes in the app's code, in memory, and compiles the result.
//
import { formatScope } from "../../generator/keys/key.js";
import type { RedactedModel } from "../../generator/model/redacted.js";
import { equal, throwErrors, warning, type Issue } from "../../runtime/core/internal.js";
import { decodeForEditing } from "../../runtime/formats/edit/encoding.js";
import { applyEdits, type TextEdit } from "../../runtime/formats/edit/text-edits.js";
import { App, type AppOptions } from "../usage/app.js";
import { KeyReferences } from "../usage/key-references.js";
import { findUnknownReads, requireGeneratedInUse } from "../usage/unknown-reads.js";
import { CodeEdits } from "./app-code.js";
import { readForEditing } from "./plan-config.js";
import { refusal, type FileChange, type Renaming } from "./renaming.js";
import { unfollowedUses } from "./unfollowed-uses.js";

export interface CodeChange extends FileChange {
  /** The compiler's text, which the edits are for. */
  source: string;
  edits: TextEdit[];
}

function codeChange(file: string, source: string, edits: TextEdit[]): CodeChange {
  // The compiler's text still has the file's own line ends.
  const now = decodeForEditing(Buffer.from(applyEdits(source, edits)), file).text;
  return { ...readForEditing(file), now, source, edits };
}

/** One change for each file, since a file may read the key through several folders' outputs. */
export function mergeCodeChanges(changes: readonly CodeChange[]): CodeChange[] {
  const byFile = new Map<string, CodeChange>();
  for (const change of changes) {
    const { file, source, edits } = change;
    const earlier = byFile.get(file)?.edits ?? [];
    const more = edits.filter((edit) => !earlier.some((other) => equal(other, edit)));
    byFile.set(file, earlier.length ? codeChange(file, source, [...earlier, ...more]) : change);
  }
  return [...byFile.values()];
}

/** Keeps one issue for each line and message, since a line may refer to the key several times. */
export function withoutRepeats(issues: Issue[]): Issue[] {
  const identity = ({ file, line, message }: Issue): string =>
    JSON.stringify([file, line, message]);
  return [...new Map(issues.map((issue) => [identity(issue), issue])).values()];
}

/**
 * The changes to the app, which must compile against the new generated file as well as it did
 * before.
 */
export async function planCode(
  renaming: Renaming,
  after: RedactedModel,
  options: AppOptions,
  isShared: boolean,
): Promise<{ changes: CodeChange[]; warnings: Issue[] }> {
  const app = await App.open(renaming.model, options);
  // A package of shared layers may have no code that reads them.
  if (!isShared) requireGeneratedInUse(app);
  const references = new KeyReferences(app, renaming.model);
  const { byFile, issues } = new CodeEdits(renaming, after, references);
  throwErrors(withoutRepeats(issues));
  const hint = `Check by hand that it does not read ${formatScope(renaming.from)}.`;
  const warnings = [
    ...withoutRepeats([...issues, ...unfollowedUses(renaming, references)]),
    ...findUnknownReads(app, references).map(({ reason, ...place }) =>
      warning("unsafe-rename", reason, { ...place, hint }),
    ),
  ];
  const changes = [...byFile].map(([file, edits]) =>
    codeChange(file, app.program.getSourceFile(file)?.text ?? "", edits),
  );

  // No edit adds or removes a line, so a compiler error from before is recognized by its line.
  const identity = ({ file, line, code }: ReturnType<App["errors"]>[number]): string =>
    `${file}:${line}:${code}`;
  const known = new Set(app.errors().map(identity));
  for (const { file, now } of changes) app.replace(file, now);
  await app.regenerate(after);
  throwErrors(
    app.errors().flatMap((found) => {
      const { file, line, code } = found;
      if (known.has(identity(found))) return [];
      const hint = "Read the key here through keys, values or a literal path, and try again.";
      return refusal(`This line would no longer compile (TS${code}).`, { file, line, hint });
    }),
  );
  return { changes, warnings };
}
