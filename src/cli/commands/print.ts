import { existsSync } from "node:fs";
import path from "node:path";
import type { Environment } from "../../../generator/check/environments.js";
import { isOwnFile } from "../../../generator/discover/discover.js";
import type { Model } from "../../../generator/model/model.js";
import { VariableNames } from "../../../generator/model/variable-names.js";
import { chooseEnvironment, preview } from "../../inspect/preview.js";
import {
  originsOf,
  renderEnv,
  renderToml,
  renderYaml,
  shownValues,
} from "../../inspect/render-values.js";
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

type Choice = [Model, Environment] | undefined;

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
  return model && [model, chooseEnvironment(model, file, {})];
}

async function choose(invocation: Invocation<Options>): Promise<Choice> {
  const { options, env } = invocation;
  if (options.file !== undefined && options.env !== undefined)
    throw usageError("--env and --file do not go together.", "Drop one of them.");
  if (options.file !== undefined) return openFile(invocation, options.file);
  const model = await openModel(invocation);
  return model && [model, chooseEnvironment(model, options.env, env)];
}

export async function run(invocation: Invocation<Options>): Promise<number> {
  const { options, json, env, out } = invocation;
  const chosen = await choose(invocation);
  if (!chosen) return 1;
  const [model, environment] = chosen;
  const load = preview(environment, env);
  const rendering = { load, reveal: !!options.reveal, sources: !!options.sources };
  if (!json)
    printIssues(
      invocation,
      load.issues.filter(({ severity }) => severity === "warning"),
      model,
    );

  if (json || options.format === "json") {
    const values = shownValues(rendering);
    const body = { values, ...(options.sources && { sources: originsOf(load) }) };
    out.line(
      toJson(
        json
          ? { ok: true, environment: environment.name, ...body }
          : options.sources
            ? body
            : values,
      ),
    );
  } else if (options.format === "env") out.line(renderEnv(rendering, new VariableNames(model)));
  else out.line(options.format === "toml" ? renderToml(rendering) : renderYaml(rendering));
  return 0;
}
