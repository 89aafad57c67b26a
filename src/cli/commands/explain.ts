import { describeType } from "../../../generator/emit/describe.js";
import { findKey } from "../../../generator/model/find-key.js";
import { RedactedModel, showValue } from "../../../generator/model/redacted.js";
import { VariableNames } from "../../../generator/model/variable-names.js";
import { describeRules } from "../../../generator/tags/describe.js";
import { describePlace, explain, formatPath, printable } from "../../../runtime/core/internal.js";
import { chooseEnvironment, preview } from "../../inspect/preview.js";
import type { Invocation } from "../command.js";
import { openModel } from "../open-model.js";
import { toJson } from "../terminal.js";

export async function run(invocation: Invocation<{ env?: string }>): Promise<number> {
  const { args, options, json, env, out } = invocation;
  const model = await openModel(invocation);
  if (!model) return 1;
  const { key, path } = findKey(model, args[0] as string);
  const environment = chooseEnvironment(model, options.env, env);
  const explanation = explain(preview(environment, env), path);
  const { docs, optional, secret, deprecated } = key.shape;
  const facts = {
    key: formatPath(path),
    environment: environment.name,
    type: describeType(key),
    optional: !!optional,
    secret: !!secret,
    docs,
    deprecated: deprecated?.text,
    rules: describeRules(new RedactedModel(model).shape(key)),
    variables: new VariableNames(model).of(path),
  };
  if (json) {
    out.line(toJson({ ok: true, ...facts, ...explanation }));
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
    `${paint("bold", printable(facts.key))} in ${printable(environment.name)} is ${paint("green", isSet ? printable(showValue(explanation.value)) : "not set")}\n`,
  );
  row("Docs", docs?.split("\n") ?? []);
  row("Deprecated", deprecated ? [deprecated.text] : []);
  row("Type", [
    [facts.type, optional && "optional", secret && "secret"].filter(Boolean).join(", "),
  ]);
  row("Rules", facts.rules);
  row("Variables", [facts.variables.join(", ")]);
  row("Set by", isSet ? [describePlace(explanation) ?? ""] : []);
  row(
    "Overrides",
    explanation.overridden.map(
      (origin) => `${describePlace(origin) ?? ""}  ${showValue(origin.value)}`,
    ),
  );
  return 0;
}
