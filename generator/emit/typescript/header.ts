// The first lines of a generated file, which say how to generate it again.

import { printable } from "../../../runtime/core/internal.js";
import type { NarrowOptions } from "../../narrow/narrow.js";
import { MARKER } from "../output-file.js";
import { commentText, escapeUnsafe } from "./syntax.js";

/** Starts the line that holds the options as JSON. A file that was generated with none lacks it. */
const OPTIONS_LINE = "// confold options: ";

/** The command in the first line. A file from the first release has its options only there. */
const COMMAND = /`confold generate(?: --only (.+?))?( --public)?`/;

/** The command that generates a file with these options: `confold generate --only prod`. */
export function generateCommand(options: NarrowOptions): string {
  const only = options.only === undefined ? "" : ` --only ${options.only}`;
  return `confold generate${only}${options.public ? " --public" : ""}`;
}

export function generatedHeader(options: NarrowOptions): string {
  const command = commentText(printable(generateCommand(options)));
  const notice = `// ${MARKER}. Do not edit: change the config files, and run \`${command}\`.\n`;
  const json = JSON.stringify({ only: options.only, public: options.public || undefined });
  return json === "{}" ? notice : `${notice}${OPTIONS_LINE}${escapeUnsafe(json)}\n`;
}

/** The options that a generated file was made with. */
export function optionsOfGenerated(text: string): NarrowOptions {
  const [notice = "", second = ""] = text.split("\n", 2);
  try {
    if (second.startsWith(OPTIONS_LINE))
      return JSON.parse(second.slice(OPTIONS_LINE.length)) as NarrowOptions;
  } catch {
    // The line was damaged by hand, so fall back on the command.
  }
  const [, only, isPublic] = COMMAND.exec(notice) ?? [];
  return { only, public: !!isPublic };
}
