// `confold rename` plans every change in memory (plan-config.ts, then plan-code.ts), and writes
// only once all of them have been verified.
//
import { formatScope, keysBelow } from "../../generator/keys/key.js";
import { checkedModel } from "../../generator/model/analyze.js";
import type { RedactedModel } from "../../generator/model/redacted.js";
import { planAsGenerated } from "../../generator/output/plan.js";
import { writeModel } from "../../generator/output/write-model.js";
import { throwErrors, warning, type Issue } from "../../runtime/core/internal.js";
import { writeFiles } from "../../runtime/disk/write.js";
import type { AppOptions } from "../usage/app.js";
import { planCode } from "./plan-code.js";
import { planConfig } from "./plan-config.js";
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
  after: RedactedModel;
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
  const changes = [...keysBelow(renaming.model.root)].flatMap(({ scope, fields, places }) => {
    const isItem = scope.at(-1) === null;
    if (fields || isItem) return [];
    const kept = keepsAlias && renaming.covers(scope) && !renaming.from.includes(null);
    // Each item and entry has variables of its own.
    return places.flatMap(({ path }) => {
      const [old, now] = [renaming.model.variables(path), after.variables(renaming.apply(path))];
      return old.flatMap((from, index) =>
        now.includes(from) ? [] : { from, to: now[index] ?? now[0] ?? "none", kept },
      );
    });
  });
  return [...new Map(changes.map((change) => [change.from, change])).values()];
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

/**
 * Works out every change and checks the result, without writing. It throws if any part is unsafe.
 */
export async function planRename(renaming: Renaming, options: RenameOptions): Promise<Plan> {
  const keepsAlias = !!options.keepAlias;
  const config = await planConfig(renaming, keepsAlias);
  const code = await planCode(renaming, config.after, options);
  const changes = [...config.changes, ...code.changes];
  const installed = changes.filter(({ file }) => /[\\/]node_modules[\\/]/.test(file));
  const reason = "This file belongs to an installed package.";
  throwErrors(
    installed.map(({ file }) => refusal(reason, { file, hint: "Rename the key in that package." })),
  );
  const hint = "If another config folder imports it, rename the key there too.";
  const outside = [...new Set(renaming.key.places.map(({ layer }) => layer.file))]
    .filter((file) => file.startsWith("../"))
    .map((file) =>
      warning("unsafe-rename", "This file lies outside the config folder.", { file, hint }),
    );
  return {
    after: config.after,
    changes,
    variables: changedVariables(renaming, config.after, keepsAlias),
    warnings: [...lostMasks(renaming, config.after), ...outside, ...code.warnings],
  };
}

/** Generates every output from the files as they now are, each with the flags that it had. */
async function regenerate(dir: string, out: string | undefined): Promise<void> {
  const { model } = await checkedModel({ dir });
  await writeModel(model, planAsGenerated(model, out), {});
}

/**
 * Writes every change and generates the code again. If any of it fails, the files are as they were.
 */
export async function applyRename(
  { changes, after }: Plan,
  out: string | undefined,
): Promise<void> {
  const writes = changes.map((change) => ({
    file: change.file,
    content: change.encode(change.now),
    editedFrom: change.bytes,
  }));
  await writeFiles(writes, () => regenerate(after.dir, out));
}
