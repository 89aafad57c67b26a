import { ConfigError, configError, runEagerly } from "../core/internal.js";
import type { Issue, Layer, Source, SourceContext, Steps } from "../core/internal.js";
import { DiskReader } from "../disk/disk-reader.js";
import { FileWatcher } from "../disk/file-watcher.js";

const ATTEMPTS = 20;

type Read = (disk: DiskReader, context: SourceContext) => Steps<Layer[]> | Layer[];

/** A source that reads files. It never mixes two states of the disk, and can be watched. */
export function diskSource(
  identity: Pick<Source, "name" | "kind" | "secret">,
  read: Read,
  readSecret?: (disk: DiskReader, name: string) => string | undefined,
): Source {
  const watcher = new FileWatcher();

  function trackSecret(name: string): string | undefined {
    const purpose = `\${secret:${name}}`;
    const disk = new DiskReader(watcher.atRest(purpose));
    try {
      return readSecret?.(disk, name);
    } finally {
      if (disk.observations.size) watcher.record(purpose, disk.observations);
    }
  }

  function* readConsistently(context: SourceContext): Steps<Layer[]> {
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const disk = new DiskReader(attempt ? undefined : watcher.atRest(context.environment));
      const warnings: Issue[] = [];
      let outcome: Layer[] | ConfigError;
      try {
        const work = read(disk, { ...context, warn: (issue) => warnings.push(issue) });
        outcome = Array.isArray(work) ? work : yield* work;
      } catch (thrown) {
        if (!(thrown instanceof ConfigError)) throw thrown;
        outcome = thrown;
      }
      if (!disk.isConsistent()) continue;
      // Also after a failure, since the mended file must be noticed.
      watcher.record(context.environment, disk.observations);
      if (!Array.isArray(outcome)) throw outcome;
      for (const issue of warnings) context.warn(issue);
      return outcome;
    }
    const hint = "Load again once they have been written.";
    throw configError("source-failed", "Its files change at every read.", { hint });
  }

  return {
    ...identity,
    read: (context) => runEagerly(readConsistently(context)),
    watch: (notify) => watcher.watch(notify),
    ...(readSecret && { readSecret: trackSecret }),
  };
}
