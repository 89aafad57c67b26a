import { analyze } from "../../../generator/model/analyze.js";
import { deployIssues } from "../../../generator/model/preview.js";
import type { RedactedEnvironment } from "../../../generator/model/redacted.js";
import { isError, printable } from "../../../runtime/core/internal.js";
import { secretFiles } from "../../../runtime/sources/secret-files.js";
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

function printNeeds(environments: RedactedEnvironment[], { line, paint }: Channel): void {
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
      ? model.chooseEnvironment(options.env, env)
      : undefined;
  if (model && deployed) {
    const sources = options.secretFiles ? [secretFiles()] : [];
    issues.push(
      ...deployIssues(model, { environment: deployed.name, env, strict: options.strict, sources }),
    );
  }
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
