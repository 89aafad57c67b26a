import { sectionDepth } from "../../generator/model/find-key.js";
import { formatPath, startsWith, type Issue, type Path } from "../../runtime/core/internal.js";
import { edited, moveEntry, removeEntry } from "../../runtime/formats/edit/editor.js";
import { lineBefore, lineEnd } from "../../runtime/formats/edit/text-edits.js";
import type { Entry, Outline, Token } from "../../runtime/formats/outline/outline.js";
import { refusal, type Renaming } from "./renaming.js";

/** Moves a key to another table within one file, and returns the new text. */
export function moveKey(renaming: Renaming, file: string, start: Outline, issues: Issue[]): string {
  let outline = start;
  // Dotted keys and headers may spell the key's name many times.
  const isKey = (name: Token): boolean => renaming.isKeyInFile(name.path);
  const spellsKey = (entry: Entry): boolean => entry.names.some(isKey);

  /** Removes a table that the move has emptied, which would read as null or as an open map. */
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
    const name = entry?.names.find(isKey);
    if (!entry || !name) break;
    outline = moveEntry(outline, entry, name, renaming.applyInFile(name.path));
    const depth = sectionDepth(renaming.model, name.path);
    for (let end = renaming.from.length - 1; end > renaming.commonDepth; end--) {
      removeIfEmpty(name.path.slice(0, depth + end));
    }
  }
  return outline.text;
}
