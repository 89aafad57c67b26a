import path from "node:path";
import type { ReadOptions } from "../../generator/discover/folder.js";
import { analyze } from "../../generator/model/analyze.js";
import type { RedactedModel } from "../../generator/model/redacted.js";
import { isError, type Issue } from "../../runtime/core/internal.js";
import { forwardSlashes } from "../../runtime/disk/paths.js";
import type { Format } from "../../runtime/formats/parse.js";
import { isPrivateFile } from "../../runtime/layers/document.js";

/** A config folder with a file that is open in the editor, and the result of its last check. */
export class OpenFolder {
  readonly dir: string;
  readonly formats: readonly Format[] | undefined;
  issues: Issue[] = [];
  /** The last model that could be built, so that help goes on while a file is half typed. */
  model: RedactedModel | undefined;
  /** Whether the model lacks a broken file, whose tags may be what makes a value secret. */
  isPartial = false;
  isStale = true;
  private readonly parsed: ReadOptions["parsed"] = new Map();
  /** Every file that a chain has asked for, even one that is missing, by its path from `dir`. */
  private readonly chainFiles = new Set<string>();

  constructor(dir: string, formats: readonly Format[] | undefined) {
    this.dir = dir;
    this.formats = formats;
  }

  nameOf(file: string): string {
    return forwardSlashes(path.relative(this.dir, file));
  }

  holds(file: string): boolean {
    const name = this.nameOf(file);
    return name.split("/", 1)[0] !== ".." && !path.isAbsolute(name);
  }

  /** Whether a chain reads the file, which may lie outside the folder, or `files()` would. */
  reads(file: string): boolean {
    return (
      this.chainFiles.has(this.nameOf(file)) ||
      // A new file in a folder that a glob lists may be a match.
      this.chainFiles.has(`${this.nameOf(path.dirname(file))}/`) ||
      (this.holds(file) && isPrivateFile(this.nameOf(file)))
    );
  }

  /** Whether a chain reads any file that lies directly in that folder. */
  readsIn(subfolder: string): boolean {
    return [...this.chainFiles].some((name) => path.posix.dirname(name) === this.nameOf(subfolder));
  }

  /** `unsaved` holds the text of every open file, by its absolute path. */
  async refresh(unsaved: ReadonlyMap<string, string>): Promise<void> {
    this.isStale = false;
    const overlay = new Map<string, string>();
    const fillOverlay = (): void => {
      for (const [file, text] of unsaved)
        if (this.holds(file) || this.reads(file)) overlay.set(this.nameOf(file), text);
    };
    fillOverlay();
    const onFile = (name: string): void => {
      if (this.chainFiles.has(name)) return;
      this.chainFiles.add(name);
      // An import from outside the folder is only now known, and may be open in the editor too.
      if (name.startsWith("../")) fillOverlay();
    };
    const { dir, formats, parsed } = this;
    const { model, issues } = await analyze({ dir, formats, parsed, overlay, onFile });
    this.issues = issues;
    if (model) this.remember(model, false);
    else if (!this.model) await this.recover(overlay);
  }

  private remember(model: RedactedModel, isPartial: boolean): void {
    this.model = model;
    this.isPartial = isPartial;
  }

  /**
   * Finds a first model for a folder that is broken when it is opened: from the files on disk, or
   * else without the broken files.
   */
  private async recover(overlay: Map<string, string>): Promise<void> {
    const { dir, formats } = this;
    const saved = (await analyze({ dir, formats })).model;
    for (const { file } of this.issues.filter(isError)) if (file) overlay.set(file, "");
    const model = saved ?? (await analyze({ dir, formats, overlay })).model;
    if (model) this.remember(model, !saved);
  }
}
