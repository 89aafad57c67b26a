// The options of `files()`, and how the `files()` of one load find each other.
import type { Source, SourceContext } from "../../core/internal.js";
import { toPath } from "../../disk/read.js";
import type { Format } from "../../formats/parse.js";

export interface FilesOptions {
  /** `config` by default. With several folders, each file comes from the first that has it. */
  dir?: string | URL | readonly (string | URL)[] | undefined;
  /**
   * One more file, on top of the chain. With no extension, any known one will do. If it imports an
   * environment's own file, it can select that environment.
   */
  entry?: string | undefined;
  /** Lets the folder and the entry be missing. */
  optional?: boolean | undefined;
  /** Formats of your own. */
  formats?: readonly Format[] | undefined;
}

/** The property that holds a `files()` source's options. A copy of the source keeps it. */
export const OPTIONS = Symbol.for("confold.files");

export type FilesSource = Source & { [OPTIONS]?: FilesOptions };

export function dirsOf({ dir = "config" }: FilesOptions): string[] {
  return [dir].flat().map(toPath);
}

/**
 * The options of every `files()` in this load, in order. It is `own` alone where the others cannot
 * be seen: in a standalone file of the first release, or behind a source of the app's own.
 */
export function peersOf(own: FilesOptions, { sources = [] }: SourceContext): FilesOptions[] {
  const peers = sources
    .filter(({ kind }) => kind === "chain")
    .flatMap((source: FilesSource) => source[OPTIONS] ?? []);
  return peers.includes(own) ? peers : [own];
}
