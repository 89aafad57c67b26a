import { analyze } from "../../generator/model/analyze.js";
import { fallbacksOf } from "../../generator/model/model.js";
import type { RedactedModel } from "../../generator/model/redacted.js";
import type { LastRun } from "../../generator/output/last-run.js";
import { neededBy, planOutputs } from "../../generator/output/plan.js";
import { writeModel, type WrittenModule } from "../../generator/output/write-model.js";
import { isError, printable } from "../../runtime/core/internal.js";
import { summaryOf, type GenerateOptions } from "../generate.js";
import { count, toJson } from "../text.js";
import type { Invocation } from "./command.js";
import { printIssues, reportFailure } from "./output/issues.js";
import { countKeys, keyTree } from "./output/tree.js";
import { describeWrite, printRows, type Channel, type Row } from "./terminal.js";

// The slow path of `confold generate`. It is apart from commands/generate.ts so that a run with
// nothing to do never imports the generator's stages.

/** The lines that a run printed, in order. A later run that finds nothing changed replays them. */
export type Transcript = [channel: "out" | "err", line: string][];

interface RunOptions {
  /** True after the first run of `--watch`, which has already listed the environments and keys. */
  isRepeat?: boolean;
  /** Called with each config file before it is read. */
  onFile: ((file: string) => void) | undefined;
  /** The cache to save this run in. */
  lastRun?: LastRun<Transcript> | undefined;
}

/** Prints each environment's chain, and the tree of keys. `only` is the value of `--only`. */
function printModel(model: RedactedModel, out: Channel, only: string | undefined): void {
  const chains = model.environments.map(({ name, layers }): Row => {
    return [name, printable(layers.map((layer) => layer.name).join(" → "))];
  });
  out.line(out.paint("bold", "Environments"));
  printRows(out, chains);
  const fallbacks = fallbacksOf(model, only);
  if ((fallbacks.only ?? fallbacks.defaultEnvironment) === undefined) {
    const note = `There is no dev environment, so ${model.settings.envVar} must always be set.`;
    out.line(out.paint("dim", `  ${note} An empty dev file adds one.`));
  }
  out.line(`\n${out.paint("bold", "Keys")}`);
  for (const line of keyTree(model.root, out.paint)) out.line(`  ${line}`);
  out.line();
}

/** Runs every stage of the generator once, prints the outcome, and returns the exit code. */
export async function generateInFull(
  invocation: Invocation<GenerateOptions>,
  { isRepeat, onFile, lastRun }: RunOptions,
): Promise<number> {
  const { dir, options, json } = invocation;
  const { model: wholeModel, issues } = await analyze({
    ...options,
    dir,
    onFile,
    needs: (folder) => neededBy(planOutputs(folder, options)),
  });
  if (!wholeModel || issues.some(isError)) {
    reportFailure(invocation, issues, wholeModel);
    return 1;
  }
  const plans = planOutputs(wholeModel, options);
  const { modules, outputs, warnings } = await writeModel(wholeModel, plans, options, lastRun);
  issues.push(...warnings);

  const transcript: Transcript = [];
  const recorded = (name: "out" | "err"): Channel => {
    const line = (text = ""): void => {
      transcript.push([name, text]);
      invocation[name].line(text);
    };
    return { line, json: (value) => line(toJson(value)), paint: invocation[name].paint };
  };
  const [out, err] = [recorded("out"), recorded("err")];
  // A single output is shown as --only and --public leave it.
  const shown = modules.length === 1 ? modules[0]?.model : undefined;
  if (!json && !isRepeat) printModel(shown ?? wholeModel, out, shown && plans[0]?.only);
  if (!json) printIssues({ dir, err }, issues, wholeModel);

  const describe = ({ file, model, written }: WrittenModule): string => {
    const totals = [
      count(countKeys(model.root), "key"),
      count(model.environments.length, "environment"),
    ];
    return `${out.paint("green", describeWrite(dir, file, written))} (${totals.join(", ")})`;
  };
  const outcome = (each: WrittenModule[]): string =>
    json ? toJson({ ok: true, ...summaryOf(each), issues }) : each.map(describe).join("\n");
  // The outcome is not recorded as it is printed, because a replay must say "up to date".
  invocation.out.line(outcome(modules));
  const unchanged = modules.map((module) => ({ ...module, written: false }));
  if (outputs) lastRun?.save(outputs, [...transcript, ["out", outcome(unchanged)]]);
  return 0;
}
