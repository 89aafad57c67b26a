import path from "node:path";
import { structuredPatch } from "diff";
import { keysBelow, tagsNamed } from "../../generator/keys/key.js";
import { keyPath } from "../../generator/model/find-key.js";
import type { Model } from "../../generator/model/model.js";
import { RedactedModel } from "../../generator/model/redacted.js";
import {
  hasSecretDefault,
  looksLikeSecretName,
  MASK,
  maskText,
  printable,
  secretTexts,
  startsWith,
} from "../../runtime/core/internal.js";
import { applyEdits } from "../../runtime/formats/edit/text-edits.js";
import { outlineOf } from "../../runtime/formats/outline/outline.js";
import { unquote, type Outline, type Token } from "../../runtime/formats/outline/scanner.js";
import { isPrivateFile } from "../../runtime/layers/document.js";
import type { FileChange } from "./changes.js";
import type { Renaming } from "./renaming.js";

const QUOTED = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|`[^`]*`/g;
const ASSIGNED = new RegExp(
  String.raw`([\w.-]+)(["'\]]*\s*(?:[:=]+|\?\?|\|\|)\s*)(${QUOTED.source}|[^\s,;{[]+)`,
  "g",
);

const LISTING_TAGS = ["enum", "not", "example"] as const;
const BEFORE_ARGUMENT = new RegExp(String.raw`(?<=@(?:${LISTING_TAGS.join("|")})\s{1,99})(?=\S)`);

/** Shows changes with every secret left out: what is one on either side is masked on both. */
export class MaskedDiff {
  private readonly renaming: Renaming;
  private readonly sides: [before: RedactedModel, after: RedactedModel];
  private readonly texts: Set<string>;
  private readonly names = new Set<unknown>();
  /** What the tags of a secret list: its possible values, or former ones. */
  private readonly listed = new Set<string>();

  constructor(renaming: Renaming, after: Model) {
    this.renaming = renaming;
    this.sides = [new RedactedModel(renaming.model), new RedactedModel(after)];
    this.texts = new Set(renaming.model.environments.flatMap(({ load }) => secretTexts(load)));
    for (const facts of this.sides)
      for (const key of keysBelow(facts.model.root)) {
        if (!facts.isSecret(key.scope)) continue;
        this.names.add(key.scope.at(-1));
        for (const { argument } of LISTING_TAGS.flatMap((name) => tagsNamed(key, name)))
          this.listed.add(argument);
      }
    if (this.names.has(renaming.oldName)) this.names.add(renaming.newName);
  }

  /** A unified diff. It has no lines of context, so that it shows no more than it must. */
  of({ file, text, now }: FileChange, name: string): string {
    const [old = [], fresh = []] = [text, now].map((each, side) =>
      this.masked(file, each, side).split("\n"),
    );
    const { hunks } = structuredPatch(name, name, text, now, "", "", { context: 0 });
    const lines = hunks.flatMap(({ oldStart, oldLines, newStart, newLines }) => [
      `@@ -${oldStart - +!oldLines},${oldLines} +${newStart - +!newLines},${newLines} @@`,
      ...old.slice(oldStart - 1, oldStart - 1 + oldLines).map((line) => `-${line}`),
      ...fresh.slice(newStart - 1, newStart - 1 + newLines).map((line) => `+${line}`),
    ]);
    const shown = (line: string): string => line.trimEnd().split("\t").map(printable).join("\t");
    return [`--- ${name}`, `+++ ${name}`, ...lines].map(shown).join("\n");
  }

  private masked(file: string, text: string, side: number): string {
    const outline = outlineOf(file, text);
    if (outline) return this.maskedConfig(outline, side, isPrivateFile(path.basename(file)));
    const isCode = /\.[cm]?[jt]sx?$/.test(file);
    // With no way to tell which key a value belongs to, each line shows only its first word.
    return text.replace(/.+/g, (line) =>
      isCode ? this.maskedLine(line, true) : line.replace(/([=:]\s*)\S.*/, "$1…"),
    );
  }

  private maskedConfig({ text, tokens }: Outline, side: number, isPrivate: boolean): string {
    const { model } = this.sides[side] as RedactedModel;
    const { from, to } = this.renaming;
    const isSecret = ({ path: written }: Token): boolean => {
      const own = keyPath(model, written);
      const isMoved = side === 1 && startsWith(own, to);
      const old = isMoved
        ? [...from.map((step, at) => step ?? own[at] ?? 0), ...own.slice(to.length)]
        : own;
      return this.sides[0].isSecret(old) || this.sides[1].isSecret(this.renaming.apply(old));
    };
    const edits = tokens.flatMap((token) => {
      const written = text.slice(token.start, token.end);
      if (token.kind === "key" || /^(""|'')$/.test(written)) return [];
      if (token.kind === "comment" && !isPrivate)
        return { ...token, text: this.maskedComment(written) };
      const isHidden =
        isPrivate ||
        isSecret(token) ||
        hasSecretDefault(written) ||
        this.texts.has(unquote(written));
      const shown = written.replace(/[^\n]+/g, (line) => (isHidden ? MASK : maskText(line)));
      return { ...token, text: shown };
    });
    return applyEdits(text, edits);
  }

  private maskedComment(comment: string): string {
    const [start = "", ...rests] = comment.split(BEFORE_ARGUMENT);
    const hide = (rest: string): string => {
      const lengths = [...this.listed].map((each) => (rest.startsWith(each) ? each.length : 0));
      const longest = Math.max(0, ...lengths);
      return longest ? MASK + rest.slice(longest) : rest;
    };
    return this.maskedLine(start + rests.map(hide).join(""), false);
  }

  /** Code and comments have no paths to go by, only names and the secrets' own text. */
  private maskedLine(line: string, isCode: boolean): string {
    return maskText(line)
      .replace(QUOTED, (quoted) => (this.texts.has(quoted.slice(1, -1)) ? MASK : quoted))
      .replace(ASSIGNED, (whole, name: string, sign: string, value: string) => {
        const isSecret = looksLikeSecretName(name) || this.names.has(name.split(".").at(-1));
        return isSecret && (!isCode || /^["'`\d]/.test(value)) ? name + sign + MASK : whole;
      });
  }
}
