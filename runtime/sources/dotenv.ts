import { resolve } from "node:path";
import type { Place, Source } from "../core/internal.js";
import { toPath } from "../disk/read.js";
import { inspectDotenv } from "../formats/dotenv/read.js";
import { decode } from "../formats/read/decode.js";
import { diskSource } from "./disk-source.js";
import { checkVariables } from "./dotenv-checks.js";

export interface DotenvOptions {
  /** Lets the file be missing. By default this is true only if no path is given. */
  optional?: boolean | undefined;
  /** Masks every key that the file's variables set. */
  secret?: boolean | undefined;
}

/**
 * Reads variables from a file, `.env` by default. Real variables win over them, and `process.env`
 * is not changed.
 */
export function dotenv(path?: string | URL, options: DotenvOptions = {}): Source {
  const { optional = path === undefined, secret } = options;
  const file = toPath(path ?? ".env");
  const locate = (): Place => ({ path: resolve(file) });
  return diskSource({ name: "dotenv", kind: "variables", secret }, (disk, context) => {
    // An optional file counts as missing if it is a folder: `.env` is often a Python virtualenv.
    const bytes = optional
      ? disk.optionalBytes(file)
      : disk.requiredBytes(file, "Correct the path, or pass optional: true.");
    const variables = bytes ? inspectDotenv(decode(bytes, file), file) : [];
    checkVariables(variables, file, context);
    return [
      { values: Object.fromEntries(variables.map(({ name, value }) => [name, value])), locate },
    ];
  });
}
