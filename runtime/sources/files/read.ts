// One read of one `files()`: the chain, unless an earlier `files()` has given it, then the entry,
// and then the private files. No file is applied twice in a load.
import path from "node:path";
import { configError, ConfigError, describeIssue } from "../../core/internal.js";
import type { Issue, Layer, SourceContext, Steps } from "../../core/internal.js";
import type { DiskReader } from "../../disk/disk-reader.js";
import { chainLayers, emptyFile, existingFiles, filesOf } from "../../layers/chain-files.js";
import type { ChainFile, OpenFile } from "../../layers/chain-files.js";
import { readChain } from "../../layers/chain.js";
import { environmentOf } from "../../layers/file-layers.js";
import { entryName, isConfigFolder, isEntry } from "./entry.js";
import { Opener } from "./opener.js";
import { dirsOf, type FilesOptions } from "./options.js";
import { findPrivateFiles } from "./private-files.js";
import { warnOfUnreadFiles } from "./unread-files.js";

/** What the `files()` of a load have applied so far. */
export interface Applied {
  /** The names of the files of the chain. */
  chain: Set<string>;
  /** The names of all files. */
  names: Set<string>;
  /** The paths of those that came from disk. */
  paths: Set<string>;
  /** The warnings so far, as text. Two `files()` may read one file, and it must warn only once. */
  warnings: Set<string>;
}

function notFound(what: string, option: string): ConfigError {
  const hint = `Correct ${option}, or pass optional: true.`;
  return configError("unreadable-file", `There is no ${what}.`, { hint });
}

export class FilesRead {
  readonly applied: Applied;
  private readonly options: FilesOptions;
  private readonly peers: readonly FilesOptions[];
  private readonly disk: DiskReader;
  private readonly context: SourceContext;
  private readonly opener: Opener;
  private readonly builtFiles: string[];
  /** Every name that this read has asked for, found or not. */
  private readonly requested = new Set<string>();
  private readonly layers: Layer[] = [];

  /** `earlier` is what the `files()` before this one have applied, if there are any. */
  constructor(
    options: FilesOptions,
    peers: readonly FilesOptions[],
    earlier: Applied | undefined,
    disk: DiskReader,
    given: SourceContext,
  ) {
    const warnings = new Set(earlier?.warnings);
    const warn = (issue: Issue): void => {
      if (!warnings.has(describeIssue(issue))) given.warn(issue);
      warnings.add(describeIssue(issue));
    };
    const context = { ...given, warn };
    this.options = options;
    this.peers = peers;
    this.disk = disk;
    this.context = context;
    this.opener = new Opener(options, this.peers, disk, context);
    this.builtFiles = filesOf(environmentOf(context), context.definition);
    // If the first `files()` has failed, so has the load. Reading its chain would repeat the error.
    const assumed =
      this.peers[0] === options ? [] : [...environmentOf(context).entries, ...this.builtFiles];
    this.applied = {
      chain: new Set(earlier?.chain ?? assumed),
      names: new Set(earlier?.names ?? assumed),
      paths: new Set(earlier?.paths),
      warnings,
    };
  }

  *run(): Steps<Layer[]> {
    const { options, peers, disk, context } = this;
    const { formats, optional } = options;
    const dirs = dirsOf(options);
    const places = dirs.map((dir) => path.resolve(dir)).join(" or ");
    if (!findPrivateFiles(dirs, options, disk, context) && !optional)
      throw notFound(`folder ${places}`, "dir");
    const name = this.opener.entry;
    const entry = name === undefined ? undefined : yield* this.opener.openOwn(name);
    if (options.entry !== undefined && !entry && !optional)
      throw notFound(`${options.entry} in ${places}`, "entry");

    if (peers.length === 1 && (yield* this.hasUnseenChainFiles())) this.startOver();
    if (this.applied.chain.size) yield* this.applyEntry(entry);
    else yield* this.applyAsFirst(entry);

    // A folder that a later `files()` reads too is left to that one, so its private files go last.
    const later = peers
      .slice(peers.indexOf(options) + 1)
      .flatMap(dirsOf)
      .map((dir) => path.resolve(dir));
    const ownDirs = dirs.filter((dir) => !later.includes(path.resolve(dir)));
    // The private files make a chain of their own, so that in the sections layout even their
    // `default` section wins over the shared files.
    yield* this.apply(findPrivateFiles(ownDirs, options, disk, context) ?? []);
    const isAnyEntry = (file: string): boolean => peers.some((peer) => isEntry(file, peer));
    const requested = new Set([...this.requested, ...this.applied.chain]);
    warnOfUnreadFiles(requested, { dirs: ownDirs, formats, isEntry: isAnyEntry, disk, context });
    return this.layers;
  }

  /**
   * Whether this source's folders have files of the chain, which an earlier `files()` gave without
   * knowing of them. It happens only where the `files()` cannot see each other.
   */
  private *hasUnseenChainFiles(): Steps<boolean> {
    for (const name of this.applied.chain) {
      const place =
        name === this.opener.entry ? undefined : (yield* this.opener.openOwn(name))?.path;
      if (place !== undefined && !this.applied.paths.has(place)) return true;
    }
    return false;
  }

  private startOver(): void {
    const { chain, names, paths } = this.applied;
    for (const set of [chain, names, paths]) set.clear();
  }

  private *applyAsFirst(entry: ChainFile | undefined): Steps<void> {
    // An entry that is given in full replaces the embedded file of its name. One found by name does
    // so only in the config folder, where it is that very file.
    const isFoundByName = !!entry?.path && entry.file !== entryName(this.options);
    const isOnTop =
      isFoundByName &&
      this.builtFiles.includes(entry.file) &&
      !dirsOf(this.options).some(
        (dir) =>
          path.resolve(dir, entry.file) === entry.path &&
          isConfigFolder(dir, entry.file, this.context.definition),
      );
    const hasOnlyGlobs = !!entry?.imports?.every(({ isGlob, isMatch }) => isGlob || isMatch);
    const addsDropIns = hasOnlyGlobs && (yield* this.opener.ownDropIns()).length > 0;
    if (this.peers.length === 1 && !isOnTop && !addsDropIns) {
      yield* this.applyChainWithEntry(entry);
      return;
    }
    this.opener.isFirstEntryOnTop = isOnTop;
    yield* this.setAsideDropInsOfEntries();
    yield* this.applySharedChain();
    yield* this.applyEntry(entry);
  }

  /** A glob of the chain may match an entry's drop-ins too, but those belong on top of the chain. */
  private *setAsideDropInsOfEntries(): Steps<void> {
    // Each `files()` reports the faults of its own entry when its turn comes.
    const quiet = { ...this.context, warn: () => undefined };
    for (const peer of this.peers) {
      try {
        const opener =
          peer === this.options ? this.opener : new Opener(peer, this.peers, this.disk, quiet);
        this.opener.dropInsOfEntries.set(peer, yield* opener.ownDropIns());
      } catch (thrown) {
        if (!(thrown instanceof ConfigError)) throw thrown;
      }
    }
  }

  /** For a `files()` that is alone. Its entry's imports say which chain there is. */
  private *applyChainWithEntry(entry: ChainFile | undefined): Steps<void> {
    const { entries } = environmentOf(this.context);
    const start = entry ? [...(yield* this.filesBelow(entry, entries)), entry.file] : entries;
    for (const { file } of yield* this.apply(start)) {
      if (this.builtFiles.includes(file)) this.applied.chain.add(file);
    }
    // An entry may leave out the environment's files, and a later `files()` must not add them.
    for (const file of entries) this.applied.chain.add(file);
  }

  /** Applies the environment's chain as it is, whatever an entry imports. */
  private *applySharedChain(): Steps<void> {
    const open: OpenFile = (file) => this.opener.openShared(file);
    const { entries } = environmentOf(this.context);
    // With `"embed": false`, the entries may give every value, and then no chain is deployed.
    const mayBeMissing = this.peers.some(({ entry }) => entry !== undefined);
    const start = mayBeMissing ? yield* existingFiles(entries, open) : entries;
    const chain = yield* this.apply(start, open);
    for (const file of [...entries, ...chain.map((each) => each.file)])
      this.applied.chain.add(file);
  }

  private *applyEntry(entry: ChainFile | undefined): Steps<void> {
    if (entry) yield* this.apply([...(yield* this.filesBelow(entry, [])), entry.file]);
  }

  /** The files that an entry builds on. If it names none, those are `otherwise`. */
  private *filesBelow(entry: ChainFile, otherwise: readonly string[]): Steps<string[]> {
    const environments = [environmentOf(this.context), ...this.context.definition.environments];
    // An environment's own file brings the base files that it inherits without importing them.
    const withBases = (file: string): readonly string[] | undefined =>
      environments.find(({ entries }) => entries.at(-1) === file)?.entries;
    const imports = entry.imports?.filter(({ isGlob }) => !isGlob);
    // A glob only adds drop-ins, and says nothing of what they go on.
    const hasOnlyGlobs = !!entry.imports?.length && !!imports?.every(({ isMatch }) => isMatch);
    const imported = hasOnlyGlobs
      ? undefined
      : imports?.flatMap(({ file }) => withBases(file) ?? file);
    // A missing import is left for `readChain`, whose error names the line that imports it.
    return yield* existingFiles(withBases(entry.file) ?? imported ?? otherwise, (file) => {
      this.requested.add(file);
      return this.opener.openOwn(file);
    });
  }

  private isApplied(file: string, opened: ChainFile | undefined): boolean {
    const { chain, names, paths } = this.applied;
    if (opened?.path === undefined) return names.has(file);
    // Two entries may each import their own `extra.yaml`, but there is only one `prod.yaml`.
    return paths.has(opened.path) || (chain.has(file) && file !== this.opener.entry);
  }

  /** Adds the layers of the files that `start` reaches, less those that are applied already. */
  private *apply(
    start: readonly string[],
    open: OpenFile = (file) => this.opener.openOwn(file),
  ): Steps<ChainFile[]> {
    const chain = yield* readChain(start, (file) => this.openOnce(file, open), this.builtFiles);
    for (const layer of chainLayers(chain, this.context)) this.layers.push(layer);
    for (const { file, path: place } of chain) {
      this.applied.names.add(file);
      if (place !== undefined) this.applied.paths.add(place);
    }
    return chain;
  }

  private *openOnce(file: string, open: OpenFile): Steps<ChainFile | undefined> {
    this.requested.add(file);
    const opened = yield* open(file);
    return this.isApplied(file, opened) ? emptyFile(file) : opened;
  }
}
