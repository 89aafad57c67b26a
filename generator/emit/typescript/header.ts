// The first lines of a generated file, which say how to generate it again.

import { printable } from "../../../runtime/core/internal.js";
import type { NarrowOptions } from "../../narrow/narrow.js";
import { MARKER, type OutputPlan } from "../output-file.js";
import { commentText, escapeUnsafe } from "./syntax.js";

/** Starts the line that holds the options as JSON. A file that was generated with none lacks it. */
const OPTIONS_LINE = "// confold options: ";

/** The command in the first line. A file from the first release has its options only there. */
const COMMAND = /`confold generate(?: --only (.+?))?( --public)?( --plain)?`/;

/** The command that has these flags: `confold generate --only prod`. */
export function generateCommand({ only, public: isPublic, plain }: NarrowOptions): string {
  const flags = [
    only !== undefined && `--only ${only}`,
    isPublic && "--public",
    plain && "--plain",
  ];
  return ["confold generate", ...flags.filter(Boolean)].join(" ");
}

export function generatedHeader(plan: OutputPlan): string {
  const command = commentText(printable(generateCommand(plan.flags)));
  const notice = `// ${MARKER}. Do not edit: change the config files, and run \`${command}\`.\n`;
  const json = JSON.stringify({
    only: plan.only,
    public: plan.public || undefined,
    plain: plan.plain || undefined,
    serverOnly: plan.serverOnly || undefined,
  });
  return json === "{}" ? notice : `${notice}${OPTIONS_LINE}${escapeUnsafe(json)}\n`;
}

/** Whether a module's code starts as a generated one does. */
export function hasHeader(code: string): boolean {
  return code.startsWith(`// ${MARKER}`);
}

export type Header = Omit<OutputPlan, "file" | "standalone">;

/** The options that a generated file was made with, and the flags that gave them. */
export function readHeader(text: string): Header {
  const [notice = "", second = ""] = text.split("\n", 2);
  const [, only, isPublic, plain] = COMMAND.exec(notice) ?? [];
  const flags = { only, public: !!isPublic, plain: !!plain };
  try {
    if (second.startsWith(OPTIONS_LINE)) {
      const options = JSON.parse(second.slice(OPTIONS_LINE.length)) as Header;
      // The command shows an odd name with escapes, and the JSON has it as it is.
      return { ...options, flags: { ...flags, only: only && options.only } };
    }
  } catch {
    // The line was damaged by hand, so fall back on the command.
  }
  return { ...flags, flags };
}
