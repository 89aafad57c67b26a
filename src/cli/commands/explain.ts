import { describeReading, describeType, showValue } from "../../../generator/emit/describe.js";
import { formatScope } from "../../../generator/keys/key.js";
import { findKey } from "../../../generator/model/find-key.js";
import { Preview } from "../../../generator/model/preview.js";
import { describeRules } from "../../../generator/tags/table.js";
import { describePlace, formatPath, printable } from "../../../runtime/core/internal.js";
import type { Invocation } from "../command.js";
import { openForEnvironment, warnOfOutdatedOutputs } from "../open-model.js";
import type { Channel } from "../terminal.js";

/** Prints `label` beside the first of `texts`, and the others below it. No texts print nothing. */
function printField({ line, paint }: Channel, label: string, texts: string[]): void {
  for (const [index, text] of texts.entries())
    line(`  ${paint("dim", (index === 0 ? label : "").padEnd(10))} ${printable(text)}`);
}

/** `confold explain` shows one key: its masked value, type, rules, variables and origin. */
export async function run(invocation: Invocation<{ env?: string }>): Promise<void> {
  const { args, options, json, env, out } = invocation;
  const model = await openForEnvironment(invocation);
  const { key, path } = findKey(model, args[0] as string);
  const environment = model.chooseEnvironment(options.env, env).name;
  const preview = new Preview(model, environment, env);
  const explanation = preview.explain(path);
  const { docs, optional, deprecated } = key.shape;
  const about = {
    key: formatPath(path),
    environment,
    type: describeType(key),
    optional: !!optional,
    ...(key.copyOf.length > 0 && { copyOf: key.copyOf.map(formatScope) }),
    ...(key.defaultValue !== undefined && { default: key.defaultValue }),
    secret: preview.isSecret(path),
    docs,
    deprecated: deprecated?.text,
    rules: describeRules(key.shape),
    variables: model.variables(path),
  };
  warnOfOutdatedOutputs(invocation, model);
  if (json) {
    out.json({ ok: true, ...about, ...explanation });
    return;
  }

  const isSet = explanation.value !== undefined;
  const value = out.paint("green", isSet ? printable(showValue(explanation.value)) : "not set");
  const traits = [
    about.type,
    optional && "optional",
    about.secret && "secret",
    ...describeReading(key.shape),
  ].filter(Boolean);
  const overridden = explanation.overridden.map(
    (origin) => `${describePlace(origin) ?? ""}  ${showValue(origin.value)}`,
  );
  out.line(`${out.paint("bold", printable(about.key))} in ${printable(environment)} is ${value}\n`);
  printField(out, "Docs", docs?.split("\n") ?? []);
  if (deprecated) printField(out, "Deprecated", [deprecated.text]);
  printField(out, "Type", [traits.join(", ")]);
  printField(out, "Copy of", about.copyOf ?? []);
  if (about.default !== undefined) printField(out, "Default", [showValue(about.default)]);
  printField(out, "Rules", about.rules);
  printField(out, "Variables", [about.variables.join(", ") || "none"]);
  if (isSet) printField(out, "Set by", [describePlace(explanation) ?? ""]);
  printField(out, "Overrides", overridden);
}
