// Whether the outputs on disk still say what the config files say. `generate --check` compares
// whole files. This compares their constants alone, so it needs neither ts-morph nor prettier, and
// holds in a production image that lacks the project's prettier settings.

import { ConfigError, warning, type Issue, type Strictness } from "../../runtime/core/internal.js";
import { finalIssues } from "../check/report.js";
import { filesFor, outputName, type Dialect, type OutputPlan } from "../emit/output-file.js";
import { declareConstant } from "../emit/typescript/declarations.js";
import { toModule } from "../emit/typescript/module.js";
import { allEnvironmentNames } from "../model/model.js";
import { RedactedModel } from "../model/redacted.js";
import { narrow } from "../narrow/narrow.js";
import { commandFor, generatedText, planAsGenerated } from "./plan.js";

/** A comment, a string or template literal, a word, or a sign that no formatter adds or drops. */
const TOKEN =
  /\/\*[^]*?\*\/|\/\/.*|"[^"\\]*(?:\\.[^"\\]*)*"|'[^'\\]*(?:\\.[^'\\]*)*'|`[^`\\]*(?:\\.[^`\\]*)*`|[\w$]+|[^\s,;()]/g;

/**
 * A literal in one kind of quotes, or in none if it is a property's name. Any other token stays as
 * it is.
 */
function requoted(token: string, next: string | undefined): string {
  if (!/^["'`]/.test(token)) return token;
  const unescapeQuote = (escape: string): string =>
    /["']/.test(escape) ? escape.slice(1) : escape;
  const text = token.slice(1, -1).replace(/\\./g, unescapeQuote);
  return next === ":" ? text : `"${text}"`;
}

/** Code without what a formatter may change: comments, spacing, commas and the kind of quotes. */
function withoutFormatting(code: string): string {
  const tokens = code.replaceAll("\r\n", "\n").match(TOKEN) ?? [];
  const kept = tokens.filter((token) => !/^\/[/*]/.test(token));
  return `\0${kept.map((token, index) => requoted(token, kept[index + 1])).join("\0")}\0`;
}

function isCurrent(whole: RedactedModel, plan: OutputPlan, text: string): boolean {
  const isGuarded = /^(import |require\()["']confold\/server-only/m.test(text);
  const hasConflict = /^<{7} /m.test(text);
  if (hasConflict || isGuarded !== !!plan.serverOnly) return false;
  let model: RedactedModel;
  try {
    model = new RedactedModel(narrow(whole.unredacted, plan));
  } catch (thrown) {
    // The file cannot be generated as it was, and `generate` says why.
    if (thrown instanceof ConfigError) return false;
    throw thrown;
  }
  const { constants } = toModule(model, plan, allEnvironmentNames(whole.unredacted));
  const dialect = filesFor(plan.file).at(-1)?.dialect as Dialect;
  // The first constant comes after any inlined runtime, which these tokens do not fit.
  const start = text.search(/^(export )?const environments?\b/m);
  const found = withoutFormatting(text.slice(start)).replaceAll("\0export\0const\0", "\0const\0");
  const wanted = constants.map((constant) => declareConstant(constant, dialect)).join("\n");
  return found.startsWith(withoutFormatting(wanted));
}

/** A warning for each output that is there, but out of date. */
export function outdatedOutputs(model: RedactedModel, options: Strictness): Issue[] {
  const issues: Issue[] = [];
  // Without a locked file, it cannot be told what an output should hold.
  if (model.environmentNames) return issues;
  for (const plan of planAsGenerated(model)) {
    const text = generatedText(plan.file);
    if (text === undefined || isCurrent(model, plan, text)) continue;
    const message = /^\s*format: 1,?\s*$/m.test(text)
      ? "An earlier release of confold generated this output, so it may be out of date."
      : "This output is out of date, so the app does not see what the config files say.";
    const hint = `Run ${commandFor(model, plan.file, plan.flags)}.`;
    const file = outputName(model.dir, plan.file);
    issues.push(warning("outdated-output", message, { file, hint }));
  }
  return finalIssues(issues, model.settings, options);
}
