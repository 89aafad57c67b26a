import { analyze } from "../../../generator/model/analyze.js";
import { findKey } from "../../../generator/model/find-key.js";
import {
  ConfigError,
  formatPath,
  isError,
  printable,
  selectEnvironment,
  shapeAt,
  shapeOf,
  type Definition,
  type EnvironmentDefinition,
  type Issue,
  type Path,
} from "../../../runtime/core/internal.js";
import { editFile, type Edit } from "../../../runtime/save/edit-file.js";
import type { Invocation } from "../command.js";
import { shownPath } from "../output/issues.js";
import { toJson } from "../terminal.js";

type SetInvocation = Invocation<{ env?: string }>;

export interface Target {
  definition: Definition;
  environment: EnvironmentDefinition;
  path: Path;
}

/** The folder may have errors, since the edit may be what mends one. */
export async function findTarget(
  { dir, options, env }: SetInvocation,
  key: string,
): Promise<Target> {
  const { model, issues } = await analyze({ dir });
  if (!model) throw new ConfigError(issues.filter(isError));
  const definition = model.definitionWithoutValues();
  const environment = selectEnvironment(
    definition,
    options.env,
    env,
    `Pass --env, or set ${definition.envVar} to`,
  );
  return { definition, environment, path: findKey(model, key).path };
}

/** Writes what the build would accept, and says where. The value is never shown. */
export async function write(
  { dir, json, out }: SetInvocation,
  target: Target,
  value: string,
  checkMore?: Edit["check"],
): Promise<void> {
  const check = async (file: string, text: string): Promise<Issue[]> => {
    const { issues } = await analyze({ dir, overlay: new Map([[file, text]]) });
    const messages = new Set(issues.map(({ message }) => message));
    const more = (await checkMore?.(file, text)) ?? [];
    return [...issues, ...more.filter(({ message }) => !messages.has(message))];
  };
  const edit = { ...target, dir, value, untyped: true, interpolate: true, check };
  const { file, written } = await editFile(edit);
  const key = formatPath(target.path);
  const environment = target.environment.name;
  const inheritedBy = target.definition.environments
    .filter(({ name, layers }) => name !== environment && layers.includes(file))
    .map(({ name }) => name);
  const place = shownPath(dir, file);
  if (json) out.line(toJson({ ok: true, key, environment, file, written, inheritedBy }));
  else if (!written) {
    const shape = shapeAt(shapeOf(target.definition), target.path);
    const outcome =
      (shape?.fields ?? shape?.entry)
        ? `is unchanged. ${key} is set key by key, and its other keys stay.`
        : `already gives ${key} this value.`;
    out.line(printable(`${place} ${outcome}`));
  } else {
    const others = inheritedBy.length
      ? `, a file that is also read by ${inheritedBy.join(", ")}`
      : "";
    out.line(printable(`Set ${key} in ${place}${others}.`));
    out.line("Run confold generate to bring the generated code up to date.");
  }
}

export async function run(invocation: SetInvocation): Promise<number> {
  const [key = "", value = ""] = invocation.args;
  await write(invocation, await findTarget(invocation, key), value);
  return 0;
}
