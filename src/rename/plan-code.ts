// Works out what a rename changes in the app's code, in memory, and compiles the result.
//
import { filesFor } from "../../generator/emit/output-file.js";
import { formatScope } from "../../generator/keys/key.js";
import { equal, throwErrors, warning, type Issue } from "../../runtime/core/internal.js";
import { decodeForEditing } from "../../runtime/formats/edit/encoding.js";
import { applyEdits, type TextEdit } from "../../runtime/formats/edit/text-edits.js";
import { uniqueBy } from "../lists.js";
import { App } from "../usage/app.js";
import { KeyReferences } from "../usage/key-references.js";
import { findUnknownReads, requireGeneratedInUse } from "../usage/unknown-reads.js";
import { CodeEdits } from "./app-code.js";
import { readForEditing } from "./plan-config.js";
import { inFolder, type FolderPlan } from "./plan-folders.js";
import { refusal, type FileChange } from "./renaming.js";
import { unfollowedUses } from "./unfollowed-uses.js";

interface CodeChange extends FileChange {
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
function mergeCodeChanges(changes: readonly CodeChange[]): CodeChange[] {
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
  return uniqueBy(issues, ({ file, line, message }) => JSON.stringify([file, line, message]));
}

/** The edits to the code that reads one folder's outputs. */
function editsIn(
  app: App,
  { renaming, after }: FolderPlan,
  folders: readonly FolderPlan[],
): { changes: CodeChange[]; warnings: Issue[] } {
  requireGeneratedInUse(app);
  const references = new KeyReferences(app, renaming.model);
  const outputs = folders.flatMap((folder) => folder.outputs);
  const files = outputs.flatMap(({ file }) => filesFor(file)).map(({ file }) => file);
  const edited = renaming.withCopies.map(
    (each) => new CodeEdits(each, after, references, new Set(files)),
  );
  const issues = edited.flatMap((each) => each.issues);
  throwErrors(withoutRepeats(issues));
  const hint = `Check by hand that it does not read ${formatScope(renaming.from)}.`;
  const warnings = [
    ...withoutRepeats([
      ...issues,
      ...renaming.withCopies.flatMap((each) => unfollowedUses(each, references)),
    ]),
    ...findUnknownReads(app, references).map(({ reason, ...place }) =>
      warning("unsafe-rename", reason, { ...place, hint }),
    ),
  ];
  const changes = edited
    .flatMap(({ byFile }) => [...byFile])
    .map(([file, edits]) => codeChange(file, app.program.getSourceFile(file)?.text ?? "", edits));
  return { changes, warnings };
}

/** Refuses if the app would have a new compiler error once every folder's change is made. */
async function verifyApp(
  app: App,
  folders: readonly FolderPlan[],
  changes: readonly CodeChange[],
): Promise<void> {
  // No edit adds or removes a line, so a compiler error from before is recognized by its line.
  const identity = ({ file, line, code }: ReturnType<App["errors"]>[number]): string =>
    `${file}:${line}:${code}`;
  const known = new Set(app.errors().map(identity));
  const { program } = app;
  const isInApp = ({ file }: { file: string }): boolean => !!program.getSourceFile(file);
  for (const { file, now } of changes.filter(isInApp)) app.replace(file, now);
  for (const { after, outputs } of folders) {
    await app.regenerate(
      after,
      outputs.filter(({ file }) => filesFor(file).some(isInApp)),
    );
  }
  throwErrors(
    app.errors().flatMap((found) => {
      const { file, line, code } = found;
      if (known.has(identity(found))) return [];
      const hint = "Read the key here through keys, values or a literal path, and try again.";
      return refusal(`This line would no longer compile (TS${code}).`, { file, line, hint });
    }),
  );
}

/**
 * The changes to the code of each folder's app, which must compile against the new generated files
 * as well as it did before.
 */
export async function planCode(
  folders: readonly FolderPlan[],
): Promise<{ changes: FileChange[]; warnings: Issue[] }> {
  const [asked, ...others] = folders as [FolderPlan, ...FolderPlan[]];
  // The other apps are opened twice, since a workspace's programs may not fit in memory together.
  const withApp = <T>(
    { renaming, options }: FolderPlan,
    work: (app: App) => T | Promise<T>,
  ): Promise<T> =>
    inFolder(renaming.model.dir, async () => work(await App.open(renaming.model, options)));
  const ownApp = await App.open(asked.renaming.model, asked.options);
  const found = [editsIn(ownApp, asked, folders)];
  for (const folder of others)
    found.push(await withApp(folder, (app) => editsIn(app, folder, folders)));
  const changes = mergeCodeChanges(found.flatMap((each) => each.changes));
  await verifyApp(ownApp, folders, changes);
  for (const folder of others) await withApp(folder, (app) => verifyApp(app, folders, changes));
  return { changes, warnings: found.flatMap((each) => each.warnings) };
}
