import { showValue } from "../../generator/emit/describe.js";
import { markdownCode, markdownTable, markdownText } from "../../generator/emit/markdown/syntax.js";
import type { Comparison, KeyChange } from "../../generator/model/compare.js";
import { printable } from "../../runtime/core/internal.js";
import { count } from "../cli/output/issues.js";
import type { Paint } from "../cli/terminal.js";

const SIGNS = { added: ["green", "+"], removed: ["red", "-"], changed: ["yellow", "~"] } as const;

/** A sentence for each environment that an edit to another one's file reaches. */
function spills(comparisons: Comparison[], quote: (text: string) => string): string[] {
  return comparisons.flatMap(({ environment, changes }) =>
    [...new Set(changes.flatMap(({ inheritedFrom }) => inheritedFrom ?? []))].map((from) => {
      const keys = count(
        changes.filter(({ inheritedFrom }) => inheritedFrom === from).length,
        "key",
      );
      return `An edit to ${quote(from)} also changes ${quote(environment)} (${keys}), which inherits from it.`;
    }),
  );
}

function summary({ status, changes }: Comparison): string {
  return {
    added: "new environment",
    removed: "environment removed",
    unchanged: "no change",
    changed: count(changes.length, "change"),
  }[status];
}

export function renderText(comparisons: Comparison[], paint: Paint): string {
  const line = ({ kind, key, before, after, file, inheritedFrom }: KeyChange): string => {
    const values = [before, after]
      .filter((value) => value !== undefined)
      .map(showValue)
      .join(" → ");
    const note =
      inheritedFrom === undefined
        ? paint("dim", printable(file ?? ""))
        : paint("red", printable(`inherited from ${file ?? ""}`));
    return `  ${paint(SIGNS[kind][0], `${SIGNS[kind][1]} ${printable(key)}`)}: ${printable(values)}  ${note}`.trimEnd();
  };
  const sections = comparisons.map((each) =>
    [
      `${paint("bold", printable(each.environment))}: ${summary(each)}`,
      ...each.changes.map(line),
    ].join("\n"),
  );
  // Last, where a terminal leaves it in view.
  const warnings = spills(comparisons, printable).map((text) => paint("red", `WARNING ${text}`));
  return [...sections, warnings.join("\n")].filter(Boolean).join("\n\n");
}

export function renderMarkdown(comparisons: Comparison[]): string {
  const cell = (value: unknown): string =>
    value === undefined ? "" : markdownCode(showValue(value));
  const sections = comparisons.map((comparison) => {
    const hasFiles = comparison.changes.some(({ file }) => file);
    const rows = comparison.changes.map(({ key, before, after, file, inheritedFrom }) => {
      const from =
        (inheritedFrom === undefined ? "" : "⚠️ **inherited from** ") +
        (file ? markdownCode(file) : "");
      return [markdownCode(key), cell(before), cell(after), ...(hasFiles ? [from] : [])];
    });
    const table = rows.length
      ? `\n\n${markdownTable(["Key", "Before", "After", ...(hasFiles ? ["File"] : [])], rows)}`
      : "";
    return `### ${markdownText(comparison.environment)}: ${summary(comparison)}${table}`;
  });
  const warnings = spills(comparisons, markdownCode).map((text) => `> **${text}**`);
  return [warnings.length ? `> [!WARNING]\n${warnings.join("\n>\n")}` : "", ...sections]
    .filter(Boolean)
    .join("\n\n");
}
