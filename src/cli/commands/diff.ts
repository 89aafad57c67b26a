import { compareEnvironments, compareVersions } from "../../../generator/model/compare.js";
import type { Comparison } from "../../../generator/model/compare.js";
import type { RedactedModel } from "../../../generator/model/redacted.js";
import { ConfigError, error, isError, type Issue } from "../../../runtime/core/internal.js";
import { analyzeRevision } from "../../inspect/git-folder.js";
import { renderMarkdown, renderText } from "../../inspect/render-comparison.js";
import { usageError, type Invocation } from "../command.js";
import { openModel } from "../open-model.js";

// `confold diff` compares two environments, or every environment with itself at a git revision.

interface Options {
  base?: string;
  format?: "text" | "markdown";
}

/**
 * Compares each environment with what it was at `revision`. Errors in the old folder matter only
 * if it has no model at all: one that just broke a rule is compared, as the change may be the fix.
 */
async function compareWithRevision(model: RedactedModel, revision: string): Promise<Comparison[]> {
  const { model: oldModel, issues } = await analyzeRevision(model.dir, revision);
  const errors = issues.filter((issue) => isError(issue) && issue.code !== "no-environments");
  if (oldModel || !errors.length) return compareVersions(oldModel, model);
  // The place goes in `source`, since `file` would get a code frame from the present file.
  const hint = "Choose a base at which the folder can be read.";
  const atRevision = ({ code, message, file, line }: Issue): Issue =>
    error(code, message, { source: [revision, file, line].filter(Boolean).join(":"), hint });
  throw new ConfigError(errors.map(atRevision));
}

export async function run(invocation: Invocation<Options>): Promise<void> {
  const { args, options, json, out } = invocation;
  const { base, format } = options;
  if (args.length !== (base === undefined ? 2 : 0)) {
    const message = "diff takes two environments, or --base and no environment.";
    throw usageError(message, "For example: confold diff stage prod");
  }
  const model = await openModel(invocation);
  const render = format === "markdown" ? renderMarkdown : renderText;
  if (base === undefined) {
    // "Name" starts the hint for an unknown environment.
    const [from, to] = args.map((name) => model.chooseEnvironment(name, {}, "Name").name);
    const changes = compareEnvironments(model, args);
    const status = changes.length ? "changed" : "unchanged";
    if (json) out.json({ ok: true, from, to, changes });
    else out.line(render([{ environment: args.join(" → "), status, changes }], out.paint));
  } else {
    const comparisons = await compareWithRevision(model, base);
    const environments = comparisons.map(({ environment: name, ...rest }) => ({ name, ...rest }));
    if (json) out.json({ ok: true, base, environments });
    else out.line(render(comparisons, out.paint));
  }
}
