// Writes users' text as Markdown that shows just that text, also inside a table's cell.

import { printable } from "../../../runtime/core/internal.js";

/** The signs that mean something anywhere, and those that start a list or heading: `-`, `1.`. */
const MARKUP = /[\\`*_[\]<>|&~$#!]|^[-+=]|(?<=^\d+)[.)]/g;

/** Escapes text with entities, since renderers disagree on backslashes. */
export function markdownText(text: string): string {
  return printable(text).replace(MARKUP, (sign) => `&#${sign.charCodeAt(0)};`);
}

/** Inline code. Backticks cannot hold a backtick, a table's `|`, an outer space or empty text. */
export function markdownCode(text: string): string {
  const needsHtml = /[`|]|^ | $|^$/.test(text);
  return needsHtml ? `<code>${markdownText(text)}</code>` : `\`${printable(text)}\``;
}

/** A table. Its cells must be Markdown already. */
export function markdownTable(head: string[], rows: string[][]): string {
  return [head, head.map(() => "---"), ...rows]
    .map((cells) => `| ${cells.join(" | ")} |`)
    .join("\n");
}

/** The length of the longest run of backticks in the text. */
export function longestBackticks(text: string): number {
  return (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
}

/** The fence is longer than any run of backticks inside, so that the text cannot end it. */
export function fenced(language: string, text: string): string {
  const fence = "`".repeat(Math.max(3, longestBackticks(text) + 1));
  return `${fence}${language}\n${text}\n${fence}`;
}
