import { formatPath, valueAt, type Path } from "../data/path.js";
import { warning } from "../issue.js";
import type { Load } from "./state.js";

/** Text in one pair of quotes. `'self' 'unsafe-inline'` has two pairs, which are meant. */
const IN_QUOTES = /^(?:"(?:[^"]|\\")*"|'[^']*')$/;

/** Warns of a variable whose quotes became part of the value, as `docker --env-file` leaves them. */
export function warnOfQuotes(load: Load, name: string, value: unknown, path: Path): void {
  // Where the files' value is in quotes too, as a content security policy's is, they belong to it.
  if (!IN_QUOTES.test(String(value)) || /^["']/.test(String(valueAt(load.values, path)))) return;
  const details = {
    source: `env:${name}`,
    key: formatPath(path),
    hint: "Set it without them: docker --env-file keeps quotes.",
  };
  load.issues.push(warning("quoted-variable", `${name} has quotes in its value.`, details));
}
