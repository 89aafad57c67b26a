import { existsSync } from "node:fs";
import path from "node:path";
import { isOwnFile } from "../../../generator/discover/discover.js";
import { Preview } from "../../../generator/model/preview.js";
import type { RedactedEnvironment, RedactedModel } from "../../../generator/model/redacted.js";
import { forwardSlashes } from "../../../runtime/disk/paths.js";
import { originsByKey, renderEnv, renderToml, renderYaml } from "../../inspect/render-values.js";
import { usageError, type Invocation } from "../command.js";
import { resolveFileOption } from "../file-option.js";
import { openForEnvironment, openModel, warnOfOutdatedOutputs } from "../open-model.js";
import { printIssues } from "../output/issues.js";

// `confold print` prints the values of an environment, or of one file with its imports.

interface Options {
  env?: string;
  file?: string;
  format?: "yaml" | "json" | "toml" | "env";
  sources?: boolean;
  reveal?: boolean;
}

interface Selection {
  model: RedactedModel;
  environment: RedactedEnvironment;
}

/**
 * Selects the file that `--file` names. If it is an environment's own file, that environment is
 * printed. Otherwise the folder is analyzed with one more environment, made of just that file.
 */
async function selectFile(invocation: Invocation, given: string): Promise<Selection> {
  const absolute = resolveFileOption(given, invocation.dir);
  if (!existsSync(absolute)) {
    const hint = "Give its path from here, or from the config folder.";
    throw usageError(`There is no file ${given}.`, hint);
  }
  const isInFolder = !path.relative(invocation.dir, absolute).startsWith("..");
  const dir = isInFolder ? invocation.dir : path.dirname(absolute);
  const file = forwardSlashes(path.relative(dir, absolute));
  const folder = isInFolder ? await openModel(invocation) : undefined;
  const owner = folder?.environments.find((environment) => isOwnFile(environment, file));
  if (folder && owner) return { model: folder, environment: owner };

  // The folder's environments stay, so that the tags in their files, such as `@secret`, still hold.
  const chains = [...(folder?.environments ?? []), { name: file, entries: [file] }];
  const environments = Object.fromEntries(chains.map(({ name, entries }) => [name, entries]));
  // The new environment is local, so that a secret written in the file is no error.
  const localEnvironments = [...(folder?.settings.localEnvironments ?? []), file];
  // Outside the config folder, the files next to this one are not config.
  const settings = { environments, localEnvironments, ...(!isInFolder && { include: [] }) };
  const model = await openModel(invocation, { dir, strict: false, pedantic: false, settings });
  return { model, environment: model.chooseEnvironment(file) };
}

async function select(invocation: Invocation<Options>): Promise<Selection> {
  const { options, env } = invocation;
  if (options.file !== undefined && options.env !== undefined)
    throw usageError("--env and --file do not go together.", "Drop one of them.");
  if (options.file !== undefined) return selectFile(invocation, options.file);
  const model = await openForEnvironment(invocation);
  return { model, environment: model.chooseEnvironment(options.env, env) };
}

export async function run(invocation: Invocation<Options>): Promise<void> {
  const { options, json, env, out } = invocation;
  const { model, environment } = await select(invocation);
  const preview = new Preview(model, environment.name, env);
  const values = options.reveal ? preview.unredacted : preview.values;
  const rendering = { preview, values, reveal: !!options.reveal, withOrigins: !!options.sources };
  const sources = options.sources ? originsByKey(rendering) : undefined;
  if (options.file === undefined) warnOfOutdatedOutputs(invocation, model);
  if (json) {
    out.json({ ok: true, environment: environment.name, values, sources });
    return;
  }

  printIssues(invocation, preview.warnings, model);
  if (options.format === "json") out.json(sources ? { values, sources } : values);
  else if (options.format === "env") out.line(renderEnv(rendering, model));
  else if (options.format === "toml") out.line(renderToml(rendering));
  else out.line(renderYaml(rendering));
}
