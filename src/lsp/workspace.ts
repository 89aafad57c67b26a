import { existsSync } from "node:fs";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { TextDocument } from "vscode-languageserver-textdocument";
import { SETTINGS_FILE } from "../../generator/discover/settings.js";
import { ConfigError } from "../../runtime/core/internal.js";
import { readBytes } from "../../runtime/disk/read.js";
import type { Format } from "../../runtime/formats/parse.js";
import { decode } from "../../runtime/formats/read/decode.js";
import { foldersHolding } from "./find-folder.js";
import { OpenFolder } from "./open-folder.js";

/** Undefined for text that is no file on this machine, such as a git revision's. */
export function fileOf(uri: string): string | undefined {
  try {
    return path.resolve(fileURLToPath(uri));
  } catch {
    return undefined;
  }
}

/** The open files, and the config folders that they belong to. */
export class Workspace {
  /** The absolute paths of the folders that the user names in the server's options. */
  listed: readonly string[] = [];
  private readonly folders = new Map<string, OpenFolder>();
  private readonly open = new Map<string, TextDocument>();
  private readonly formats: readonly Format[] | undefined;

  constructor(formats: readonly Format[] | undefined) {
    this.formats = formats;
  }

  /**
   * The folders to check. A subfolder whose files an outer folder imports is not one, unless the
   * user says so.
   */
  get served(): OpenFolder[] {
    const all = [...this.folders.values()];
    return all.filter(
      ({ dir }) =>
        this.listed.includes(dir) ||
        existsSync(path.join(dir, SETTINGS_FILE)) ||
        !all.some((outer) => outer.dir !== dir && outer.holds(dir) && outer.readsIn(dir)),
    );
  }

  get openFiles(): string[] {
    return [...this.open.keys()];
  }

  /** The editor's text, or else that on disk; empty if there is none. */
  document(file: string): TextDocument {
    const open = this.open.get(file);
    if (open) return open;
    let text = "";
    try {
      text = decode(readBytes(file, file), file);
    } catch (thrown) {
      if (!(thrown instanceof ConfigError)) throw thrown;
    }
    return TextDocument.create(pathToFileURL(file).href, "", 0, text);
  }

  /** Records a file's new text, or with no document, that it was closed. */
  set(file: string, document: TextDocument | undefined): void {
    if (document) this.open.set(file, document);
    else this.open.delete(file);
    if (!document || !this.folderOf(file)) this.findFolders(document && file);
    this.touch(file);
  }

  /** Marks the folders that the file bears on, for the next `refresh`. */
  touch(file: string): void {
    for (const folder of this.folders.values())
      if (folder.holds(file) || folder.reads(file)) folder.isStale = true;
  }

  /** Finds the folder of one open file. With none given, finds them all anew and drops the rest. */
  findFolders(only?: string): void {
    const textOf = (file: string): string => this.document(file).getText();
    const dirs = (only ? [only] : this.openFiles).flatMap((file) =>
      foldersHolding(file, this.listed, textOf),
    );
    for (const dir of dirs)
      if (!this.folders.has(dir)) this.folders.set(dir, new OpenFolder(dir, this.formats));
    if (only) return;
    for (const [dir, folder] of this.folders) {
      const isUsed = dirs.includes(dir) || this.openFiles.some((file) => folder.reads(file));
      if (!isUsed) this.folders.delete(dir);
    }
  }

  /**
   * The folder that has the file as a layer. One that holds it comes before one that imports it.
   */
  folderOf(file: string): OpenFolder | undefined {
    if (path.basename(file) === SETTINGS_FILE) return undefined;
    const readers = this.served.filter((folder) => folder.reads(file));
    return readers.find((folder) => folder.holds(file)) ?? readers[0];
  }

  /** Checks each folder that has changed. */
  async refresh(): Promise<void> {
    const unsaved = new Map([...this.open].map(([file, document]) => [file, document.getText()]));
    for (const folder of [...this.folders.values()])
      if (folder.isStale) await folder.refresh(unsaved);
  }
}
