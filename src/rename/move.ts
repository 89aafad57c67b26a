import { sectionDepth } from "../../generator/model/find-key.js";
import { formatPath, matches, startsWith } from "../../runtime/core/internal.js";
import type { Issue, Path } from "../../runtime/core/internal.js";
import { cut } from "../../runtime/formats/edit/cut.js";
import { dotted, hostOf, paste } from "../../runtime/formats/edit/paste.js";
import { lineEnd } from "../../runtime/formats/edit/splice.js";
import { applyEdits, type TextEdit } from "../../runtime/formats/edit/text-edits.js";
import { outlineOf } from "../../runtime/formats/outline/outline.js";
import type { Entry, Outline, Token } from "../../runtime/formats/outline/scanner.js";
import { refusal, type Renaming } from "./renaming.js";

function entryAt({ entries }: Outline, path: Path): Entry | undefined {
  return entries.find((each) => matches(each.path, path));
}

/** Moves a key to another table within one file. Each step scans the text anew. */
class Mover {
  outline: Outline;
  private readonly renaming: Renaming;
  private readonly file: string;
  private readonly issues: Issue[];

  constructor(renaming: Renaming, file: string, outline: Outline, issues: Issue[]) {
    this.renaming = renaming;
    this.file = file;
    this.outline = outline;
    this.issues = issues;
  }

  /** The entries that spell the key's name. In TOML there may be many. */
  pending(): Entry[] {
    return this.outline.entries.filter(({ names }) =>
      names.some(({ path }) => this.renaming.isWritten(path)),
    );
  }

  move(entry: Entry): void {
    const { outline, file, renaming } = this;
    const target = renaming.applyWritten(entry.path);
    const above = entry.path.slice(0, -entry.names.length);
    const isDotted =
      entry.style === "pair" &&
      (above.length > 0 || entry.names.length > 1 || outline.syntax === "flat");
    const staysInSection =
      isDotted &&
      startsWith(target, above) &&
      (hostOf(outline, target)?.path.length ?? 0) === above.length;
    if (entry.style === "header" || staysInSection) {
      const text = dotted(outline, file, target.slice(entry.style === "header" ? 0 : above.length));
      this.edit([
        { start: (entry.names[0] as Token).start, end: (entry.names.at(-1) as Token).end, text },
      ]);
    } else {
      this.edit(paste(outline, file, target, cut(outline, entry).piece));
      const old = entryAt(this.outline, entry.path);
      if (old) this.edit(cut(this.outline, old).edits);
    }
    const depth = sectionDepth(renaming.model, entry.path);
    for (let end = depth + renaming.from.length - 1; end > depth + renaming.shared; end--)
      this.dropIfEmpty(entry.path.slice(0, end));
  }

  /** Left in place, it would read as null or as an open map. */
  private dropIfEmpty(path: Path): void {
    const { outline } = this;
    const table = entryAt(outline, path);
    if (!table || outline.entries.some((each) => each !== table && startsWith(each.path, path)))
      return;
    const { piece, edits } = cut(outline, table);
    const end = lineEnd(outline.text, table.end);
    const hasComment = outline.tokens.some(
      ({ kind, start }) => kind === "comment" && start > table.start && start < end,
    );
    if (piece.lead.length || hasComment) {
      const message = `The table ${formatPath(path)} would be left empty and go, and its comment would be lost.`;
      this.issues.push(
        refusal(message, { file: this.file, hint: "Move or remove the comment first." }),
      );
    }
    this.edit(edits);
  }

  private edit(edits: readonly TextEdit[]): void {
    this.outline = outlineOf(this.file, applyEdits(this.outline.text, edits)) as Outline;
  }
}

export function moveKey(
  renaming: Renaming,
  file: string,
  outline: Outline,
  issues: Issue[],
): string {
  const mover = new Mover(renaming, file, outline, issues);
  for (let left = mover.pending().length; left > 0; left--) {
    const [entry] = mover.pending();
    if (entry) mover.move(entry);
  }
  return mover.outline.text;
}
