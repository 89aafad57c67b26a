import type { Source } from "../core/internal.js";
import { toPath } from "../disk/read.js";
import { parseDotenv } from "../formats/dotenv/read.js";
import { decode } from "../formats/read/decode.js";
import { diskSource } from "./disk-source.js";

export interface DotenvOptions {
  /** Lets the file be missing. True only for the default file. */
  optional?: boolean | undefined;
  /** Masks every key that it sets. */
  secret?: boolean | undefined;
}

/** The variables of a file, `.env` by default, below the real ones. `process.env` is not changed. */
export function dotenv(path?: string | URL, options: DotenvOptions = {}): Source {
  const { optional = path === undefined, secret } = options;
  const file = toPath(path ?? ".env");
  return diskSource({ name: "dotenv", kind: "variables", secret }, (disk) => {
    // `.env` is also a usual name for a Python virtualenv.
    const bytes = optional
      ? disk.optionalBytes(file)
      : disk.requiredBytes(file, "Correct the path, or pass optional: true.");
    const variables = bytes ? parseDotenv(decode(bytes, file), file) : [];
    return [{ values: Object.fromEntries(variables.map(({ name, value }) => [name, value])) }];
  });
}
