import { ConfigError, configError, runEagerly } from "../core/internal.js";
import type { Issue, Layer, Source, SourceContext, Steps, Variables } from "../core/internal.js";
import { DiskReader } from "../disk/disk-reader.js";
import { FileWatcher } from "../disk/file-watcher.js";
import type { FileObservation, FileObservations } from "../disk/observation.js";

/** How often a read starts over because its files changed under it, before it fails. */
const MAX_ATTEMPTS = 20;

type Read = (disk: DiskReader, context: SourceContext) => Steps<Layer[]> | Layer[];

/** The pipes that each load has read, by its variables, which are a new object in every load. */
const pipesByLoad = new WeakMap<Variables, Map<string, FileObservation>>();

/**
 * A reader for one look at the disk during a load. A load may look at a file twice, as when an entry
 * selects the environment, and a pipe gives its content only once. So the readers share their pipes.
 */
export function readerFor({ env }: SourceContext, known?: FileObservations): DiskReader {
  const pipes = pipesByLoad.get(env) ?? new Map<string, FileObservation>();
  pipesByLoad.set(env, pipes);
  return new DiskReader(known, pipes);
}

/**
 * Makes a source of a function that reads files through a `DiskReader`. The source never mixes two
 * states of the disk in one load, and a watch of it follows every file that `read` looked for.
 */
export function diskSource(
  identity: Pick<Source, "name" | "kind" | "secret">,
  read: Read,
  readSecret?: (disk: DiskReader, name: string) => string | undefined,
): Source {
  const watcher = new FileWatcher();

  function readAndWatchSecret(name: string): string | undefined {
    const purpose = `\${secret:${name}}`;
    const disk = new DiskReader(watcher.atRest(purpose));
    try {
      return readSecret?.(disk, name);
    } finally {
      if (disk.observations.size) watcher.record(purpose, disk.observations);
    }
  }

  function* readConsistently(context: SourceContext): Steps<Layer[]> {
    for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      // During a watch, the first attempt uses the files as they last were when nobody was writing.
      const atRest = attempt === 0 ? watcher.atRest(context.environment) : undefined;
      const disk = readerFor(context, atRest);
      // Warnings and errors are held back, since a half-written file may have caused them.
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
      // The files are watched even after an error, so that mending one brings a reload.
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
    ...(readSecret && { readSecret: readAndWatchSecret }),
  };
}
