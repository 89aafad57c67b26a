// commander's errors quote the argument that it could not place. That may be a secret, as in
// `confold set db.password -hunter2`, so this file words those errors anew.

import { MASK } from "../../runtime/core/internal.js";

/** Captures an unknown argument's kind, its text, and any "(Did you mean …?)" on the next line. */
const UNKNOWN_ARGUMENT =
  /^error: unknown (option|command) '(.*)'(\n\(Did you mean [^'\n]*\?\))?\n?$/s;

/**
 * commander's message, without any part of an argument that may be a value. `takesValue` is true
 * for a command that is given a config value, where any argument may be one.
 */
export function withoutValues(message: string, takesValue: boolean): string {
  const [, kind, argument = "", suggestion = ""] = UNKNOWN_ARGUMENT.exec(message) ?? [];
  if (!kind) return message.trimEnd();
  if (takesValue) {
    const hint = "To set a value that starts with -, put it last: confold set KEY -- -VALUE";
    return `error: unknown option, which is not shown since it may be a value${suggestion}\n${hint}`;
  }
  // A value may be attached to the name: `--password=hunter2`, or `-phunter2`.
  const shown = argument.replace(/(?<==|^-[^-]).+/s, MASK);
  return `error: unknown ${kind} '${shown}'${suggestion}`;
}
