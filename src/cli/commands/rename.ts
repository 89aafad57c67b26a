import { formatScope } from "../../../generator/keys/key.js";
import { ConfigError, printable, type Issue } from "../../../runtime/core/internal.js";
import { MaskedDiff } from "../../rename/masked-diff.js";
import { applyRename, planRename, type Plan, type RenameOptions } from "../../rename/rename.js";
import { Renaming } from "../../rename/renaming.js";
import type { Invocation } from "../command.js";
import { openModel } from "../open-model.js";
import { count, printIssues, shownPath } from "../output/issues.js";
import { toJson, type Channel } from "../terminal.js";

type Options = RenameOptions & { dryRun?: boolean };

function printDiff(diff: string, { line, paint }: Channel): void {
  for (const text of diff.split("\n")) {
    const colour = /^(---|\+\+\+|@@) /.test(text) ? "dim" : text.startsWith("+") ? "green" : "red";
    line(paint(colour, text));
  }
  line();
}

function printVariables({ variables }: Plan, { line, paint }: Channel): void {
  line(paint("bold", variables.length ? "Variables that change" : "No variable changes its name."));
  for (const { from, to, kept } of variables)
    line(
      `  ${printable(`${from} → ${to}`)}${kept ? paint("dim", " (the old name still works)") : ""}`,
    );
  if (variables.some(({ kept }) => !kept))
    line(paint("yellow", "  Change them wherever they are set: the old names set nothing."));
  line();
}

/** An issue with a line gets that line shown, and a line of the app's code may hold anything. */
function withoutExcerpt({ file, line, column, ...issue }: Issue, dir: string): Issue {
  const place = file && [shownPath(dir, file), line, column].filter(Boolean).join(":");
  return { ...issue, source: place };
}

export async function run(invocation: Invocation<Options>): Promise<number> {
  const { args, options, dir, json, out, err } = invocation;
  const model = await openModel(invocation);
  if (!model) return 1;
  const renaming = new Renaming(model, args[0] as string, args[1] as string);
  const report = (issues: readonly Issue[]): void =>
    printIssues(
      invocation,
      issues.map((issue) => withoutExcerpt(issue, dir)),
    );
  let plan: Plan;
  try {
    plan = await planRename(renaming, options);
  } catch (thrown) {
    if (json || !(thrown instanceof ConfigError) || thrown.issues[0]?.code === "usage")
      throw thrown;
    report(thrown.issues);
    err.line("Nothing was changed.");
    return 1;
  }
  const { after, changes, variables, warnings } = plan;
  const masked = new MaskedDiff(renaming, after);
  const diff = options.dryRun
    ? changes.map((change) => masked.of(change, shownPath(dir, change.file))).join("\n")
    : undefined;
  if (!options.dryRun) await applyRename(plan, options.out);

  const [from, to] = [formatScope(renaming.from), formatScope(renaming.to)];
  const files = changes.map(({ file }) => file);
  if (json) {
    out.line(
      toJson({
        ok: true,
        from,
        to,
        written: !options.dryRun,
        files,
        variables,
        diff,
        issues: warnings,
      }),
    );
    return 0;
  }
  if (diff) printDiff(diff, out);
  else
    out.line(
      `${out.paint("bold", "Files")}\n${files.map((file) => `  ${printable(shownPath(dir, file))}\n`).join("")}`,
    );
  printVariables(plan, out);
  report(warnings);
  const summary = printable(`${from} to ${to} in ${count(files.length, "file")}`);
  out.line(
    out.paint(
      "green",
      diff ? `Would rename ${summary}.` : `Renamed ${summary}, and generated the code again.`,
    ),
  );
  return 0;
}
