import { analyze } from "../../../generator/model/analyze.js";
import { findKey } from "../../../generator/model/find-key.js";
import { commandFor, planAsGenerated } from "../../../generator/output/plan.js";
import {
  ConfigError,
  formatPath,
  isError,
  printable,
  selectEnvironment,
  shapeAt,
  shapeOf,
} from "../../../runtime/core/internal.js";
import { editFile, type Edit } from "../../../runtime/save/edit-file.js";
import type { Invocation } from "../command.js";
import { shownPath } from "../terminal.js";

// `confold set` writes one value to an environment's own file. `confold encrypt` does so too.

type SetInvocation = Invocation<{ env?: string }>;

/** The key to write, and the environment whose file takes it. */
type Target = Pick<Edit, "definition" | "environment" | "path"> & {
  /** What brings the outputs up to date, with the flags that they had. */
  commands: string[];
};

/** Looks up `key` and `--env`. Errors in the folder are allowed, since the edit may fix one. */
export async function findTarget(invocation: SetInvocation, key: string): Promise<Target> {
  const { dir, options, env } = invocation;
  const { model, issues } = await analyze({ dir });
  if (!model) throw new ConfigError(issues.filter(isError));
  const definition = model.definitionWithoutValues();
  const remedy = `Pass --env, or set ${definition.envVar} to`;
  const environment = selectEnvironment(definition, options.env, env, remedy);
  const commands = planAsGenerated(model).map(({ file, flags }) => commandFor(model, file, flags));
  return { definition, environment, path: findKey(model, key).path, commands };
}

/**
 * Writes a value if `generate` would accept it and `extraCheck` finds nothing wrong, and prints
 * where it went. The value itself is never printed, as it may be a secret.
 */
export async function writeValue(
  { dir, json, out }: SetInvocation,
  target: Target,
  value: string,
  extraCheck?: Edit["check"],
): Promise<void> {
  const check: Edit["check"] = async (file, text) => {
    const { issues } = await analyze({ dir, overlay: new Map([[file, text]]) });
    const extraIssues = (await extraCheck?.(file, text)) ?? [];
    // Both checks may find the same fault.
    const messages = new Set(issues.map(({ message }) => message));
    return [...issues, ...extraIssues.filter(({ message }) => !messages.has(message))];
  };
  const edit = { ...target, dir, value, untyped: true, interpolate: true, check };
  const { file, written } = await editFile(edit);
  const key = formatPath(target.path);
  const environment = target.environment.name;
  const inheritedBy = target.definition.environments
    .filter(({ name, layers }) => name !== environment && layers.includes(file))
    .map(({ name }) => name);
  if (json) {
    out.json({ ok: true, key, environment, file, written, inheritedBy });
    return;
  }

  const shown = shownPath(dir, file);
  if (written) {
    const others = inheritedBy.join(", ");
    const note = others ? `, a file that is also read by ${others}` : "";
    out.line(printable(`Set ${key} in ${shown}${note}.`));
    const commands = [...new Set(target.commands)].join(" and ");
    out.line(`Run ${commands} to bring the generated code up to date.`);
  } else {
    // A table or a map is merged into the file, so "no change" does not mean "equal".
    const shape = shapeAt(shapeOf(target.definition), target.path);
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
