// Says where one `files()` takes each file from, when a load may have several.
import type { SourceContext, Steps } from "../../core/internal.js";
import type { DiskReader } from "../../disk/disk-reader.js";
import { isConfigFile } from "../../formats/parse.js";
import { builtFiles, embeddedFiles, type ChainFile } from "../../layers/chain-files.js";
import { DiskFiles, type SearchFolder } from "../../layers/disk-files.js";
import { entryName, findEntry, isEntry } from "./entry.js";
import { dirsOf, type FilesOptions } from "./options.js";

export class Opener {
  /** The entry's name with its extension. Undefined if none is asked for, or none fits. */
  readonly entry: string | undefined;
  /** Set before the chain is opened, if the first entry must not stand in for a file of it. */
  isFirstEntryOnTop = false;
  /** For each `files()`, the drop-ins that its entry imports. They are no part of the chain. */
  readonly dropInsOfEntries = new Map<FilesOptions, readonly string[]>();
  /** The source's own folders, and then the generated code. */
  private readonly own: DiskFiles;
  /** The folders of every `files()`, a later one's first, and then the generated code. */
  private readonly shared: DiskFiles;
  private readonly isAlone: boolean;
  private readonly built: ReadonlySet<string>;

  constructor(
    options: FilesOptions,
    peers: readonly FilesOptions[],
    disk: DiskReader,
    context: SourceContext,
  ) {
    const embedded = embeddedFiles(context);
    const found = findEntry(options, disk, () => embedded().keys());
    this.entry = found?.file;
    this.isAlone = peers.length === 1;
    this.built = builtFiles(context.definition);

    const { formats } = options;
    const folders = dirsOf(options).map((dir): SearchFolder => {
      // In another folder, a name with no extension may be a program or a folder.
      const isPassedOver = found?.dir !== undefined && found.dir !== dir;
      const hides = (file: string): boolean =>
        isPassedOver && file === entryName(options) && !isConfigFile(file, formats);
      return { dir, formats, hides };
    });
    this.own = new DiskFiles(disk, { folders, embedded, entry: this.entry }, context);

    const sharedFolders = peers.toReversed().flatMap((peer) => {
      // A later entry goes on top, even if a file of the chain has the same name.
      const hides = (file: string): boolean =>
        ((peer !== peers[0] || this.isFirstEntryOnTop) && isEntry(file, peer)) ||
        !!this.dropInsOfEntries.get(peer)?.includes(file);
      return dirsOf(peer).map((dir) => ({ dir, formats: peer.formats, hides }));
    });
    this.shared = new DiskFiles(disk, { folders: sharedFolders, embedded }, context);
  }

  /** The files that the entry's globs match, other than those that the build has seen. */
  *ownDropIns(): Steps<string[]> {
    if (this.entry === undefined || this.built.has(this.entry)) return [];
    const imports = (yield* this.openOwn(this.entry))?.imports ?? [];
    return imports
      .filter(({ file, isMatch }) => isMatch && !this.built.has(file))
      .map(({ file }) => file);
  }

  /** A file of the environment's chain. */
  openShared(file: string): Steps<ChainFile | undefined> {
    return this.shared.open(file);
  }

  /** The entry, a private file, or a file that those import. */
  *openOwn(file: string): Steps<ChainFile | undefined> {
    const own = yield* this.own.open(file);
    if (own?.path !== undefined || this.isAlone || !this.built.has(file)) return own;
    return yield* this.shared.open(file);
  }
}
