// What the two ways of setting a value share: editing a file's text, and printing it anew.

import {
  configError,
  formatPath,
  isContainer,
  mapChildren,
  own,
  put,
  valueAt,
} from "../../core/internal.js";
import type { Change, ConfigError, Path } from "../../core/internal.js";
import type { Format } from "../read/custom.js";
import type { Node } from "../read/node.js";

export interface SetOptions {
  /** The change that the text needs, in a file whose comments make some items no values. */
  changeInFile?: ((root: Node, change: Change) => Change) | undefined;
  /** The user's own formats. If one of them reads this file, it is the one that reads it back. */
  formats?: readonly Format[] | undefined;
  /** Gives a path as a file with these values spells it. */
  pathInFile?: (values: unknown, path: Path) => Path;
  /** Gives a list as one text, for a file that has no other way to write it. JSON by default. */
  listAsText?: (list: unknown[], path: Path) => string;
}

export function refusal(
  file: string,
  message: string,
  hint = "Edit the file by hand.",
): ConfigError {
  return configError("write-failed", message, { file, hint });
}

/** Refuses a path that leads into a list item that the file lacks, or into a text. */
export function refuseUnreachable(
  file: string,
  isTextOnly: boolean,
  values: unknown,
  path: Path,
): void {
  for (const [depth, step] of path.entries()) {
    const above = path.slice(0, depth);
    const container = valueAt(values, above);
    // Such a text may be a whole list or table, as in `a=1,b=2`, whose other parts would be lost.
    if (isTextOnly && typeof container === "string") {
      const message = `This file gives ${formatPath(above)} as one text, so a part of it cannot be set.`;
      throw refusal(file, message);
    }
    if (typeof step === "number" && own(container, step) === undefined) {
      const message = `This file has no ${formatPath([...above, step])}.`;
      throw refusal(file, message, `Set the whole list, ${formatPath(above)}.`);
    }
  }
}

export function scalarsAsText(value: unknown): unknown {
  if (isContainer(value)) return mapChildren(value, scalarsAsText);
  const isLiteral = ["number", "bigint", "boolean"].includes(typeof value);
  return isLiteral ? String(value) : value;
}

/** Like `setAt`, but it also makes the tables on the way. */
export function withValue(container: unknown, [step, ...rest]: Path, value: unknown): unknown {
  if (step === undefined) return value;
  const result = isContainer(container) ? container : {};
  put(result, step, withValue(own(result, step), rest, value));
  return result;
}
