import { existsSync } from "node:fs";
import path from "node:path";
import { isOwnFile } from "../../../generator/discover/discover.js";
import { Preview } from "../../../generator/model/preview.js";
import type { RedactedEnvironment, RedactedModel } from "../../../generator/model/redacted.js";
import { originsOf, renderEnv, renderToml, renderYaml } from "../../inspect/render-values.js";
import { usageError, type Invocation } from "../command.js";
import { openModel } from "../open-model.js";
import { printIssues } from "../output/issues.js";
import { toJson } from "../terminal.js";

interface Options {
  env?: string;
  file?: string;
  format?: "yaml" | "json" | "toml" | "env";
  sources?: boolean;
  reveal?: boolean;
}

type Choice = [RedactedModel, RedactedEnvironment] | undefined;

/** A file and its imports, as an environment. Within the folder, the other files' tags hold for it too. */
async function openFile(invocation: Invocation<Options>, given: string): Promise<Choice> {
  const absolute = existsSync(given) ? path.resolve(given) : path.resolve(invocation.dir, given);
  if (!existsSync(absolute))
    throw usageError(
      `There is no file ${given}.`,
      "Give its path from here, or from the config folder.",
    );
  const isInside = !path.relative(invocation.dir, absolute).startsWith("..");
  const dir = isInside ? invocation.dir : path.dirname(absolute);
  const file = path.relative(dir, absolute).replaceAll(path.sep, "/");
  const folder = isInside ? await openModel(invocation) : undefined;
  if (isInside && !folder) return undefined;
  const own = folder?.environments.find((each) => isOwnFile(each, file));
  if (folder && own) return [folder, own];

  const environments = Object.fromEntries(
    [...(folder?.environments ?? []), { name: file, entries: [file] }].map(({ name, entries }) => [
      name,
      entries,
    ]),
  );
  const localEnvironments = [...(folder?.settings.localEnvironments ?? []), file];
  const model = await openModel(invocation, {
    dir,
    strict: false,
    settings: { environments, localEnvironments, ...(!isInside && { include: [] }) },
  });
  return model && [model, model.chooseEnvironment(file)];
}

async function choose(invocation: Invocation<Options>): Promise<Choice> {
  const { options, env } = invocation;
  if (options.file !== undefined && options.env !== undefined)
    throw usageError("--env and --file do not go together.", "Drop one of them.");
  if (options.file !== undefined) return openFile(invocation, options.file);
  const model = await openModel(invocation);
  return model && [model, model.chooseEnvironment(options.env, env)];
}

export async function run(invocation: Invocation<Options>): Promise<number> {
  const { options, json, env, out } = invocation;
  const chosen = await choose(invocation);
  if (!chosen) return 1;
  const [model, environment] = chosen;
  const preview = new Preview(model, environment.name, env);
  const values = options.reveal ? preview.unredacted : preview.values;
  const rendering = { preview, values, reveal: !!options.reveal, sources: !!options.sources };
  const sources = options.sources ? originsOf(rendering) : undefined;
  if (json) {
    out.line(toJson({ ok: true, environment: environment.name, values, sources }));
    return 0;
  }
  printIssues(invocation, preview.warnings, model);
  if (options.format === "json") out.line(toJson(sources ? { values, sources } : values));
  else if (options.format === "env") out.line(renderEnv(rendering, model));
  else out.line(options.format === "toml" ? renderToml(rendering) : renderYaml(rendering));
  return 0;
}
