// Opens the files of a chain at load: from the disk where it has them, and otherwise from the
// generated code. It leads each import to the name under which its file opens.
import path from "node:path";
import { ConfigError } from "../core/internal.js";
import type { Issue, Layer, SourceContext, Steps, Table } from "../core/internal.js";
import type { DiskReader } from "../disk/disk-reader.js";
import { forwardSlashes } from "../disk/paths.js";
import type { Format } from "../formats/parse.js";
import { builtFiles, type ChainFile } from "./chain-files.js";
import type { Document, FileLayer, Import } from "./document.js";
import { environmentOf, fileLayers } from "./file-layers.js";
import {
  emptyGlobs,
  expandGlob,
  globIn,
  hasMatches,
  matchesAmong,
  matchesOnDisk,
  movedGlob,
  type Glob,
} from "./import-globs.js";
import { besideFile, nameFrom, otherLeads, type Lead } from "./import-leads.js";
import { readDocument } from "./read-document.js";
import { emptyOverride, withoutEmptyOverrides } from "./to-layer.js";

/** A folder in which files are looked for. */
export interface SearchFolder {
  dir: string;
  formats?: readonly Format[] | undefined;
  /** True for a file that is there, but must not be taken from this folder. */
  hides?: ((file: string) => boolean) | undefined;
}

interface DiskFilesOptions {
  /** Each file comes from the first that has it. */
  folders: readonly SearchFolder[];
  /** The files that stand in for those that the disk lacks; none by default. */
  embedded?: () => ReadonlyMap<string, ChainFile>;
  /** True for files from outside the config folder, which need not have sections. */
  isOutside?: boolean;
  /** The entry of `files()`, which need not have sections either. */
  entry?: string | undefined;
}

/** A file on disk, with the folder through which it was reached. */
interface Found {
  place: string;
  folder: SearchFolder;
}

/** A file that imports others. */
interface Importer extends Found {
  file: string;
}

/** What was thrown, with the file's path in each of its issues. */
function withPath(thrown: unknown, place: string): unknown {
  if (!(thrown instanceof ConfigError)) return thrown;
  return new ConfigError(thrown.issues.map((issue) => ({ ...issue, path: place })));
}

/** The layers of the file at `place`, or of one of its sections, on top of the `inherited` values. */
function layersAt(
  place: string,
  layer: FileLayer,
  inherited: Table,
  context: SourceContext,
): Layer[] {
  const root = withoutEmptyOverrides(layer.root, inherited, (node, at) =>
    context.warn(emptyOverride(layer.file, node, at)),
  );
  const withhold =
    !environmentOf(context).local && !!context.definition.localLayers?.includes(layer.name);
  return fileLayers({ ...layer, root }, context, { withhold }).map((each) => ({
    ...each,
    locate: (at) => ({ ...each.locate?.(at), path: place }),
  }));
}

export class DiskFiles {
  private readonly disk: DiskReader;
  private readonly options: DiskFilesOptions;
  private readonly context: SourceContext;
  private readonly built: ReadonlySet<string>;
  private readonly opened = new Map<string, ChainFile>();
  /**
   * The files whose names do not lead to them from a folder. One from a package goes by its package
   * path, as it does in the generated code.
   */
  private readonly elsewhere = new Map<string, Found>();

  constructor(disk: DiskReader, options: DiskFilesOptions, context: SourceContext) {
    this.disk = disk;
    this.options = options;
    this.context = context;
    this.built = builtFiles(context.definition);
  }

  /** The file from the disk or the generated code; undefined if neither has it. */
  *open(file: string): Steps<ChainFile | undefined> {
    const known = this.opened.get(file);
    if (known) return known;
    const found = this.locate(file);
    const opened = found ? yield* this.read({ ...found, file }) : this.fromEmbedded(file);
    if (opened) this.opened.set(file, opened);
    return opened;
  }

  private locate(file: string): Found | undefined {
    const known = this.elsewhere.get(file);
    const inFolders = this.options.folders
      .filter(({ hides }) => !hides?.(file))
      .map((folder) => ({ place: path.resolve(folder.dir, file), folder }));
    return (known ? [known] : inFolders).find(({ place }) => this.bytesAt(place, file));
  }

  private bytesAt(place: string, file: string): Uint8Array | undefined {
    try {
      return this.disk.bytes(place, file);
    } catch (thrown) {
      throw withPath(thrown, place);
    }
  }

  private *read(importer: Importer): Steps<ChainFile> {
    const { file, place, folder } = importer;
    const { isOutside, entry } = this.options;
    const warn = (issue: Issue): void => this.context.warn({ ...issue, path: place });
    const context = { ...this.context, warn };
    const options = { file, formats: folder.formats, isOutside, isEntry: file === entry };
    const bytes = this.bytesAt(place, file) as Uint8Array;
    let document: Document;
    try {
      document = yield* readDocument(bytes, options, context);
    } catch (thrown) {
      throw withPath(thrown, place);
    }
    const imports = document.imports?.flatMap((wanted) => this.follow(wanted, importer));
    emptyGlobs(imports ?? [], file).forEach(warn);
    const parts = document.layers.map((layer) => ({
      section: layer.section,
      layers: (inherited: Table) => layersAt(place, layer, inherited, context),
    }));
    return { file, path: place, imports, parts };
  }

  /** An embedded file's glob also matches the files on disk, which a deploy may have added. */
  private fromEmbedded(file: string): ChainFile | undefined {
    const embedded = this.options.embedded?.().get(file);
    if (!embedded) return undefined;
    const imports = embedded.imports?.flatMap((wanted) => {
      const glob = !this.built.has(wanted.file) && globIn(wanted.file, file);
      if (!glob) return wanted;
      return expandGlob(
        wanted,
        [...this.matchesInFolders(glob), ...this.embeddedMatches(glob)],
        file,
      );
    });
    return { ...embedded, imports };
  }

  /** An import of a file on disk, as the names that open its files. */
  private follow(wanted: Import, importer: Importer): Import[] {
    const { file, written = "" } = wanted;
    const isElsewhere = this.elsewhere.has(importer.file);
    const nearby = besideFile(importer.place, written);
    if (isElsewhere) this.elsewhere.set(file, { ...importer, place: nearby });
    // A deploy may lack a relative file, and then the generated code stands in. But a name that is
    // spelled as it is written may be a package path, and an installed package comes first.
    const isRelative = file !== written;
    if (this.locate(file) || (isRelative && this.built.has(file))) return [wanted];
    for (const { name, place } of this.leads(wanted, importer)) {
      const isOnDisk = place !== undefined && this.bytesAt(place, name);
      if (isOnDisk) this.elsewhere.set(name, { ...importer, place });
      if (isOnDisk || this.built.has(name)) return [{ ...wanted, file: name }];
    }

    // No file has this very name, so its wildcards count.
    const glob = globIn(file, importer.file);
    if (!glob) return [wanted];
    const expand = (matches: string[]): Import[] => expandGlob(wanted, matches, importer.file);
    const onDisk = isElsewhere
      ? this.matchesAt(glob, nearby, importer)
      : this.matchesInFolders(glob);
    const imports = expand([...onDisk, ...this.embeddedMatches(glob)]);
    if (hasMatches(isRelative ? imports : expand(onDisk))) return imports;
    for (const { name, place } of this.leads(wanted, importer)) {
      const moved = movedGlob(glob, name);
      const there = place === undefined ? [] : this.matchesAt(moved, place, importer);
      const found = expand([...there, ...this.embeddedMatches(moved)]);
      if (hasMatches(found)) return found;
    }
    return imports;
  }

  private leads(wanted: Import, importer: Importer): Iterable<Lead> {
    const { disk, built } = this;
    const builtImports = this.options.embedded?.().get(importer.file)?.imports ?? [];
    const { dir } = importer.folder;
    return otherLeads(wanted, { disk, importer: importer.place, dir, built, builtImports });
  }

  private embeddedMatches(glob: Glob): string[] {
    return matchesAmong(glob, this.options.embedded?.().keys() ?? []);
  }

  private matchesInFolders(glob: Glob): string[] {
    const { disk } = this;
    return this.options.folders.flatMap(({ dir, formats, hides }) => {
      const listed = matchesOnDisk(glob, path.resolve(dir, glob.folder), { disk, formats });
      const unsaved = disk.pretended.map((place) => nameFrom(dir, place));
      return [...listed, ...matchesAmong(glob, unsaved)].filter((file) => !hides?.(file));
    });
  }

  /** The matches of a glob that lies at the absolute path `place`, whatever its name says. */
  private matchesAt(glob: Glob, place: string, importer: Importer): string[] {
    const root = path.resolve(movedGlob(glob, forwardSlashes(place)).folder);
    const files = matchesOnDisk(glob, root, { disk: this.disk, formats: importer.folder.formats });
    for (const file of files) {
      const below = file.slice(glob.folder.length);
      this.elsewhere.set(file, { ...importer, place: path.join(root, below) });
    }
    return files;
  }
}
