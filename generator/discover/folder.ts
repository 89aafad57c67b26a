import { existsSync, statSync } from "node:fs";
import path from "node:path";
import fastGlob from "fast-glob";
import { configError, wait, type Issue, type Steps } from "../../runtime/core/internal.js";
import { readBytes } from "../../runtime/disk/read.js";
import { parseFile, type Format, type ParsedFile } from "../../runtime/formats/parse.js";
import type { CommentLine } from "../../runtime/formats/read/node.js";
import { toDocument, type Document } from "../../runtime/layers/document.js";
import { DEFAULT_SETTINGS, SETTINGS_FILE, toSettings, type Settings } from "./settings.js";

export interface FolderOptions {
  /** The config folder; `config` by default. */
  dir?: string | undefined;
  /** Formats of your own. */
  formats?: readonly Format[] | undefined;
}

export interface ReadOptions extends FolderOptions {
  /** Win over those in `confold.json`. */
  settings?: Partial<Settings> | undefined;
  /** Text to use in place of files on disk, such as an editor's unsaved text. */
  overlay?: ReadonlyMap<string, string> | undefined;
  /** Kept between runs, so that a file that has not changed is not parsed again. */
  parsed?: Map<string, { content: Buffer; result: ParsedFile }> | undefined;
  /** Told of each file that is looked for, found or not, by its path from the config folder. */
  onFile?: ((file: string) => void) | undefined;
}

export interface ReadDocument extends Document {
  warnings: Issue[];
  looseComments: CommentLine[];
}

/** For a command that was run from inside the project. */
function folderAbove(name: string, dir: string): string | undefined {
  if (existsSync(path.join(dir, name)))
    return statSync(path.join(dir, name)).isDirectory() ? path.join(dir, name) : undefined;
  const isTop = existsSync(path.join(dir, "package.json")) || path.dirname(dir) === dir;
  return isTop ? undefined : folderAbove(name, path.dirname(dir));
}

/** All of the generator's reading. Files are named from the config folder, with forward slashes. */
export class Folder {
  readonly dir: string;
  readonly formats: readonly Format[] | undefined;
  settings: Settings = DEFAULT_SETTINGS;
  /** Every file in the folder that the settings include, sorted. */
  files: string[] = [];
  private readonly options: ReadOptions;
  private readonly documents = new Map<string, ReadDocument | undefined>();
  private byLowerCase = new Map<string, string>();

  constructor(options: ReadOptions) {
    this.options = options;
    this.formats = options.formats;
    this.dir = path.resolve(options.dir ?? "config");
  }

  *scan(): Steps<void> {
    if (!statSync(this.dir, { throwIfNoEntry: false })?.isDirectory()) {
      const above = folderAbove(path.basename(this.dir), path.dirname(this.dir));
      const hint = above
        ? `Did you mean --dir ${path.relative(process.cwd(), above) || "."}?`
        : "Name the folder with --dir. In a new project, start one with: confold init";
      throw configError("no-environments", `There is no folder ${this.options.dir ?? "config"}.`, {
        hint,
      });
    }
    const parsed = yield* this.parse(SETTINGS_FILE);
    this.settings = {
      ...(parsed ? toSettings(parsed.root) : DEFAULT_SETTINGS),
      ...this.options.settings,
    };
    const found = fastGlob.sync(this.settings.include, {
      cwd: this.dir,
      dot: true,
      ignore: ["**/node_modules/**", "**/.*/*", "**/.*/*/**", ...this.settings.exclude],
      suppressErrors: true,
    });
    const unsaved = [...(this.options.overlay?.keys() ?? [])].filter(
      (file) => !existsSync(path.join(this.dir, file)),
    );
    this.files = [...found.map((file) => path.posix.normalize(file)), ...unsaved].sort();
    this.byLowerCase = new Map(this.files.map((file) => [file.toLowerCase(), file]));
  }

  /** Whether the settings stand beside the project's package.json, where they are not read. */
  hasStraySettings(): boolean {
    const stray = `../${SETTINGS_FILE}`;
    this.options.onFile?.(stray);
    return (
      !this.content(SETTINGS_FILE) &&
      [stray, "../package.json"].every((file) => existsSync(path.join(this.dir, file)))
    );
  }

  /** Undefined if there is no such file. */
  *open(file: string): Steps<ReadDocument | undefined> {
    if (!this.documents.has(file)) {
      const parsed = this.differsByCase(file) ? undefined : yield* this.parse(file);
      const layout = this.settings.layout === "sections" ? "sections" : undefined;
      this.documents.set(
        file,
        parsed && {
          ...toDocument(file, parsed.root, layout),
          warnings: parsed.warnings,
          looseComments: parsed.looseComments ?? [],
        },
      );
    }
    return this.documents.get(file);
  }

  content(file: string): Buffer | undefined {
    const text = this.options.overlay?.get(file);
    if (text !== undefined) return Buffer.from(text);
    const absolute = path.join(this.dir, file);
    return existsSync(absolute) ? Buffer.from(readBytes(absolute, file)) : undefined;
  }

  /** macOS and Windows would open it, and Linux then fail at deploy. */
  private differsByCase(file: string): boolean {
    const listed = this.byLowerCase.get(file.toLowerCase());
    return listed !== undefined && listed !== file && !this.files.includes(file);
  }

  private *parse(file: string): Steps<ParsedFile | undefined> {
    this.options.onFile?.(file);
    const content = this.content(file);
    if (!content) return undefined;
    const known = this.options.parsed?.get(file);
    if (known?.content.equals(content)) return known.result;
    const result = yield* wait(parseFile(content, { file, formats: this.formats }));
    this.options.parsed?.set(file, { content, result });
    return result;
  }
}
