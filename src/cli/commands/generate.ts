import { ConfigError, printable } from "../../../runtime/core/internal.js";
import { lastRunOf, type GenerateOptions } from "../../generate.js";
import { usageError, type Invocation } from "../command.js";
import type { Transcript } from "../generate-in-full.js";

// `confold generate`. A run with nothing to do must be quick, so this file imports the generator's
// stages only on demand.

type Options = GenerateOptions & { watch?: boolean };

/** Generates now and after every change. Bad config is reported, and the watch goes on. */
async function watch(invocation: Invocation<Options>): Promise<void> {
  const { options, dir, err } = invocation;
  if (options.check)
    throw usageError("--watch and --check do not go together.", "Drop one of them.");
  const { generateInFull } = await import("../generate-in-full.js");
  const { reportFailure } = await import("../output/issues.js");
  const { watchFolder } = await import("../../watch-folder.js");
  let isRepeat = false;
  return watchFolder(dir, async (onFile) => {
    try {
      await generateInFull(invocation, { isRepeat, onFile });
    } catch (thrown) {
      if (!(thrown instanceof ConfigError)) throw thrown;
      reportFailure(invocation, thrown.issues);
    }
    if (!isRepeat) err.line(`Watching ${printable(dir)} for changes. Press Ctrl+C to stop.`);
    isRepeat = true;
  });
}

export async function run(invocation: Invocation<Options>): Promise<number> {
  const { options, dir, json, out, err } = invocation;
  if (options.watch) {
    await watch(invocation);
    return 0;
  }
  // The printed text depends on all of these. A painted sample shows whether colours are on.
  const audience = [process.cwd(), dir, json, [out, err].map(({ paint }) => paint("bold", " "))];
  const lastRun = lastRunOf<Transcript>({ ...options, dir }, audience);
  const transcript = await lastRun?.recall();
  if (transcript) {
    for (const [channel, text] of transcript) invocation[channel].line(text);
    return 0;
  }
  const { generateInFull } = await import("../generate-in-full.js");
  return generateInFull(invocation, { lastRun, onFile: lastRun?.start() });
}
