import { describeType, showValue } from "../../../generator/emit/describe.js";
import { findKey } from "../../../generator/model/find-key.js";
import { Preview } from "../../../generator/model/preview.js";
import { describeRules } from "../../../generator/tags/table.js";
import { describePlace, formatPath, printable } from "../../../runtime/core/internal.js";
import type { Invocation } from "../command.js";
import { openModel } from "../open-model.js";
import { toJson } from "../terminal.js";

export async function run(invocation: Invocation<{ env?: string }>): Promise<number> {
  const { args, options, json, env, out } = invocation;
  const model = await openModel(invocation);
  if (!model) return 1;
  const { key, path } = findKey(model, args[0] as string);
  const environment = model.chooseEnvironment(options.env, env);
  const preview = new Preview(model, environment.name, env);
  const explanation = preview.explain(path);
  const { docs, optional, deprecated } = key.shape;
  const secret = preview.isSecret(path);
  const about = {
    key: formatPath(path),
    environment: environment.name,
    type: describeType(key),
    optional: !!optional,
    secret,
    docs,
    deprecated: deprecated?.text,
    rules: describeRules(key.shape),
    variables: model.variables(path),
  };
  if (json) {
    out.line(toJson({ ok: true, ...about, ...explanation }));
    return 0;
  }

  const { paint } = out;
  const row = (label: string, texts: string[]): void => {
    texts.forEach((text, index) =>
      out.line(`  ${paint("dim", (index ? "" : label).padEnd(10))} ${printable(text)}`),
    );
  };
  const isSet = explanation.value !== undefined;
  out.line(
    `${paint("bold", printable(about.key))} in ${printable(environment.name)} is ${paint("green", isSet ? printable(showValue(explanation.value)) : "not set")}\n`,
  );
  row("Docs", docs?.split("\n") ?? []);
  row("Deprecated", deprecated ? [deprecated.text] : []);
  row("Type", [
    [about.type, optional && "optional", secret && "secret"].filter(Boolean).join(", "),
  ]);
  row("Rules", about.rules);
  row("Variables", [about.variables.join(", ")]);
  row("Set by", isSet ? [describePlace(explanation) ?? ""] : []);
  row(
    "Overrides",
    explanation.overridden.map(
      (origin) => `${describePlace(origin) ?? ""}  ${showValue(origin.value)}`,
    ),
  );
  return 0;
}
