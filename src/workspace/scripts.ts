// Reads the confold commands in a package's npm scripts, which may name its folder and its output.

import path from "node:path";
import { parseArgs } from "node:util";

export interface ScriptedRun {
  /** The absolute path of the config folder. */
  dir: string;
  /** The absolute path that `generate --out` names. */
  out: string | undefined;
}

const COMMAND = /\bconfold (generate|check)\b([^&|;]*)/g;
/** A shell's word, which may hold quoted parts. */
const WORD = /(?:"[^"]*"|'[^']*'|[^\s"'])+/g;

/** The flags of those commands that take a value. */
const OPTIONS = {
  dir: { type: "string" },
  out: { type: "string" },
  only: { type: "string" },
  env: { type: "string" },
  format: { type: "string" },
} as const;

/** Each `confold generate` and `confold check` in the scripts of the package at `root`. */
export function runsInScripts(root: string, scripts: readonly string[]): ScriptedRun[] {
  return scripts
    .flatMap((script) => [...script.matchAll(COMMAND)])
    .map(([, , rest = ""]) => {
      const args = (rest.match(WORD) ?? []).map((word) => word.replace(/(["'])(.*?)\1/g, "$2"));
      const { values, positionals } = parseArgs({ args, options: OPTIONS, strict: false });
      const { dir = positionals[0] ?? "config", out } = values;
      return {
        dir: path.resolve(root, String(dir)),
        out: typeof out === "string" ? path.resolve(root, out) : undefined,
      };
    });
}

/** The first file that the scripts name for a folder with `--out`. */
export function scriptedOut(runs: readonly ScriptedRun[], dir: string): string | undefined {
  return runs.find((run) => run.dir === dir && run.out)?.out;
}
