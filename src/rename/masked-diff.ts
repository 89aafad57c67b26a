import path from "node:path";
import { structuredPatch } from "diff";
import { keyPath } from "../../generator/model/find-key.js";
import type { RedactedModel } from "../../generator/model/redacted.js";
import { SourceMasker } from "../../generator/model/source-masker.js";
import { MASK, maskText, printable, startsWith } from "../../runtime/core/internal.js";
import { applyEdits } from "../../runtime/formats/edit/text-edits.js";
import type { Outline, Token } from "../../runtime/formats/outline/outline.js";
import { unquote } from "../../runtime/formats/outline/quotes.js";
import { outlineOf } from "../../runtime/formats/table.js";
import { isPrivateFile } from "../../runtime/layers/document.js";
import type { FileChange, Renaming } from "./renaming.js";

const STARTS_WITH_TAG = /^[#;/*]+\s+@\w/;

/** Masks each line apart, so that the diff's line numbers still hold. */
function maskLines(text: string): string {
  return text.replace(/[^\n]+/g, MASK);
}

type Side = "before" | "after";

/** One side's lines in a hunk's header. An empty range names the line before it, as in GNU diff. */
function hunkRange(start: number, count: number): string {
  return `${count ? start : start - 1},${count}`;
}

/**
 * The diff that `rename` prints. A value that is secret before or after is masked on both sides.
 */
export class MaskedDiff {
  private readonly renaming: Renaming;
  private readonly models: Record<Side, RedactedModel>;
  private readonly masker: SourceMasker;

  constructor(renaming: Renaming, after: RedactedModel) {
    this.renaming = renaming;
    this.models = { before: renaming.model, after };
    this.masker = new SourceMasker(
      [renaming.model, after],
      renaming.key.isSecret ? [renaming.newName] : [],
    );
  }

  /** A unified diff. It has no lines of context, so that it shows no more than it must. */
  of({ file, text, now }: FileChange, name: string): string {
    const old = this.masked(file, text, "before").split("\n");
    const fresh = this.masked(file, now, "after").split("\n");
    // The real texts are compared, since two secrets look the same once they are masked.
    const { hunks } = structuredPatch(name, name, text, now, "", "", { context: 0 });
    const lines = hunks.flatMap(({ oldStart, oldLines, newStart, newLines }) => [
      `@@ -${hunkRange(oldStart, oldLines)} +${hunkRange(newStart, newLines)} @@`,
      ...old.slice(oldStart - 1, oldStart - 1 + oldLines).map((line) => `-${line}`),
      ...fresh.slice(newStart - 1, newStart - 1 + newLines).map((line) => `+${line}`),
    ]);
    const shown = (line: string): string => line.trimEnd().split("\t").map(printable).join("\t");
    return [`--- ${name}`, `+++ ${name}`, ...lines].map(shown).join("\n");
  }

  private masked(file: string, text: string, side: Side): string {
    const outline = outlineOf(file, text);
    if (outline) return this.maskedConfig(outline, side, isPrivateFile(path.basename(file)));
    const isCode = /\.[cm]?[jt]sx?$/.test(file);
    // With no way to tell which key a value belongs to, each line shows only its first word.
    return text.replace(/.+/g, (line) =>
      isCode ? this.masker.maskCode(line) : line.replace(/([=:]\s*)\S.*/, "$1…"),
    );
  }

  private maskedConfig({ text, tokens }: Outline, side: Side, isPrivate: boolean): string {
    const model = this.models[side];
    const { from, to } = this.renaming;
    const isSecret = ({ path: written }: Token): boolean => {
      const own = keyPath(model, written);
      const isMoved = side === "after" && startsWith(own, to);
      const old = isMoved
        ? [...from.map((step, at) => step ?? own[at] ?? 0), ...own.slice(to.length)]
        : own;
      return (
        this.models.before.isSecret(old) || this.models.after.isSecret(this.renaming.apply(old))
      );
    };
    // Prose after a secret may be an old value, or the rest of one that was cut at a `#`.
    const followsSecret = (comment: Token, before: Token | undefined): boolean =>
      before?.kind === "value" &&
      isSecret(before) &&
      !text.slice(before.end, comment.start).includes("\n");
    const edits = tokens.flatMap((token, index) => {
      const { written } = token;
      if (token.kind === "key" || /^(""|'')$/.test(written)) return [];
      if (token.kind === "comment" && !isPrivate) {
        const isHidden = followsSecret(token, tokens[index - 1]) && !STARTS_WITH_TAG.test(written);
        return { ...token, text: isHidden ? maskLines(written) : this.masker.maskComment(written) };
      }
      const isHidden = isPrivate || isSecret(token) || this.masker.isSecretValue(unquote(written));
      return {
        ...token,
        text: isHidden ? maskLines(written) : written.replace(/[^\n]+/g, maskText),
      };
    });
    return applyEdits(text, edits);
  }
}
