// `confold rename` plans every change in memory (plan-folders.ts, then plan-code.ts), and writes
// only once all of them have been verified.
//
import { existsSync } from "node:fs";
import path from "node:path";
import type { Output } from "../../generator/emit/output-file.js";
import { formatScope, isConcrete, keysBelow } from "../../generator/keys/key.js";
import { checkedModel } from "../../generator/model/analyze.js";
import type { RedactedModel } from "../../generator/model/redacted.js";
import { emitModel } from "../../generator/output/write-model.js";
import { writeOutputs } from "../../generator/output/write.js";
import { throwErrors, warning, type Issue } from "../../runtime/core/internal.js";
import { appRoot } from "../../runtime/disk/paths.js";
import { writeFiles } from "../../runtime/disk/write.js";
import { uniqueBy } from "../lists.js";
import type { AppOptions } from "../usage/app.js";
import { packageOf, workspaceOf } from "../workspace/packages.js";
import { planCode, withoutRepeats } from "./plan-code.js";
import { fromFolder, planFolders, type FolderPlan } from "./plan-folders.js";
import { refusal, type FileChange, type Renaming } from "./renaming.js";

export interface RenameOptions extends AppOptions {
  keepAlias?: boolean | undefined;
}

interface VariableChange {
  from: string;
  to: string;
  /** Whether the old name goes on working. */
  kept: boolean;
}

/** A rename that has been tried in memory. */
export interface Plan {
  /** The folder that was asked for, and then any others of the workspace that share the key. */
  folders: FolderPlan[];
  changes: FileChange[];
  variables: VariableChange[];
  warnings: Issue[];
}

/**
 * The environment variables whose names change. Keys that are not renamed count too: if a
 * variable's name comes to fit two keys, it changes for both.
 */
function changedVariables(
  renaming: Renaming,
  after: RedactedModel,
  keepsAlias: boolean,
): VariableChange[] {
  return [...keysBelow(renaming.model.root)].flatMap(({ scope, fields, places }) => {
    const isItem = scope.at(-1) === null;
    if (fields || isItem) return [];
    const kept = keepsAlias && renaming.covers(scope) && !renaming.from.includes(null);
    // Each item and entry has variables of its own.
    const paths = isConcrete(scope) ? [scope] : places.map(({ path }) => path);
    return paths.flatMap((path) => {
      const [old, now] = [
        renaming.model.variables(path),
        after.variables(renaming.applyWithCopies(path)),
      ];
      return old.flatMap((from, index) =>
        now.includes(from) ? [] : { from, to: now[index] ?? now[0] ?? "none", kept },
      );
    });
  });
}

/** Warns of keys that are masked only for their name, such as `password`, and will no longer be. */
function lostMasks(renaming: Renaming, after: RedactedModel): Issue[] {
  return [renaming.key, ...keysBelow(renaming.key)].flatMap(({ scope, fields }) => {
    const now = renaming.apply(scope);
    const losesMask = renaming.model.isSecret(scope) && !after.isSecret(now);
    if (fields || !losesMask) return [];
    const message = `${formatScope(scope)} is masked because of its name, and ${formatScope(now)} will not be.`;
    return warning("committed-secret", message, { hint: "If it is a secret, tag it @secret." });
  });
}

/** Warns of imported files whose other importers are unknown, since no workspace lists them. */
function unknownImporters({ key, model }: Renaming): Issue[] {
  const packages = workspaceOf(appRoot(model.dir));
  const hint = "If another config folder imports it, rename the key there too.";
  return [...new Set(key.places.map(({ layer }) => layer.file))]
    .filter((file) => file.startsWith("../") && !packageOf(packages, path.resolve(model.dir, file)))
    .map((file) =>
      warning("unsafe-rename", "This file lies outside the config folder.", { file, hint }),
    );
}

function refuseInstalled(changes: readonly FileChange[]): void {
  const installed = changes.filter(({ file }) => /[\\/]node_modules[\\/]/.test(file));
  const reason = "This file belongs to an installed package.";
  throwErrors(
    installed.map(({ file }) => refusal(reason, { file, hint: "Rename the key in that package." })),
  );
}

/**
 * Works out every change and checks the result, without writing. It throws if any part is unsafe.
 */
export async function planRename(asked: Renaming, options: RenameOptions): Promise<Plan> {
  const keepsAlias = !!options.keepAlias;
  const folders = await planFolders(asked, options, keepsAlias);
  const code = await planCode(folders);
  const warnings = folders.flatMap(({ renaming, after }) =>
    [...lostMasks(renaming, after), ...unknownImporters(renaming)].map((issue) =>
      renaming === asked ? issue : fromFolder(after.dir, issue),
    ),
  );
  const configChanges = folders.flatMap(({ changes }) => changes);
  const changes = [...uniqueBy(configChanges, ({ file }) => file), ...code.changes];
  refuseInstalled(changes);
  const variables = folders.flatMap(({ renaming, after }) =>
    changedVariables(renaming, after, keepsAlias),
  );
  return {
    folders,
    changes,
    variables: uniqueBy(variables, ({ from }) => from),
    warnings: withoutRepeats([...warnings, ...code.warnings]),
  };
}

/** Generates every output from the files as they now are: all of them, or none. */
async function regenerate({ folders }: Plan): Promise<void> {
  const files: Output[] = [];
  for (const { after, outputs } of folders) {
    const { model } = await checkedModel({ dir: after.dir });
    // A package of shared layers must not gain an output that it never had.
    if (folders.length > 1 && !outputs.some(({ file }) => existsSync(file))) continue;
    const { parts } = await emitModel(model, outputs, {});
    files.push(...parts.flatMap((part) => part.outputs));
  }
  await writeOutputs(files);
}

/**
 * Writes every change and generates the code again. If any of it fails, the files are as they were.
 */
export async function applyRename(plan: Plan): Promise<void> {
  const writes = plan.changes.map((change) => ({
    file: change.file,
    content: change.encode(change.now),
    editedFrom: change.bytes,
  }));
  await writeFiles(writes, () => regenerate(plan));
}
