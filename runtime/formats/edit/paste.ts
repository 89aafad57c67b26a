import { startsWith, type Path } from "../../core/internal.js";
import { spellName } from "../outline/outline.js";
import type { Entry, Outline, Token } from "../outline/scanner.js";
import { childrenOf, indentOf, leadStart, tailOf, type Piece } from "./cut.js";
import { lineEnd } from "./splice.js";
import { insertion, type TextEdit } from "./text-edits.js";

export function dotted({ syntax }: Outline, file: string, path: Path): string {
  const names = path.filter((step) => typeof step === "string");
  return names.map((name) => spellName(syntax, name)).join(/\.env$/i.test(file) ? "__" : ".");
}

/** The deepest table on the way to `path` that the file writes out. */
export function hostOf({ entries }: Outline, path: Path): Entry | undefined {
  const above = entries.filter(
    (each) => each.path.length < path.length && startsWith(path, each.path),
  );
  return above.toSorted((a, b) => a.path.length - b.path.length).at(-1);
}

function isBraced({ text, syntax }: Outline, host: Entry | undefined): boolean {
  if (!host || host.style === "header") return syntax === "json";
  return /^\s*[:=]\s*(&\S+\s+)?\{/.test(text.slice((host.names.at(-1) as Token).end, host.end));
}

/** The piece under its new names, each further name a table of its own. */
function nested(
  outline: Outline,
  [name, ...rest]: Path,
  piece: Piece,
  braced: boolean,
  unit: string,
): string[] {
  const spelled = spellName(outline.syntax, String(name));
  if (!rest.length) return [...piece.lead, ...(spelled + piece.value + piece.trail).split("\n")];
  const inner = nested(outline, rest, piece, braced, unit).map((line) => line && unit + line);
  return braced ? [`${spelled}: {`, ...inner, "}"] : [`${spelled}:`, ...inner];
}

function inSection(
  outline: Outline,
  file: string,
  path: Path,
  piece: Piece,
  host: Entry | undefined,
): TextEdit {
  const { text, entries } = outline;
  const pair = (names: Path): string =>
    [...piece.lead, dotted(outline, file, names) + piece.value + piece.trail].join("\n");
  if (host) return insertion(lineEnd(text, host.end), `\n${pair(path.slice(host.path.length))}`);
  const top = childrenOf(outline, []);
  const last = top.findLast((each) => path.length === 1 || each.path[0] === path[0]);
  if (last) return insertion(lineEnd(text, last.end), `\n${pair(path)}`);
  if (path.length === 1)
    return insertion(leadStart(outline, entries[0] as Entry), `${pair(path)}\n\n`);
  const header = `[${dotted(outline, file, path.slice(0, -1))}]`;
  return insertion(text.trimEnd().length, `\n\n${header}\n${pair(path.slice(-1))}`);
}

/** Adds the piece at `path`, as the last entry of its table, in the style of its neighbours. */
export function paste(outline: Outline, file: string, path: Path, piece: Piece): TextEdit[] {
  const { text, syntax, entries } = outline;
  const host = hostOf(outline, path);
  const braced = isBraced(outline, host);
  const isDotted = syntax === "toml" || syntax === "flat";
  if (isDotted && !braced) return [inSection(outline, file, path, piece, host)];

  const rest = path.slice(host?.path.length ?? 0);
  const last = childrenOf(outline, host?.path ?? []).at(-1);
  const unit = entries.map((each) => indentOf(text, each)).find(Boolean) ?? "  ";
  const lines = isDotted
    ? [...piece.lead, dotted(outline, file, rest) + piece.value + piece.trail]
    : nested(outline, rest, piece, braced || last?.style === "flow", unit);
  const own = last && indentOf(text, last);
  const indent = own ?? ((host && indentOf(text, host)) ?? "") + unit;
  const block = lines.map((line) => `\n${line && indent + line}`).join("");
  const anchor = (last ?? host) as Entry;
  if (!braced && last?.style !== "flow") {
    const isSpaced = !host && /\n\n\S/.test(text);
    return [insertion(lineEnd(text, anchor.end), (isSpaced ? "\n" : "") + block)];
  }
  const tail = last && own !== undefined ? tailOf(text, last) : undefined;
  if (tail) {
    const end = lineEnd(text, anchor.end);
    return [{ start: anchor.end, end, text: `,${tail.trail}${block}` }];
  }
  const hasComments = piece.lead.length > 0 || piece.trail !== "";
  const inline = hasComments
    ? `${block}\n${indent}`
    : ` ${lines.map((line) => line.trim()).join(" ")}`;
  return [last ? insertion(last.end, `,${inline}`) : insertion(anchor.end - 1, `${inline} `)];
}
