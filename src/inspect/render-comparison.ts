import { showValue } from "../../generator/emit/describe.js";
import { markdownCode, markdownTable, markdownText } from "../../generator/emit/markdown/syntax.js";
import type { Comparison, KeyChange } from "../../generator/model/compare.js";
import { printable } from "../../runtime/core/internal.js";
import { count, type Paint } from "../text.js";

// The output of `confold diff`: text for a terminal, or Markdown for a pull request.

const SIGNS = { added: "+", removed: "-", changed: "~" };
const COLOURS = { added: "green", removed: "red", changed: "yellow" } as const;

/**
 * Warns of each environment that changes because it imports another one's own file, as when an
 * edit to stage.yaml reaches prod. `quote` formats an environment's name.
 */
function inheritanceWarnings(comparisons: Comparison[], quote: (name: string) => string): string[] {
  return comparisons.flatMap(({ environment, changes }) => {
    const parents = changes
      .map((change) => change.inheritedFrom)
      .filter((name) => name !== undefined);
    return [...new Set(parents)].map((parent) => {
      const keys = count(parents.filter((name) => name === parent).length, "key");
      return `An edit to ${quote(parent)} also changes ${quote(environment)} (${keys}), which inherits from it.`;
    });
  });
}

function summary({ status, changes }: Comparison): string {
  if (status === "added") return "new environment";
  if (status === "removed") return "environment removed";
  return status === "changed" ? count(changes.length, "change") : "no change";
}

/** One change as a line of text: `~ server.port: 80 → 443  prod.yaml`. */
function changeLine(change: KeyChange, paint: Paint): string {
  const { kind, key, before, after, file = "", inheritedFrom } = change;
  const label = paint(COLOURS[kind], `${SIGNS[kind]} ${printable(key)}`);
  const values = [before, after].filter((value) => value !== undefined).map(showValue);
  const origin =
    inheritedFrom === undefined
      ? paint("dim", printable(file))
      : paint("red", `inherited from ${printable(file)}`);
  return `  ${label}: ${printable(values.join(" → "))}  ${origin}`.trimEnd();
}

export function renderText(comparisons: Comparison[], paint: Paint): string {
  const sections = comparisons.map((comparison) => {
    const heading = `${paint("bold", printable(comparison.environment))}: ${summary(comparison)}`;
    return [heading, ...comparison.changes.map((change) => changeLine(change, paint))].join("\n");
  });
  // The warnings go last, where a terminal leaves them in view.
  const warnings = inheritanceWarnings(comparisons, printable);
  const footer = warnings.map((text) => paint("red", `WARNING ${text}`)).join("\n");
  return [...sections, footer].filter(Boolean).join("\n\n");
}

/** The changes as a Markdown table. It has a File column only if some change names a file. */
function changeTable(changes: KeyChange[]): string {
  const cell = (value: unknown): string =>
    value === undefined ? "" : markdownCode(showValue(value));
  const columns = changes.some(({ file }) => file) ? 4 : 3;
  const rows = changes.map(({ key, before, after, file, inheritedFrom }) => {
    const mark = inheritedFrom === undefined ? "" : "⚠️ **inherited from** ";
    const origin = mark + (file ? markdownCode(file) : "");
    return [markdownCode(key), cell(before), cell(after), origin].slice(0, columns);
  });
  return markdownTable(["Key", "Before", "After", "File"].slice(0, columns), rows);
}

export function renderMarkdown(comparisons: Comparison[]): string {
  const warnings = inheritanceWarnings(comparisons, markdownCode).map((text) => `> **${text}**`);
  const blocks = warnings.length ? [`> [!WARNING]\n${warnings.join("\n>\n")}`] : [];
  for (const comparison of comparisons) {
    blocks.push(`### ${markdownText(comparison.environment)}: ${summary(comparison)}`);
    if (comparison.changes.length) blocks.push(changeTable(comparison.changes));
  }
  return blocks.join("\n\n");
}
