import path from "node:path";
import type { RedactedModel } from "../../../generator/model/redacted.js";
import { isError, printable, type Issue } from "../../../runtime/core/internal.js";
import type { Invocation } from "../command.js";
import { toJson, type Paint } from "../terminal.js";
import { Frames } from "./frame.js";

const MOST_SHOWN = 50;

type Reporter = Pick<Invocation<unknown>, "dir" | "json" | "out" | "err">;

export function count(amount: number, noun: string): string {
  return `${amount} ${noun}${amount === 1 ? "" : "s"}`;
}

/** A file of the config folder, as the user would type it. */
export function shownPath(dir: string, file: string): string {
  const relative = path.relative(process.cwd(), path.resolve(dir, file));
  return relative.startsWith("..") && path.isAbsolute(dir)
    ? path.resolve(dir, file)
    : relative || ".";
}

function render(issue: Issue, dir: string, frames: Frames, paint: Paint): string {
  const { severity, code, message, file, line, column, source, hint } = issue;
  const colour = isError(issue) ? "red" : "yellow";
  const place = file
    ? [shownPath(dir, file), line, line && column].filter(Boolean).join(":")
    : source;
  const lines = [
    `${paint(colour, severity)} ${paint("bold", printable(message))} ${paint("dim", `[${code}]`)}`,
  ];
  if (place) lines.push(`  at ${paint("cyan", printable(place))}`);
  const frame = frames.at(issue);
  if (frame) {
    const gutter = `  ${line as number} | `;
    lines.push(paint("dim", gutter) + frame.text);
    if (frame.caret !== undefined)
      lines.push(
        paint("dim", gutter.replace(/\d/g, " ")) + " ".repeat(frame.caret) + paint(colour, "^"),
      );
  }
  if (hint) lines.push(`  ${printable(hint)}`);
  return `${lines.join("\n")}\n`;
}

/** To standard error, the errors last so that they stay in view. */
export function printIssues(
  { dir, err }: Reporter,
  issues: readonly Issue[],
  model?: RedactedModel,
): void {
  const frames = new Frames(dir, model);
  const errors = issues.filter(isError);
  const warnings = issues.filter((issue) => !isError(issue));
  for (const group of [warnings, errors]) {
    for (const issue of group.slice(0, MOST_SHOWN)) err.line(render(issue, dir, frames, err.paint));
    if (group.length > MOST_SHOWN)
      err.line(`…and ${group.length - MOST_SHOWN} more. --json lists them all.\n`);
  }
  if (errors.length > 1) err.line(err.paint("red", count(errors.length, "error")));
}

export function reportFailure(
  reporter: Reporter,
  issues: readonly Issue[],
  model?: RedactedModel,
): void {
  if (reporter.json) reporter.out.line(toJson({ ok: false, issues }));
  else printIssues(reporter, issues, model);
}
