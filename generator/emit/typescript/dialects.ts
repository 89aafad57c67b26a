import path from "node:path";
import { configError } from "../../../runtime/core/internal.js";

/** The files that an `out` stands for. */
export function filesFor(out: string): [file: string, dialect: Dialect][] {
  if (/(?<!\.d)\.m?ts$/.test(out)) return [[out, "typescript"]];
  if (/\.m?js$/.test(out))
    return [
      [out.replace(/\.(m?)js$/, ".d.$1ts"), "declarations"],
      [out, "javascript"],
    ];
  const message = `The output must end in .ts, .mts, .js or .mjs, but is ${path.basename(out)}.`;
  throw configError("invalid-setting", message, { hint: "Correct --out, or out in confold.json." });
}

export type Dialect = "typescript" | "javascript" | "declarations";
