import path from "node:path";
import { applyEdits, modify } from "jsonc-parser";
import { forwardSlashes, shellQuote } from "../../generator/emit/path-text.js";
import { configError, isTable, type Table } from "../../runtime/core/internal.js";
import { readBytes } from "../../runtime/disk/read.js";
import type { FileWrite } from "../../runtime/disk/write.js";

// The npm scripts that `confold init` adds to the app's package.json.

/** Each command that gets a script, and the names to try for that script, in order. */
const SCRIPT_NAMES = { generate: ["codegen", "config:generate"], check: ["config:check"] };

/** The `scripts` of a package.json, given its text. */
function parseScripts(text: string, file: string): Table {
  try {
    const manifest: unknown = JSON.parse(text.replace(/^\uFEFF/, ""));
    const scripts = isTable(manifest) && (manifest["scripts"] ?? {});
    if (isTable(scripts)) return scripts;
  } catch {
    // Bad JSON is reported below, like any other package.json that cannot take scripts.
  }
  const hint = "Mend it, and run confold init again.";
  throw configError("syntax", "This is not a valid package.json.", { source: file, hint });
}

/** The ` --dir FOLDER` that a script needs, or nothing for the default folder. */
function dirOption(folder: string): string {
  if (folder === "config") return "";
  if (/^[\w./@-]+$/.test(folder)) return ` --dir ${folder}`;
  // Double quotes work in Windows' shell too, but a POSIX shell expands these characters in them.
  return /[$`"\\!]/.test(folder) ? ` --dir ${shellQuote(folder)}` : ` --dir "${folder}"`;
}

/**
 * Plans the edit of the package.json at `manifest`, keeping its layout, and returns the names of
 * the new scripts with it. A command is skipped if a script runs it already, or no name is free.
 */
export function planScripts(
  manifest: string,
  dir: string,
): { scripts: string[]; writes: FileWrite[] } {
  const editedFrom = readBytes(manifest, manifest);
  let content = Buffer.from(editedFrom).toString();
  const existing = parseScripts(content, manifest);
  const option = dirOption(forwardSlashes(path.relative(path.dirname(manifest), dir)) || ".");
  // The file's indentation is that of its first property.
  const indent = /^[ \t]+(?=")/m.exec(content)?.[0] ?? "  ";
  const formattingOptions = { insertSpaces: !indent.includes("\t"), tabSize: indent.length };
  const scripts: string[] = [];
  for (const [subcommand, names] of Object.entries(SCRIPT_NAMES)) {
    const command = `confold ${subcommand}`;
    const hasScript = Object.values(existing).some((script) => String(script).includes(command));
    const freeName = names.find((name) => !Object.hasOwn(existing, name));
    if (hasScript || !freeName) continue;
    const edits = modify(content, ["scripts", freeName], command + option, { formattingOptions });
    content = applyEdits(content, edits);
    scripts.push(freeName);
  }
  return { scripts, writes: scripts.length ? [{ file: manifest, content, editedFrom }] : [] };
}
