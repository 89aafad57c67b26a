import { compareEnvironments, compareVersions } from "../../../generator/model/compare.js";
import type { Comparison } from "../../../generator/model/compare.js";
import type { RedactedModel } from "../../../generator/model/redacted.js";
import { ConfigError, isError } from "../../../runtime/core/internal.js";
import { analyzeRevision } from "../../inspect/git-folder.js";
import { renderMarkdown, renderText } from "../../inspect/render-comparison.js";
import { usageError, type Invocation } from "../command.js";
import { openModel } from "../open-model.js";
import { toJson } from "../terminal.js";

interface Options {
  base?: string;
  format?: "text" | "markdown";
}

/** A base that only breaks a rule is still compared: the change may be its repair. */
async function sinceRevision(model: RedactedModel, revision: string): Promise<Comparison[]> {
  const base = await analyzeRevision(model.dir, revision);
  const errors =
    base?.issues.filter((issue) => isError(issue) && issue.code !== "no-environments") ?? [];
  if (base?.model ?? !errors.length) return compareVersions(base?.model, model);
  throw new ConfigError(
    errors.map(({ file, line, code, severity, message }) => ({
      code,
      severity,
      message,
      source: [revision, file, line].filter(Boolean).join(":"),
      hint: "Choose a base at which the folder can be read.",
    })),
  );
}

export async function run(invocation: Invocation<Options>): Promise<number> {
  const { args, options, json, out } = invocation;
  if (args.length !== (options.base === undefined ? 2 : 0)) {
    throw usageError(
      "diff takes two environments, or --base and no environment.",
      "For example: confold diff stage prod",
    );
  }
  const model = await openModel(invocation);
  if (!model) return 1;
  let comparisons: Comparison[];
  if (options.base === undefined) {
    const [from, to] = args.map((name) => model.chooseEnvironment(name, {}, "Name").name);
    const changes = compareEnvironments(model, args);
    comparisons = [
      { environment: args.join(" → "), status: changes.length ? "changed" : "unchanged", changes },
    ];
    if (json) out.line(toJson({ ok: true, from, to, changes }));
  } else {
    comparisons = await sinceRevision(model, options.base);
    if (json)
      out.line(
        toJson({
          ok: true,
          base: options.base,
          environments: comparisons.map(({ environment, ...rest }) => ({
            name: environment,
            ...rest,
          })),
        }),
      );
  }
  if (!json)
    out.line(
      options.format === "markdown"
        ? renderMarkdown(comparisons)
        : renderText(comparisons, out.paint),
    );
  return 0;
}
