import path from "node:path";
import { analyze } from "../../../generator/model/analyze.js";
import { findKey } from "../../../generator/model/find-key.js";
import type { RedactedModel } from "../../../generator/model/redacted.js";
import { commandFor, planAsGenerated } from "../../../generator/output/plan.js";
import {
  ConfigError,
  formatPath,
  isError,
  isKeyWithin,
  parsePath,
  printable,
  selectEnvironment,
  shapeAt,
  shapeOf,
} from "../../../runtime/core/internal.js";
import type { Definition, EnvironmentDefinition, Issue } from "../../../runtime/core/internal.js";
import { isFolder } from "../../../runtime/disk/disk-reader.js";
import { isInside } from "../../../runtime/disk/paths.js";
import { isPrivateFile } from "../../../runtime/layers/document.js";
import { nameFrom } from "../../../runtime/layers/import-leads.js";
import { editFile, type Edit } from "../../../runtime/save/edit-file.js";
import { entryTarget, ownTarget, type EntryRequest } from "../../../runtime/save/target.js";
import { trialLoad } from "../../../runtime/save/trial-load.js";
import { privateStems, withoutExtension } from "../../../runtime/sources/files/private-files.js";
import { usageError, type Invocation } from "../command.js";
import { isExplicitlyRelative, resolveFileOption } from "../file-option.js";
import { isAboutLockedFile } from "../open-model.js";
import { printIssues } from "../output/issues.js";
import { shownPath } from "../terminal.js";

// `confold set` writes one value to an environment's own file, or to the one that `--file` names.
// `confold encrypt` writes through here too.

type SetInvocation = Invocation<{ env?: string; file?: string }>;

/** The key to write, and the file that takes it. */
type Destination = Omit<Edit, "value" | "untyped" | "interpolate" | "check"> & {
  /** What brings the outputs up to date, with the flags that they had. */
  commands: string[];
};

/** How a save names the file of `--file`: from the config folder, unless that knows nothing of it. */
function placeOfFile(
  given: string,
  model: RedactedModel,
): Pick<EntryRequest, "dir" | "fallbackDir" | "entry"> {
  // A write must not fall back to the config folder's file when the path says where it is.
  const absolute = isExplicitlyRelative(given)
    ? path.resolve(given)
    : resolveFileOption(given, model.dir);
  if (isFolder(absolute)) throw usageError(`${given} is a folder.`, "Name a file inside it.");
  const entry = nameFrom(model.dir, absolute);
  if (isInside(absolute, model.dir) || model.files.includes(entry))
    return { dir: model.dir, entry };
  return { dir: path.dirname(absolute), fallbackDir: model.dir, entry: path.basename(absolute) };
}

/** Refuses a private file that no load of the environment would apply. */
function refuseUnreadPrivateFile(
  file: string,
  request: EntryRequest,
  environment: EnvironmentDefinition,
): void {
  if (path.basename(file).startsWith(".env")) {
    const message = `${file} holds variables, so a key that is written there would not apply.`;
    throw usageError(message, "Add the key's variable to it by hand, or name a config file.");
  }
  // Outside the config folder, any name may be a tool's entry.
  if (request.fallbackDir !== undefined || !isPrivateFile(file)) return;
  const { definition, variables: env } = request;
  const stems = privateStems({ definition, env, environment, hasEntry: false });
  if (stems.includes(withoutExtension(file))) return;
  const hint = `Its private files are named ${stems.map((stem) => `${stem}.*`).join(" or ")}.`;
  throw usageError(`${environment.name} does not read ${file}.`, hint);
}

/**
 * Whether the first argument may be the value: `set` has a key as its second, or `encrypt`, which
 * has no second, may have been handed the secret itself.
 */
function mayBeMisplacedValue({ args }: SetInvocation, definition: Definition): boolean {
  const [, second] = args;
  if (second === undefined) return true;
  const asPath = parsePath(second);
  return !!asPath?.length && !!shapeAt(shapeOf(definition), asPath);
}

/** Looks up `key`, `--env` and `--file`. Errors in the folder are allowed, since the edit may fix one. */
export async function findTarget(invocation: SetInvocation, key: string): Promise<Destination> {
  const { dir, options, env } = invocation;
  const { model, issues } = await analyze({
    dir,
    needs: (part) => [part.chooseEnvironment(options.env, env).name],
  });
  if (!model) throw new ConfigError(issues.filter(isError));
  const lockedFiles = issues.filter(isAboutLockedFile);
  if (lockedFiles.length) printIssues(invocation, lockedFiles, model);
  const definition = model.definitionWithoutValues();
  const remedy = `Pass --env, or set ${definition.envVar} to`;
  const commands = planAsGenerated(model).map(({ file, flags }) => commandFor(model, file, flags));
  const { path: keyPath } = findKey(model, key, mayBeMisplacedValue(invocation, definition));
  const common = { definition, commands, path: keyPath };
  if (options.file === undefined) {
    const environment = selectEnvironment(definition, options.env, env, remedy);
    const target = ownTarget({ definition, environment });
    return { ...common, environment, dir, target, mayCreate: false, isShared: true };
  }
  const { entry, ...place } = placeOfFile(options.file, model);
  const request = { ...place, definition, entry, chosen: options.env, variables: env, remedy };
  const { target, environment } = await entryTarget(request);
  if (!target.readers.length) refuseUnreadPrivateFile(target.file, request, environment);
  const isInFolder = place.fallbackDir === undefined;
  const isShared = isInFolder && (target.readers.length > 0 || !isPrivateFile(target.file));
  return { ...common, ...place, environment, target, mayCreate: true, isShared };
}

/** What `generate` would say of the folder, and what a load would say of a file outside its chains. */
async function issuesWith(
  text: string,
  destination: Destination,
  secrets: Edit["secrets"],
): Promise<Issue[]> {
  const { dir, target, isShared } = destination;
  const overlay = new Map([[target.file, text]]);
  const needs = (): string[] => [destination.environment.name];
  const analysis = isShared ? await analyze({ dir, overlay, needs }) : undefined;
  const issues = analysis?.issues ?? [];
  if (analysis?.model && !target.readers.length && !analysis.model.files.includes(target.file)) {
    const hint = "Import it with pp_imports first, or name a file that an environment reads.";
    throw usageError(`No environment would read ${target.file}.`, hint);
  }
  const needsLoad = !!secrets || !target.readers.length;
  const ofLoad = needsLoad ? await trialLoad({ ...destination, secrets }, target, text) : [];
  // Both checks may find the same fault.
  const messages = new Set(issues.map(({ message }) => message));
  return [...issues, ...ofLoad.filter(({ message }) => !messages.has(message))];
}

/**
 * Writes a value if the checks find nothing wrong, and prints where it went. `secrets` has what the
 * value's `${secret:…}` stands for. The value itself is never printed, as it may be a secret.
 */
export async function writeValue(
  invocation: SetInvocation,
  destination: Destination,
  value: string,
  secrets?: Edit["secrets"],
): Promise<void> {
  const { dir, json, out } = invocation;
  const key = formatPath(destination.path);
  let issuesAfterEdit: Issue[] | undefined;
  const check: Edit["check"] = async (text) => {
    const issues = await issuesWith(text, destination, secrets);
    // The first check is of the new text. A later one may be of the old, to compare.
    issuesAfterEdit ??= issues;
    return issues;
  };
  const saved = await editFile({ ...destination, value, untyped: true, interpolate: true, check });
  const { written } = saved;
  const file = nameFrom(dir, path.resolve(destination.dir, saved.file));
  const warnings = (issuesAfterEdit ?? []).filter(
    (issue) =>
      issue.code === "untagged-secret" &&
      issue.file === saved.file &&
      isKeyWithin(issue.key ?? "", key),
  );
  const environment = destination.environment.name;
  const inheritedBy = destination.target.readers
    .map(({ name }) => name)
    .filter((name) => name !== environment);
  if (json) {
    out.json({
      ok: true,
      key,
      environment,
      file,
      written,
      inheritedBy,
      ...(warnings.length > 0 && { issues: warnings }),
    });
    return;
  }

  printIssues(invocation, warnings);
  const shown = shownPath(dir, file);
  if (written) {
    const others = inheritedBy.join(", ");
    const note = others ? `, a file that is also read by ${others}` : "";
    out.line(printable(`Set ${key} in ${shown}${note}.`));
    const commands = [...new Set(destination.commands)].join(" and ");
    if (destination.isShared) out.line(`Run ${commands} to bring the generated code up to date.`);
  } else {
    // A table or a map is merged into the file, so "no change" does not mean "equal".
    const shape = shapeAt(shapeOf(destination.definition), destination.path);
    const message =
      shape?.fields || shape?.entry
        ? `${shown} is unchanged. ${key} is set key by key, and its other keys stay.`
        : `${shown} already gives ${key} this value.`;
    out.line(printable(message));
  }
}

export async function run(invocation: SetInvocation): Promise<void> {
  const [key = "", value = ""] = invocation.args;
  await writeValue(invocation, await findTarget(invocation, key), value);
}
