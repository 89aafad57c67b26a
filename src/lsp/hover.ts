// Hover text: a tag's summary, or a key's entry as `confold docs` prints it.
//
import { MarkupKind, type Hover } from "vscode-languageserver";
import { keyBlocks } from "../../generator/emit/markdown/key-blocks.js";
import { longestBackticks, markdownCode } from "../../generator/emit/markdown/syntax.js";
import { keyAt } from "../../generator/keys/key.js";
import { isTagName, TAGS } from "../../generator/tags/table.js";
import { formatPath } from "../../runtime/core/internal.js";
import type { Span } from "../../runtime/formats/read/file-text.js";
import { matchAt, namedKey, rangeOf, tokenAt, type Cursor } from "./cursor.js";

const ENTITY = /&#(\d+);/g;

/** The content of a `<code>` element as a Markdown code span. */
function codeSpan(html: string, isInTable: boolean): string {
  const text = html.replace(ENTITY, (_, code: string) => String.fromCharCode(Number(code)));
  const ticks = "`".repeat(longestBackticks(text) + 1);
  const pad = text.includes("`") ? " " : "";
  return ticks + pad + (isInTable ? text.replaceAll("|", "\\|") : text) + pad + ticks;
}

/**
 * The same Markdown without HTML, which VS Code drops, and Neovim and Helix show as it is written.
 */
function forEditors(markdown: string): string {
  return markdown.replace(/.+/g, (line) =>
    line.replace(/`[^`]*`|<code>(.*?)<\/code>|&#(\d+);/g, (whole, html?: string, code?: string) => {
      if (html !== undefined) return codeSpan(html, line.startsWith("|"));
      return code === undefined ? whole : `\\${String.fromCharCode(Number(code))}`;
    }),
  );
}

export function hover(cursor: Cursor): Hover | undefined {
  const { document, model, folder } = cursor;
  const token = tokenAt(cursor);
  if (!token) return undefined;
  const show = (span: Span, blocks: string[]): Hover => ({
    range: rangeOf(document, span),
    contents: { kind: MarkupKind.Markdown, value: forEditors(blocks.join("\n\n")) },
  });
  if (token.kind === "comment") {
    const tag = matchAt(cursor, token, /(?<!\w)@(\w+)/g);
    if (!tag || !isTagName(tag.text)) return undefined;
    const { summary, example } = TAGS[tag.text];
    return show(tag, [summary, markdownCode(example)]);
  }
  const { path, span } = namedKey(cursor, token);
  const key = path.length ? keyAt(model.root, path) : undefined;
  if (!key) return undefined;
  const blocks = keyBlocks(model, key, folder.isPartial ? undefined : path);
  return show(span, [`**${markdownCode(formatPath(path))}**`, ...blocks]);
}
