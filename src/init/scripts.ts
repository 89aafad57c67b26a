import path from "node:path";
import { applyEdits, modify } from "jsonc-parser";
import { configError, isTable, own } from "../../runtime/core/internal.js";
import { readBytes } from "../../runtime/disk/read.js";
import type { FileWrite } from "../../runtime/disk/write.js";

function readScripts(text: string, file: string): unknown {
  try {
    const manifest: unknown = JSON.parse(text.replace(/^\uFEFF/, ""));
    if (isTable(manifest) && isTable(manifest["scripts"] ?? {})) return manifest["scripts"];
  } catch {
    // Reported below, like any other package.json that cannot take scripts.
  }
  throw configError("syntax", "This is not a valid package.json.", {
    source: file,
    hint: "Mend it, and run confold init again.",
  });
}

/** Double quotes work in every shell that npm uses, but leave some signs their meaning. */
function dirOption(relative: string): string {
  if (relative === "config") return "";
  if (/^[\w./@-]+$/.test(relative)) return ` --dir ${relative}`;
  return /[$`"\\!]/.test(relative)
    ? ` --dir '${relative.replaceAll("'", "'\\''")}'`
    : ` --dir "${relative}"`;
}

/** The edit of package.json that adds the missing scripts under names that are free, and those names. */
export function planScripts(
  manifest: string,
  dir: string,
): { added: string[]; writes: FileWrite[] } {
  const editedFrom = readBytes(manifest, manifest);
  let text = Buffer.from(editedFrom).toString();
  const scripts = readScripts(text, manifest);
  const option = dirOption(
    path.relative(path.dirname(manifest), dir).replaceAll(path.sep, "/") || ".",
  );
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? "  ";
  const formattingOptions = { insertSpaces: !indent.includes("\t"), tabSize: indent.length };
  const wanted = { generate: ["codegen", "config:generate"], check: ["config:check"] };
  const added = Object.entries(wanted).flatMap(([command, names]) => {
    const exists = Object.values(scripts ?? {}).some((script) =>
      String(script).includes(`confold ${command}`),
    );
    const name = exists ? undefined : names.find((each) => own(scripts, each) === undefined);
    if (name)
      text = applyEdits(
        text,
        modify(text, ["scripts", name], `confold ${command}${option}`, { formattingOptions }),
      );
    return name ?? [];
  });
  return { added, writes: added.length ? [{ file: manifest, content: text, editedFrom }] : [] };
}
