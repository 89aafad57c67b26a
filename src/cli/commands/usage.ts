import { error, printable } from "../../../runtime/core/internal.js";
import { count } from "../../text.js";
import type { AppOptions, CodePlace } from "../../usage/app.js";
import { findUsage, type Usage } from "../../usage/usage.js";
import type { Invocation } from "../command.js";
import { openModel } from "../open-model.js";
import { printRows, shownPath, type Row } from "../terminal.js";

// `confold usage`: its options and its report. The work is done in src/usage.

type Options = AppOptions & { check?: boolean };

/** What follows the place of a read, by the kind of read. */
const READ_NOTES = { key: "", table: " (whole table)", reference: " (reference)" };

function printUsage({ used, unused, unknown }: Usage, { dir, out }: Invocation): void {
  const lineOf = ({ file, line }: CodePlace): string => `${shownPath(dir, file)}:${line}`;
  // A key is named only in the row of its first read.
  const readRows = used.flatMap(({ key, reads }) =>
    reads.map((read, index): Row => [
      index ? "" : key,
      printable(lineOf(read)) + READ_NOTES[read.kind],
    ]),
  );
  const sections: Record<string, Row[]> = {
    Read: readRows,
    "Never read": unused.map((place) => [place.key, printable(lineOf(place))]),
    "Unknown: these may read any key": unknown.map((place) => [lineOf(place), place.reason]),
  };
  for (const [title, rows] of Object.entries(sections)) {
    if (!rows.length) continue;
    out.line(out.paint("bold", title));
    printRows(out, rows);
    out.line();
  }
  const summary = `The app reads ${used.length} of ${count(used.length + unused.length, "key")}.`;
  out.line(out.paint(unused.length ? "yellow" : "green", summary));
}

export async function run(invocation: Invocation<Options>): Promise<number> {
  const { options, json, out } = invocation;
  const { used, unused, unknown } = await findUsage(await openModel(invocation), options);
  const ok = !options.check || !unused.length;
  const issues = unused.map((place) => error("unused-key", `No code reads ${place.key}.`, place));
  if (json) out.json({ ok, ...(!ok && { issues }), unused, unknown, used });
  else printUsage({ used, unused, unknown }, invocation);
  return ok ? 0 : 1;
}
