import type { Environment } from "../../../generator/check/environments.js";
import { analyze } from "../../../generator/model/analyze.js";
import { toDefinition } from "../../../generator/model/definition.js";
import type { Model } from "../../../generator/model/model.js";
import { ConfigError, isError, load, printable } from "../../../runtime/core/internal.js";
import type { Issue } from "../../../runtime/core/internal.js";
import { secretFiles } from "../../../runtime/sources/secret-files.js";
import { chooseEnvironment } from "../../inspect/preview.js";
import { usageError, type Invocation } from "../command.js";
import { annotate, annotation } from "../output/annotations.js";
import { count, printIssues } from "../output/issues.js";
import { toJson, type Channel } from "../terminal.js";

interface Options {
  strict?: boolean;
  deploy?: boolean;
  secretFiles?: boolean;
  env?: string;
  format?: "text" | "github";
}

/** Loads one environment as the app would. Only the app can ask its secret stores. */
function checkDeploy(
  model: Model,
  { name, needs }: Environment,
  { options, env }: Invocation<Options>,
): Issue[] {
  const issues: Issue[] = [];
  try {
    load(toDefinition(model, { embed: true }), {
      environment: name,
      env,
      strict: options.strict,
      sources: options.secretFiles ? [secretFiles()] : [],
      onWarning: (issue) => issues.push(issue),
    });
  } catch (thrown) {
    if (!(thrown instanceof ConfigError)) throw thrown;
    issues.push(...thrown.issues);
  }
  const stored = needs.filter(({ kind }) => kind === "secret");
  return issues.filter(
    ({ key, message }) => !stored.some((need) => need.key === key && message.includes(need.name)),
  );
}

function printNeeds(environments: Environment[], { line, paint }: Channel): void {
  for (const { name, needs } of environments) {
    line(
      `${paint("bold", printable(name))} ${needs.length ? "needs at deploy:" : "needs no variables"}`,
    );
    const width = Math.max(0, ...needs.map((need) => need.name.length));
    for (const need of needs) {
      line(
        `  ${paint("cyan", printable(need.name.padEnd(width)))}  ${printable(need.key)}${need.secret ? paint("dim", " (secret)") : ""}`,
      );
    }
  }
}

export async function run(invocation: Invocation<Options>): Promise<number> {
  const { dir, options, json, env, out } = invocation;
  if ((options.env ?? options.secretFiles) && !options.deploy)
    throw usageError(
      "--env and --secret-files go with --deploy.",
      "Without --deploy, every environment is checked.",
    );
  const { model, issues } = await analyze({ dir, strict: options.strict });
  const deployed =
    options.deploy && model && !issues.some(isError)
      ? chooseEnvironment(model, options.env, env)
      : undefined;
  if (model && deployed) issues.push(...checkDeploy(model, deployed, invocation));
  const ok = !issues.some(isError);
  const environments = model?.environments ?? [];

  if (json) {
    const listed = environments.map(({ name, layers, needs }) => ({
      name,
      layers: layers.map((layer) => layer.name),
      needs,
    }));
    out.line(toJson({ ok, issues, environments: listed }));
  } else if (options.format === "github") {
    for (const issue of issues) out.line(annotate(issue, dir, env["GITHUB_WORKSPACE"] ?? "."));
    for (const { name, needs } of environments.filter((each) => each.needs.length)) {
      out.line(
        annotation("notice", needs.map((need) => need.name).join(", "), {
          title: `${name} needs at deploy`,
        }),
      );
    }
  } else {
    printIssues(invocation, issues, model);
    if (!deployed) printNeeds(environments, out);
    for (const { key } of deployed?.needs.filter(({ kind }) => kind === "secret") ?? []) {
      out.line(`${printable(key)} is not checked: only the app can open its secret store.`);
    }
    const checked = deployed
      ? `${printable(deployed.name)} is ready to start`
      : `Checked ${count(environments.length, "environment")}`;
    if (ok)
      out.line(
        `${deployed ? "" : "\n"}${out.paint("green", checked)}${issues.length ? `, with ${count(issues.length, "warning")}` : ""}.`,
      );
  }
  return ok ? 0 : 1;
}
