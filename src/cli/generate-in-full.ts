import { analyze } from "../../generator/model/analyze.js";
import { fallbacksOf } from "../../generator/model/model.js";
import type { RedactedModel } from "../../generator/model/redacted.js";
import type { LastRun } from "../../generator/output/last-run.js";
import { writeModel } from "../../generator/output/write-model.js";
import { isError, printable } from "../../runtime/core/internal.js";
import type { GenerateOptions } from "../generate.js";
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
  const { model: wholeModel, issues } = await analyze({ ...options, dir, onFile });
  if (!wholeModel || issues.some(isError)) {
    reportFailure(invocation, issues, wholeModel);
    return 1;
  }
  const result = await writeModel(wholeModel, options, lastRun);
  // This `model` is the part that --only and --public leave.
  const { model, outputs, file, environments } = result;
  issues.push(...result.warnings);

  const transcript: Transcript = [];
  const recorded = (name: "out" | "err"): Channel => {
    const line = (text = ""): void => {
      transcript.push([name, text]);
      invocation[name].line(text);
    };
    return { line, json: (value) => line(toJson(value)), paint: invocation[name].paint };
  };
  const [out, err] = [recorded("out"), recorded("err")];
  if (!json && !isRepeat) printModel(model, out, options.only);
  if (!json) printIssues({ ...invocation, out, err }, issues, wholeModel);

  const totals = [count(countKeys(model.root), "key"), count(environments.length, "environment")];
  const lastLine = (written: boolean): string =>
    json
      ? toJson({ ok: true, file, written, environments, issues })
      : `${out.paint("green", describeWrite(dir, file, written))} (${totals.join(", ")})`;
  // The last line is not recorded as it is printed, because a replay must say "up to date".
  invocation.out.line(lastLine(result.written));
  if (outputs) lastRun?.save(outputs, [...transcript, ["out", lastLine(false)]]);
  return 0;
}
