import { printable } from "../../../runtime/core/internal.js";

// Users' text as Markdown that shows just that text, also inside a table's cell.

/** Entities rather than backslashes, since they mean the same to every renderer. */
export function markdownText(text: string): string {
  return printable(text).replace(
    /[\\`*_[\]<>|&~$#!]|^[-+=]|(?<=^\d+)[.)]/g,
    (sign) => `&#${sign.charCodeAt(0)};`,
  );
}

export function markdownCode(text: string): string {
  return /[`|]|^ | $|^$/.test(text)
    ? `<code>${markdownText(text)}</code>`
    : `\`${printable(text)}\``;
}

/** The cells must be Markdown already. */
export function markdownTable(head: string[], rows: string[][]): string {
  return [head, head.map(() => "---"), ...rows]
    .map((cells) => `| ${cells.join(" | ")} |`)
    .join("\n");
}

export function longestBackticks(text: string): number {
  return (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
}

/** The fence is longer than any run of backticks inside, so that the text cannot end it. */
export function fenced(language: string, text: string): string {
  const fence = "`".repeat(Math.max(3, longestBackticks(text) + 1));
  return `${fence}${language}\n${text}\n${fence}`;
}
