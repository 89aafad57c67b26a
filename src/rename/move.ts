import { sectionDepth } from "../../generator/model/find-key.js";
import { formatPath, startsWith, type Issue, type Path } from "../../runtime/core/internal.js";
import { edited, moveEntry, removeEntry } from "../../runtime/formats/edit/editor.js";
import { lineBefore, lineEnd } from "../../runtime/formats/edit/text-edits.js";
import type { Entry, Outline } from "../../runtime/formats/outline/outline.js";
import { refusal, type Renaming } from "./renaming.js";

/** Moves a key to another table within one file, and returns the new text. */
export function moveKey(renaming: Renaming, file: string, start: Outline, issues: Issue[]): string {
  let outline = start;
  // Dotted keys and headers may spell the key's name many times.
  const spellsKey = ({ names }: Entry): boolean =>
    names.some(({ path }) => renaming.isWritten(path));

  /** Left in place, an empty table would read as null or as an open map. */
  function removeIfEmpty(path: Path): void {
    const [table, ...inside] = outline.entries.filter((entry) => startsWith(entry.path, path));
    if (!table || inside.length || table.path.length > path.length) return;
    const startsLine = !lineBefore(outline.text, table.start).trim();
    const from = startsLine ? outline.startOfCommentsAbove(table) : table.start;
    if (outline.commentsWithin(from, lineEnd(outline.text, table.end)).length) {
      const message = `The table ${formatPath(path)} would be left empty and go, and its comment would be lost.`;
      issues.push(refusal(message, { file, hint: "Move or remove the comment first." }));
    }
    outline = edited(outline, removeEntry(outline, table));
  }

  // Each move gives a new outline, so the next entry is looked for anew.
  for (let left = outline.entries.filter(spellsKey).length; left > 0; left--) {
    const entry = outline.entries.find(spellsKey);
    const path = entry?.names.at(-1)?.path;
    if (!path) break;
    outline = moveEntry(outline, entry, renaming.applyWritten(path));
    const depth = sectionDepth(renaming.model, path);
    for (let end = renaming.from.length - 1; end > renaming.shared; end--) {
      removeIfEmpty(path.slice(0, depth + end));
    }
  }
  return outline.text;
}
