import { printable } from "../../../runtime/core/internal.js";
import type { AppOptions, CodePlace } from "../../usage/project.js";
import { findUsage } from "../../usage/usage.js";
import type { Invocation } from "../command.js";
import { openModel } from "../open-model.js";
import { count, shownPath } from "../output/issues.js";
import { toJson } from "../terminal.js";

const HOW = { key: "", table: " (whole table)", reference: " (reference)" };

export async function run(
  invocation: Invocation<AppOptions & { check?: boolean }>,
): Promise<number> {
  const { options, dir, json, out } = invocation;
  const model = await openModel(invocation);
  if (!model) return 1;
  const { used, unused, unknown } = await findUsage(model, options);
  const ok = !options.check || !unused.length;
  if (json) {
    const issues = unused.map(({ key, ...place }) => ({
      code: "unused-key",
      severity: "error",
      message: `No code reads ${key}.`,
      key,
      ...place,
    }));
    out.line(toJson({ ok, ...(!ok && { issues }), unused, unknown, used }));
    return ok ? 0 : 1;
  }

  const at = ({ file, line }: CodePlace): string => `${shownPath(dir, file)}:${line}`;
  const section = (title: string, rows: [string, string][]): void => {
    if (!rows.length) return;
    const width = rows.reduce((most, [name]) => Math.max(most, name.length), 0);
    out.line(out.paint("bold", title));
    for (const [name, text] of rows)
      out.line(`  ${out.paint("cyan", printable(name.padEnd(width)))}  ${printable(text)}`);
    out.line();
  };
  section(
    "Read",
    used.flatMap(({ key, reads }) =>
      reads.map((read, index): [string, string] => [index ? "" : key, at(read) + HOW[read.kind]]),
    ),
  );
  section(
    "Never read",
    unused.map((each) => [each.key, at(each)]),
  );
  section(
    "Unknown: these may read any key",
    unknown.map((each) => [at(each), each.reason]),
  );
  const total = count(used.length + unused.length, "key");
  out.line(
    out.paint(unused.length ? "yellow" : "green", `The app reads ${used.length} of ${total}.`),
  );
  return ok ? 0 : 1;
}
