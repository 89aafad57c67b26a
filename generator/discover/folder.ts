import { existsSync, statSync } from "node:fs";
import path from "node:path";
import fastGlob from "fast-glob";
import { ConfigError, configError, wait } from "../../runtime/core/internal.js";
import type { Issue, Steps } from "../../runtime/core/internal.js";
import { readBytes } from "../../runtime/disk/read.js";
import { parseFile, type Format, type ParsedFile } from "../../runtime/formats/parse.js";
import type { CommentLine } from "../../runtime/formats/read/node.js";
import { toDocument, type Document } from "../../runtime/layers/document.js";
import { emptyGlobs } from "../../runtime/layers/import-globs.js";
import { builtFingerprint } from "../../runtime/node-config/fingerprint.js";
import { parseLayerFile } from "../../runtime/node-config/parse.js";
import { ImportFollower } from "./follow-imports.js";
import { isLockedError, lockedDocument } from "./locked-files.js";
import { DEFAULT_SETTINGS, isNodeConfig, SETTINGS_FILE, toSettings } from "./settings.js";
import type { Settings } from "./settings.js";

export interface FolderOptions {
  /** The config folder; `config` by default. */
  dir?: string | undefined;
  /** Formats of your own. */
  formats?: readonly Format[] | undefined;
}

export interface ReadOptions extends FolderOptions {
  /** Settings that override those in `confold.json`. */
  settings?: Partial<Settings> | undefined;
  /** Text to use in place of files on disk, such as an editor's unsaved text. */
  overlay?: ReadonlyMap<string, string> | undefined;
  /** A cache that the caller keeps between runs, so that an unchanged file is not parsed again. */
  parsed?: Map<string, { content: Buffer; result: ParsedFile }> | undefined;
  /**
   * Told of each file that is looked for, found or not, by its path from the config folder. A name
   * that ends in a slash is a folder that a glob is about to list.
   */
  onFile?: ((file: string) => void) | undefined;
  /** Reads a file that is still encrypted as empty, and notes it in `locked`. */
  skipsLocked?: boolean;
}

/** A config file's layers, with what its parser noticed. */
export interface ReadDocument extends Document {
  warnings: Issue[];
  /** The comment lines that belong to no key. */
  looseComments: CommentLine[];
  /** If it is imported from a package, its name wherever that is installed: `@acme/config/base.yaml`. */
  packagePath?: string | undefined;
  /** In the node-config layout, what tells a load that the file has not changed. */
  fingerprint?: string;
}

/**
 * The nearest folder of this name in `dir` or above it, within the same package. It gives the hint
 * for a command that was run from a subfolder of the project.
 */
function folderAbove(name: string, dir: string): string | undefined {
  if (existsSync(path.join(dir, name)))
    return statSync(path.join(dir, name)).isDirectory() ? path.join(dir, name) : undefined;
  const isTop = existsSync(path.join(dir, "package.json")) || path.dirname(dir) === dir;
  return isTop ? undefined : folderAbove(name, path.dirname(dir));
}

/**
 * A config folder, through which the generator reads every config file. Files are named by their
 * path from the folder, with forward slashes. Call `scan` first.
 */
export class Folder {
  readonly dir: string;
  readonly formats: readonly Format[] | undefined;
  settings: Settings = DEFAULT_SETTINGS;
  /** Every file in the folder that the settings include, sorted. */
  files: string[] = [];
  /** With `skipsLocked`, the error of each file that is still encrypted. */
  readonly locked = new Map<string, Issue>();
  private readonly options: ReadOptions;
  private readonly documents = new Map<string, ReadDocument | undefined>();
  private readonly follower: ImportFollower;
  private byLowerCase = new Map<string, string>();

  constructor(options: ReadOptions) {
    this.options = options;
    this.formats = options.formats;
    this.dir = path.resolve(options.dir ?? "config");
    this.follower = new ImportFollower({
      dir: this.dir,
      formats: this.formats,
      overlaid: () => [...(options.overlay?.keys() ?? [])],
      exists: (file) => this.exists(file),
      content: (file) => this.content(file),
      onFile: (file) => options.onFile?.(file),
    });
  }

  /** Reads the settings, and lists the files. */
  *scan(): Steps<void> {
    if (!statSync(this.dir, { throwIfNoEntry: false })?.isDirectory()) {
      const nearby = folderAbove(path.basename(this.dir), path.dirname(this.dir));
      const hint = nearby
        ? `Did you mean --dir ${path.relative(process.cwd(), nearby) || "."}?`
        : "Name the folder with --dir. In a new project, start one with: confold init";
      const message = `There is no folder ${this.options.dir ?? "config"}.`;
      throw configError("no-environments", message, { hint });
    }
    const parsed = yield* this.parse(SETTINGS_FILE);
    const fromFile = parsed ? toSettings(parsed.root) : DEFAULT_SETTINGS;
    this.settings = { ...fromFile, ...this.options.settings };
    const onDisk = fastGlob.sync(this.settings.include, {
      cwd: this.dir,
      dot: true,
      ignore: ["**/node_modules/**", "**/.*/*", "**/.*/*/**", ...this.settings.exclude],
      suppressErrors: true,
    });
    const overlaid = [...(this.options.overlay?.keys() ?? [])];
    const unsaved = overlaid.filter((file) => !this.exists(file));
    this.files = [...onDisk.map((file) => path.posix.normalize(file)), ...unsaved].sort();
    this.byLowerCase = new Map(this.files.map((file) => [file.toLowerCase(), file]));
  }

  /** Whether confold.json stands beside the project's package.json, where it is not read. */
  hasStraySettings(): boolean {
    const stray = `../${SETTINGS_FILE}`;
    this.options.onFile?.(stray);
    return !this.content(SETTINGS_FILE) && this.exists(stray) && this.exists("../package.json");
  }

  /**
   * A file's document, or undefined if there is no such file. Each call gives the same object, so
   * chains that share a file share its layers.
   */
  *open(file: string): Steps<ReadDocument | undefined> {
    try {
      if (!this.documents.has(file)) this.documents.set(file, yield* this.readDocument(file));
    } catch (thrown) {
      const issue = thrown instanceof ConfigError ? thrown.issues.find(isLockedError) : undefined;
      if (!issue || !this.options.skipsLocked) throw thrown;
      this.locked.set(file, issue);
      this.documents.set(file, lockedDocument(file));
    }
    return this.documents.get(file);
  }

  /** A file's bytes, from the overlay or else from disk. Undefined if there is no such file. */
  content(file: string): Buffer | undefined {
    const text = this.options.overlay?.get(file);
    if (text !== undefined) return Buffer.from(text);
    const absolute = path.join(this.dir, file);
    return existsSync(absolute) ? Buffer.from(readBytes(absolute, file)) : undefined;
  }

  private exists(file: string): boolean {
    return existsSync(path.join(this.dir, file));
  }

  private *readDocument(file: string): Steps<ReadDocument | undefined> {
    const parsed = this.differsByCase(file) ? undefined : yield* this.parse(file);
    if (!parsed) return undefined;
    const { root, warnings, looseComments = [] } = parsed;
    if (isNodeConfig(this.settings)) {
      // To node-config, `pp_imports` is a key like any other.
      const layers = [{ name: file, file, root, unset: [] }];
      const fingerprint = builtFingerprint(file, parsed.content);
      return { file, imports: undefined, layers, warnings, looseComments, fingerprint };
    }
    const layout = this.settings.layout === "sections" ? "sections" : undefined;
    const document = toDocument(file, root, layout);
    const imports = document.imports?.flatMap((wanted) => this.follower.follow(wanted, file));
    const packagePath = this.follower.packagePaths.get(file);
    const all = [...warnings, ...emptyGlobs(imports ?? [], file)];
    return { ...document, imports, warnings: all, looseComments, packagePath };
  }

  /**
   * Whether the file on disk has this name in another letter case. It then counts as missing: macOS
   * and Windows would open it, and the deploy on Linux would fail.
   */
  private differsByCase(file: string): boolean {
    const listed = this.byLowerCase.get(file.toLowerCase());
    return listed !== undefined && listed !== file && !this.files.includes(file);
  }

  private *parse(file: string): Steps<(ParsedFile & { content: Buffer }) | undefined> {
    this.options.onFile?.(file);
    const content = this.content(file);
    if (!content) return undefined;
    // The layout may change between two runs that share the cache, and with it how a file reads.
    const asNodeConfig = isNodeConfig(this.settings);
    const cacheKey = asNodeConfig ? `node-config:${file}` : file;
    const cached = this.options.parsed?.get(cacheKey);
    if (cached?.content.equals(content)) return { ...cached.result, content };
    const result = asNodeConfig
      ? parseLayerFile(content, file)
      : yield* wait(parseFile(content, { file, formats: this.formats }));
    this.options.parsed?.set(cacheKey, { content, result });
    return { ...result, content };
  }
}
