// An optional `files()` that finds nothing must not change what the others give.
import path from "node:path";
import type { SourceContext } from "../../core/internal.js";
import type { DiskReader } from "../../disk/disk-reader.js";
import { builtFiles } from "../../layers/chain-files.js";
import { globIn, matchesOnDisk } from "../../layers/import-globs.js";
import { findEntry } from "./entry.js";
import { dirsOf, type FilesOptions } from "./options.js";
import { findPrivateFiles } from "./private-files.js";

function isAbsent(options: FilesOptions, disk: DiskReader, context: SourceContext): boolean {
  if (!options.optional) return false;
  const dirs = dirsOf(options);
  const built = builtFiles(context.definition);
  const isOnDisk = (file: string): boolean =>
    dirs.some((dir) => !!disk.bytes(path.resolve(dir, file), file));
  const entry = findEntry(options, disk, () => built)?.file;
  if (entry !== undefined && (built.has(entry) || isOnDisk(entry))) return false;
  if (findPrivateFiles(dirs, options, disk, context)?.length || [...built].some(isOnDisk))
    return false;
  const globs = (context.definition.layerTexts ?? []).flatMap(({ name, imports = [] }) =>
    imports.flatMap((file) => globIn(file, name) ?? []),
  );
  const search = { disk, formats: options.formats };
  return !globs.some((glob) =>
    dirs.some((dir) => matchesOnDisk(glob, path.resolve(dir, glob.folder), search).length),
  );
}

/** The `files()` that find something. If none does, the first stays, to give the embedded chain. */
export function withoutAbsent(
  peers: readonly FilesOptions[],
  disk: DiskReader,
  context: SourceContext,
): readonly FilesOptions[] {
  if (peers.length === 1) return peers;
  const present = peers.filter((peer) => !isAbsent(peer, disk, context));
  return present.length ? present : peers.slice(0, 1);
}
