import { analyze } from "../../generator/model/analyze.js";
import { fallbacksOf } from "../../generator/model/model.js";
import type { RedactedModel } from "../../generator/model/redacted.js";
import type { LastRun } from "../../generator/output/last-run.js";
import { writeModel } from "../../generator/output/write-model.js";
import { isError, printable } from "../../runtime/core/internal.js";
import type { GenerateOptions } from "../generate.js";
import type { Invocation } from "./command.js";
import { count, printIssues, reportFailure, shownPath } from "./output/issues.js";
import { countValues, keyTree } from "./output/tree.js";
import { toJson, type Channel } from "./terminal.js";

export type Printed = [channel: "out" | "err", line: string][];

interface Circumstances {
  /** The keys have been shown before. */
  isRepeat?: boolean;
  onFile: ((file: string) => void) | undefined;
  /** Gets what a run that finds nothing changed is to print. */
  lastRun?: LastRun<Printed> | undefined;
}

function printModel(model: RedactedModel, out: Channel, built: string | undefined): void {
  const { environments, root, settings } = model;
  const width = Math.max(...environments.map(({ name }) => name.length));
  out.line(out.paint("bold", "Environments"));
  for (const { name, layers } of environments) {
    out.line(
      `  ${out.paint("cyan", printable(name.padEnd(width)))}  ${printable(layers.map((layer) => layer.name).join(" → "))}`,
    );
  }
  const { only, defaultEnvironment } = fallbacksOf(model, built);
  if ((only ?? defaultEnvironment) === undefined) {
    out.line(
      out.paint(
        "dim",
        `  There is no dev environment, so ${settings.envVar} must always be set. An empty dev file adds one.`,
      ),
    );
  }
  out.line(`\n${out.paint("bold", "Keys")}`);
  for (const line of keyTree(root, out.paint)) out.line(`  ${line}`);
  out.line();
}

/** One run of the `generate` command through every stage. It gives the exit code. */
export async function generateInFull(
  invocation: Invocation<GenerateOptions & { watch?: boolean }>,
  { isRepeat, onFile, lastRun }: Circumstances,
): Promise<number> {
  const { dir, options, json } = invocation;
  const { model: whole, issues } = await analyze({ ...options, dir, onFile });
  if (!whole || issues.some(isError)) {
    reportFailure(invocation, issues, whole);
    return 1;
  }
  const { model, outputs, file, written, environments, warnings } = await writeModel(
    whole,
    options,
    lastRun,
  );
  issues.push(...warnings);

  const printed: Printed = [];
  const recording = (name: "out" | "err"): Channel => ({
    paint: invocation[name].paint,
    line: (text = "") => {
      printed.push([name, text]);
      invocation[name].line(text);
    },
  });
  const [out, err] = [recording("out"), recording("err")];
  if (!json && !isRepeat) printModel(model, out, options.only);
  if (!json) printIssues({ ...invocation, out, err }, issues, whole);
  const outcome = (written: boolean): string => {
    if (json) return toJson({ ok: true, file, written, environments, issues });
    const shown = printable(shownPath(dir, file));
    const summary = `${count(countValues(model.root), "key")}, ${count(environments.length, "environment")}`;
    return `${out.paint("green", written ? `Wrote ${shown}` : `${shown} is up to date`)} (${summary})`;
  };
  invocation.out.line(outcome(written));
  if (outputs) lastRun?.save(outputs, [...printed, ["out", outcome(false)]]);
  return 0;
}
