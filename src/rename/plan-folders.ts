// Spreads a rename over the config folders of a workspace. A change to a shared layer reaches every
// folder that imports it, so the key is renamed in each of those too.

import path from "node:path";
import type { OutputPlan } from "../../generator/emit/output-file.js";
import type { RedactedModel } from "../../generator/model/redacted.js";
import { planAsGenerated } from "../../generator/output/plan.js";
import { ConfigError, throwErrors, type Issue } from "../../runtime/core/internal.js";
import type { AppOptions } from "../usage/app.js";
import { otherFolders } from "../workspace/folders.js";
import { planConfig } from "./plan-config.js";
import { refusal, type FileChange, type Renaming } from "./renaming.js";

/** The rename in one config folder. */
export interface FolderPlan {
  renaming: Renaming;
  after: RedactedModel;
  /** Where its code and its output are. */
  options: AppOptions;
  /** Its outputs, each with the flags that it had. */
  outputs: OutputPlan[];
  /** The changes to the files that its chains read. */
  changes: FileChange[];
}

/** An issue of another folder. Its file is named from that folder, and the report would misplace it. */
export function fromFolder(dir: string, issue: Issue): Issue {
  const message = `In ${path.relative(".", dir) || "."}: ${issue.message}`;
  return issue.file ? { ...issue, file: path.resolve(dir, issue.file) } : { ...issue, message };
}

/** Runs work for another folder, so that its errors say which. */
export async function inFolder<T>(dir: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (thrown) {
    if (!(thrown instanceof ConfigError)) throw thrown;
    throw new ConfigError(thrown.issues.map((issue) => fromFolder(dir, issue)));
  }
}

/** Each folder checked its own plan, which holds only if all agree on the files that they share. */
function refuseDisagreements(plans: readonly FolderPlan[]): void {
  const differs = ({ file, now }: FileChange, { renaming, changes }: FolderPlan): boolean => {
    const { dir, files } = renaming.model;
    const reads = files.some((name) => path.resolve(dir, name) === file);
    return reads && changes.find((change) => change.file === file)?.now !== now;
  };
  const disputed = plans
    .flatMap(({ changes }) => changes)
    .filter((change) => plans.some((plan) => differs(change, plan)));
  const message = "The folders that import this file need different changes to it.";
  const hint = "Try without --keep-alias, or rename the key by hand.";
  throwErrors(
    [...new Set(disputed.map(({ file }) => file))].map((file) => refusal(message, { file, hint })),
  );
}

async function planFolder(
  renaming: Renaming,
  options: AppOptions,
  keepsAlias: boolean,
): Promise<FolderPlan> {
  const { after, changes } = await planConfig(renaming, keepsAlias);
  return { renaming, after, options, outputs: planAsGenerated(after, options.out), changes };
}

/** The plan for the folder that was asked for, and then those for the others that it reaches. */
export async function planFolders(
  renaming: Renaming,
  options: AppOptions,
  keepsAlias: boolean,
): Promise<FolderPlan[]> {
  const plans = [await planFolder(renaming, options, keepsAlias)];
  const unreached = new Set(await otherFolders(renaming.model));
  // The loop also visits the plans that it adds, whose changes may reach still other folders.
  for (const { changes } of plans) {
    for (const folder of unreached) {
      if (!changes.some(({ file }) => folder.reads(file))) continue;
      unreached.delete(folder);
      const model = folder.model();
      const plan = (): Promise<FolderPlan> =>
        planFolder(renaming.inFolder(model), { out: folder.out }, keepsAlias);
      plans.push(await inFolder(folder.dir, plan));
    }
  }
  refuseDisagreements(plans);
  return plans;
}
