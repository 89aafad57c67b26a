import path from "node:path";
import type { ReadOptions } from "../../generator/discover/folder.js";
import { analyze } from "../../generator/model/analyze.js";
import type { RedactedModel } from "../../generator/model/redacted.js";
import { isError, type Issue } from "../../runtime/core/internal.js";
import type { Format } from "../../runtime/formats/parse.js";
import { isPrivateFile } from "../../runtime/layers/document.js";

/** A config folder that the editor has a file of, and the last that is known of it. */
export class OpenFolder {
  readonly dir: string;
  readonly formats: readonly Format[] | undefined;
  issues: Issue[] = [];
  /** Of the last text that could be read, so that help goes on while a file is half typed. */
  model: RedactedModel | undefined;
  /** Whether the model lacks a broken file, whose tags may be what makes a value secret. */
  isPartial = false;
  isStale = true;
  private readonly parsed: ReadOptions["parsed"] = new Map();
  private readonly wanted = new Set<string>();

  constructor(dir: string, formats: readonly Format[] | undefined) {
    this.dir = dir;
    this.formats = formats;
  }

  nameOf(file: string): string {
    return path.relative(this.dir, file).replaceAll(path.sep, "/");
  }

  holds(file: string): boolean {
    const name = this.nameOf(file);
    return name.split("/", 1)[0] !== ".." && !path.isAbsolute(name);
  }

  /** Whether a chain reads the file, which may lie outside the folder, or `files()` would. */
  reads(file: string): boolean {
    return (
      this.wanted.has(this.nameOf(file)) || (this.holds(file) && isPrivateFile(this.nameOf(file)))
    );
  }

  readsIn(subfolder: string): boolean {
    return [...this.wanted].some((name) => path.posix.dirname(name) === this.nameOf(subfolder));
  }

  /** `unsaved` holds the text of every open file, by its absolute path. */
  async refresh(unsaved: ReadonlyMap<string, string>): Promise<void> {
    this.isStale = false;
    const overlay = new Map<string, string>();
    const offer = (): void => {
      for (const [file, text] of unsaved)
        if (this.holds(file) || this.reads(file)) overlay.set(this.nameOf(file), text);
    };
    offer();
    const onFile = (name: string): void => {
      if (this.wanted.has(name)) return;
      this.wanted.add(name);
      if (name.startsWith("../")) offer();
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

  /** For a folder that was broken when it was opened: the files on disk, or else the sound ones. */
  private async recover(overlay: Map<string, string>): Promise<void> {
    const { dir, formats } = this;
    const saved = (await analyze({ dir, formats })).model;
    for (const { file } of this.issues.filter(isError)) if (file) overlay.set(file, "");
    const model = saved ?? (await analyze({ dir, formats, overlay })).model;
    if (model) this.remember(model, !saved);
  }
}
