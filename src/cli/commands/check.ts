import path from "node:path";
import type { Need } from "../../../generator/check/needs.js";
import { namesOf } from "../../../generator/model/model.js";
import { deployIssues, Preview } from "../../../generator/model/preview.js";
import type { RedactedEnvironment, RedactedModel } from "../../../generator/model/redacted.js";
import { isError, parsePath, printable, valueAt } from "../../../runtime/core/internal.js";
import type { Issue } from "../../../runtime/core/internal.js";
import { forwardSlashes } from "../../../runtime/disk/paths.js";
import { secretFiles } from "../../../runtime/sources/secret-files.js";
import { checkFolder } from "../../check.js";
import { count } from "../../text.js";
import { usageError, type Invocation } from "../command.js";
import { printIssues } from "../output/issues.js";
import { printRows, type Channel, type Row } from "../terminal.js";

// `confold check` checks every environment. With `--deploy` it also loads one of them with this
// machine's variables, as the app would at start.

interface Options {
  strict?: boolean;
  pedantic?: boolean;
  deploy?: boolean;
  secretFiles?: boolean;
  env?: string;
  format?: "text" | "github";
}

interface Report {
  model: RedactedModel | undefined;
  issues: Issue[];
  environments: RedactedEnvironment[];
  /** The environment that `--deploy` loaded. */
  deployed: RedactedEnvironment | undefined;
}

/**
 * A GitHub workflow command: `::error file=config/dev.yaml,line=3::MESSAGE`. The text is escaped,
 * so that nothing in it can end the command or start another.
 */
function annotation(level: string, message: string, properties: object): string {
  const escape = (text: string, special: RegExp): string =>
    printable(text.replace(special, encodeURIComponent));
  const pairs = Object.entries(properties)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}=${escape(String(value), /[%\r\n:,]/g)}`);
  return `::${level} ${pairs.join(",")}::${escape(message, /[%\r\n]/g)}`;
}

function printForGitHub({ dir, env, out }: Invocation, { issues, environments }: Report): void {
  // GitHub takes the paths of annotations as relative to this folder.
  const workspace = env["GITHUB_WORKSPACE"] ?? ".";
  for (const { severity, code, message, hint, file: name, line, column } of issues) {
    const file = name && forwardSlashes(path.relative(workspace, path.resolve(dir, name)));
    const text = [message, hint].filter(Boolean).join("\n");
    out.line(annotation(severity, text, { file, line, col: column, title: `confold ${code}` }));
  }
  for (const { name, needs } of environments) {
    const text = needs.map((need) => need.name).join(", ");
    if (needs.length) out.line(annotation("notice", text, { title: `${name} needs at deploy` }));
  }
}

function printNeedRows(needs: readonly Need[], out: Channel): void {
  const mark = out.paint("dim", " (secret)");
  const rows = needs.map((need): Row => [
    need.name,
    printable(need.key) + (need.secret ? mark : ""),
  ]);
  printRows(out, rows);
}

/** Lists the variables and secrets that an environment must be given at deploy, or may be. */
function printNeeds({ name, needs, optionalTables }: RedactedEnvironment, out: Channel): void {
  const environment = out.paint("bold", printable(name));
  out.line(`${environment} ${needs.length ? "needs at deploy:" : "needs no variables"}`);
  printNeedRows(needs, out);
  for (const table of optionalTables) {
    out.line(`${environment} has ${printable(table.key)} only with:`);
    printNeedRows(table.needs, out);
  }
}

/** Names the optional tables that this deploy lacks, since a variable may only have been forgotten. */
function printAbsentTables(
  { env, out }: Invocation,
  model: RedactedModel,
  { name, optionalTables }: RedactedEnvironment,
): void {
  const values = optionalTables.length ? new Preview(model, name, env).values : {};
  for (const { key, needs } of optionalTables) {
    const names = [...new Set(namesOf(needs))].join(", ");
    if (valueAt(values, parsePath(key) ?? []) === undefined)
      out.line(printable(`${key} is absent without ${names}.`));
  }
}

function printText(invocation: Invocation, report: Report): void {
  const { out } = invocation;
  const { model, issues, environments, deployed } = report;
  printIssues(invocation, issues, model);
  if (deployed) {
    for (const { key } of deployed.needs.filter(({ kind }) => kind === "secret"))
      out.line(`${printable(key)} is not checked: only the app can open its secret store.`);
    if (model && !issues.some(isError)) printAbsentTables(invocation, model, deployed);
  } else for (const environment of environments) printNeeds(environment, out);
  if (issues.some(isError)) return;
  const verdict = deployed
    ? out.paint("green", `${printable(deployed.name)} is ready to start`)
    : `\n${out.paint("green", `Checked ${count(environments.length, "environment")}`)}`;
  out.line(issues.length ? `${verdict}, with ${count(issues.length, "warning")}.` : `${verdict}.`);
}

export async function run(invocation: Invocation<Options>): Promise<number> {
  const { dir, options, json, env, out } = invocation;
  const { strict, pedantic, deploy } = options;
  if ((options.env ?? options.secretFiles) && !deploy) {
    const hint = "Without --deploy, every environment is checked.";
    throw usageError("--env and --secret-files go with --deploy.", hint);
  }
  const { model, issues } = await checkFolder({ dir, strict, pedantic });
  let deployed: RedactedEnvironment | undefined;
  if (deploy && model && !issues.some(isError)) {
    deployed = model.chooseEnvironment(options.env, env);
    const sources = options.secretFiles ? [secretFiles()] : [];
    const load = { environment: deployed.name, env, strict, pedantic, sources };
    issues.push(...deployIssues(model, load));
  }
  const ok = !issues.some(isError);
  const report: Report = { model, issues, environments: model?.environments ?? [], deployed };

  if (json) {
    const environments = report.environments.map(({ name, layers, needs, optionalTables }) => {
      return {
        name,
        layers: layers.map((layer) => layer.name),
        needs,
        ...(optionalTables.length > 0 && { optionalTables }),
      };
    });
    out.json({ ok, issues, environments });
  } else if (options.format === "github") printForGitHub(invocation, report);
  else printText(invocation, report);
  return ok ? 0 : 1;
}
