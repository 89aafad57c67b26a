import { ConfigError, printable } from "../../../runtime/core/internal.js";
import { lastRunOf, type GenerateOptions } from "../../generate.js";
import { usageError, type Invocation } from "../command.js";
import type { Printed } from "../generate-in-full.js";

type Options = GenerateOptions & { watch?: boolean };

async function watch(invocation: Invocation<Options>): Promise<never> {
  const { options, dir, err } = invocation;
  if (options.check)
    throw usageError("--watch and --check do not go together.", "Drop one of them.");
  const { generateInFull } = await import("../generate-in-full.js");
  const { reportFailure } = await import("../output/issues.js");
  const { watchFolder } = await import("../watch-folder.js");
  let runs = 0;
  return watchFolder(dir, async (onFile) => {
    try {
      await generateInFull(invocation, { isRepeat: runs > 0, onFile });
    } catch (thrown) {
      if (!(thrown instanceof ConfigError)) throw thrown;
      reportFailure(invocation, thrown.issues);
    }
    if (!runs++) err.line(`Watching ${printable(dir)} for changes. Press Ctrl+C to stop.`);
  });
}

export async function run(invocation: Invocation<Options>): Promise<number> {
  const { options, dir, json, out, err } = invocation;
  if (options.watch) return watch(invocation);
  const colours = [out, err].map(({ paint }) => paint("bold", " "));
  const lastRun = lastRunOf<Printed>({ ...options, dir }, [process.cwd(), dir, json, colours]);
  const printed = await lastRun?.recall();
  for (const [channel, text] of printed ?? []) invocation[channel].line(text);
  if (printed) return 0;
  // A run with nothing to do is spared the generator's imports.
  const { generateInFull } = await import("../generate-in-full.js");
  return generateInFull(invocation, { lastRun, onFile: lastRun?.start() });
}
