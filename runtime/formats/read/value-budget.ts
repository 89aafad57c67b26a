import { MAX_DEPTH, MAX_VALUES } from "../../core/internal.js";
import type { Fault, FileText } from "./file-text.js";

export const TOO_DEEP: Fault = {
  message: `Values are nested deeper than the limit of ${MAX_DEPTH} levels.`,
  hint: "Flatten them, or look for a bracket that is not closed.",
};

export const TOO_MANY: Fault = {
  message: `The file holds more than the limit of ${MAX_VALUES.toLocaleString("en-US")} values.`,
  hint: "Move bulk data out of the config. An alias counts as all that it stands for.",
};

export const TOO_LONG: Fault = {
  message: "Aliases expand the file's text past the limit of 16 MiB.",
  hint: "Move bulk data out of the config.",
};

/** Counts a file's values (tables and lists too, but not the top level) against the limits. */
export class ValueBudget {
  spent = 0;
  readonly #file: FileText;

  constructor(file: FileText) {
    this.#file = file;
  }

  /** `depth` is the length of the value's path. */
  spend(offset: number, depth: number, count = 1): void {
    if (depth > MAX_DEPTH) throw this.#file.error("limit", offset, TOO_DEEP);
    if (depth > 0) this.spent += count;
    if (this.spent > MAX_VALUES) throw this.#file.error("limit", offset, TOO_MANY);
  }
}
