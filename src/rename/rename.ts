import { existsSync, readFileSync } from "node:fs";
import { formatScope, keysBelow } from "../../generator/keys/key.js";
import { outputOf, type Model } from "../../generator/model/model.js";
import { RedactedModel } from "../../generator/model/redacted.js";
import { throwErrors, warning, type Issue } from "../../runtime/core/internal.js";
import { generate } from "../generate.js";
import type { AppOptions } from "../usage/project.js";
import { encode, type FileChange } from "./changes.js";
import { planCode } from "./plan-code.js";
import { planConfig } from "./plan-config.js";
import { refusal, type Renaming } from "./renaming.js";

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
  after: Model;
  changes: FileChange[];
  variables: VariableChange[];
  warnings: Issue[];
}

/** Also of keys that stay, since a name that comes to fit two keys changes for both. */
function changedVariables(
  renaming: Renaming,
  [before, after]: [RedactedModel, RedactedModel],
  keepsAlias: boolean,
): VariableChange[] {
  const changes = [...keysBelow(before.model.root)].flatMap(({ scope, fields, occurrences }) => {
    if (fields ?? scope.at(-1) === null) return [];
    const kept = keepsAlias && renaming.covers(scope) && !renaming.from.includes(null);
    // Each item and entry has variables of its own.
    return occurrences.flatMap(({ path }) => {
      const [old, now] = [before.variables(path), after.variables(renaming.apply(path))];
      return old.flatMap((from, index) =>
        now.includes(from) ? [] : { from, to: now[index] ?? now[0] ?? "none", kept },
      );
    });
  });
  return [...new Map(changes.map((change) => [change.from, change])).values()];
}

/** Masking goes by name too, so a new name may end it. */
function lostMasks(renaming: Renaming, [before, after]: [RedactedModel, RedactedModel]): Issue[] {
  return [renaming.key, ...keysBelow(renaming.key)].flatMap(({ scope, fields }) => {
    const now = renaming.apply(scope);
    if (fields ?? (!before.isSecret(scope) || after.isSecret(now))) return [];
    const message = `${formatScope(scope)} is masked because of its name, and ${formatScope(now)} will not be.`;
    return warning("committed-secret", message, { hint: "If it is a secret, tag it @secret." });
  });
}

/** Works out every change and checks the result, without writing. It throws if any part is unsafe. */
export async function planRename(renaming: Renaming, options: RenameOptions): Promise<Plan> {
  const keepsAlias = !!options.keepAlias;
  const config = await planConfig(renaming, keepsAlias);
  const code = await planCode(renaming, config.after, options);
  const changes = [...config.changes, ...code.changes];
  throwErrors(
    changes.flatMap((change) => {
      const { file } = change;
      if (/[\\/]node_modules[\\/]/.test(file))
        return refusal("This file belongs to an installed package.", {
          file,
          hint: "Rename the key in that package.",
        });
      const hint = "Save it as UTF-8, and try again.";
      return encode(change) ? [] : refusal("This file's encoding cannot be kept.", { file, hint });
    }),
  );
  const sides: [RedactedModel, RedactedModel] = [
    new RedactedModel(renaming.model),
    new RedactedModel(config.after),
  ];
  const hint = "If another config folder imports it, rename the key there too.";
  const outside = renaming.model.documents
    .filter(
      ({ file }) =>
        file.startsWith("../") && renaming.key.occurrences.some(({ layer }) => layer.file === file),
    )
    .map(({ file }) =>
      warning("unsafe-rename", "This file lies outside the config folder.", { file, hint }),
    );
  return {
    after: config.after,
    changes,
    variables: changedVariables(renaming, sides, keepsAlias),
    warnings: [...lostMasks(renaming, sides), ...outside, ...code.warnings],
  };
}

/**
 * Generates with the flags that the file's first line records. Without its `--public`,
 * a browser's file would gain every private key.
 */
export async function regenerate(model: Model, out: string | undefined): Promise<void> {
  const { dir } = model;
  const file = outputOf(model, out);
  const header = existsSync(file) ? readFileSync(file, "utf8").split("\n", 1).join() : "";
  const [, only, isPublic] = /`confold generate(?: --only (.+?))?( --public)?`/.exec(header) ?? [];
  await generate({ dir, out: file, only, public: !!isPublic });
}
