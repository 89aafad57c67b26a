import { CompletionItemKind as Kind, type CompletionItem } from "vscode-languageserver";
import { stringify } from "yaml";
import { keyAt } from "../../generator/keys/key.js";
import { keyPath, sectionDepth } from "../../generator/model/find-key.js";
import type { Path } from "../../runtime/core/internal.js";
import { outlineOf, spellName } from "../../runtime/formats/outline/outline.js";
import type { Outline, Span, Token } from "../../runtime/formats/outline/scanner.js";
import { DEFAULT_SECTION, IMPORTS, UNSET } from "../../runtime/layers/document.js";
import { rangeOf, type Cursor } from "./cursor.js";
import * as suggest from "./suggestions.js";

/** Put in at the cursor, so that there is a token to find even where nothing is typed yet. */
const CARET = "\uE000";

class Completion {
  private readonly cursor: Cursor;
  private readonly outline: Outline;
  private readonly token: Token;
  /** The token's text before and after the cursor. */
  private readonly before: string;
  private readonly after: string;

  constructor(cursor: Cursor, outline: Outline, token: Token) {
    this.cursor = cursor;
    this.outline = outline;
    this.token = token;
    this.before = outline.text.slice(token.start, cursor.offset);
    this.after = outline.text.slice(cursor.offset + CARET.length, token.end);
  }

  items(): CompletionItem[] {
    const { kind, path } = this.token;
    if (kind === "comment") return this.inComment();
    if (kind === "key") return this.keys(path.slice(0, -1));
    const { root } = this.cursor.model;
    const reference = /\$\{key:([^}]*)$/.exec(this.before)?.[1];
    if (reference !== undefined) return this.inWord(suggest.keyPaths(root), reference);
    const own = keyPath(this.cursor.model, path);
    if (own[0] === IMPORTS) return this.values(suggest.imports(this.cursor));
    if (own[0] === UNSET) return this.values(suggest.keyPaths(root));
    const key = keyAt(root, own);
    // After a dash or below a key, a word may be the value or its first key.
    const { syntax, text } = this.outline;
    const lineSoFar = text.slice(text.lastIndexOf("\n", this.token.start) + 1, this.token.start);
    if (key?.fields && syntax === "yaml" && /^[\s-]*$/.test(lineSoFar)) return this.keys(path);
    return key ? this.values(suggest.choices(this.cursor, key)) : [];
  }

  private inComment(): CompletionItem[] {
    const tag = /(?<!\w)@\w*$/.exec(this.before)?.[0];
    if (tag) return this.inWord(suggest.tags(), tag);
    const [, name = "", typed = ""] = /@(\w+)\s(?:[^@\n]*[\s|])?([\w-]*)$/.exec(this.before) ?? [];
    return this.inWord(suggest.tagArguments(name), typed);
  }

  private keys(parent: Path): CompletionItem[] {
    const { syntax, text, tokens, entries } = this.outline;
    const { model, folder, file, document, offset } = this.cursor;
    const entry = entries.find(({ names }) => names.includes(this.token));
    const isHeader = entry?.style === "header";
    const depth = sectionDepth(model, parent);
    const table = parent.length < depth ? undefined : keyAt(model.root, keyPath(model, parent));
    const line = document.positionAt(offset).line + 1;
    const fields = [...(table?.fields ?? [])].filter(
      ([, key]) =>
        (!isHeader || (key.fields ?? key.entry ?? key.item?.fields)) &&
        // The word being typed is in the model too.
        key.places.some((place) => place.layer.file !== folder.nameOf(file) || place.line !== line),
    );
    const words = [
      ...(!isHeader && !parent.length ? [IMPORTS] : []),
      ...(!isHeader && parent.length === depth ? [UNSET] : []),
      ...(parent.length < depth
        ? [DEFAULT_SECTION, ...model.environments.map(({ name }) => name)]
        : []),
    ];
    // TOML may name a table many times, to reach the keys below it.
    const isSibling = ({ kind, path }: Token): boolean =>
      kind === "key" &&
      path.length === parent.length + 1 &&
      parent.every((step, at) => step === path[at]);
    const taken = new Set(tokens.filter(isSibling).map(({ path }) => path.at(-1)));
    const holdsKeys = (name: string): boolean => !!table?.fields?.get(name)?.fields;
    const isFree = ({ label }: suggest.Suggestion): boolean =>
      !taken.has(label) || (syntax === "toml" && (isHeader || holdsKeys(label)));

    const isFollowed =
      isHeader || /^[ \t]*[:=.]/.test(text.slice(this.token.end, this.token.end + 80));
    const ending = (name: string): string => {
      if (isFollowed) return "";
      if (syntax === "toml") return holdsKeys(name) ? "" : " = ";
      if (syntax === "flat") return "";
      return syntax === "yaml" && holdsKeys(name) ? ":" : ": ";
    };
    return [
      ...fields.map(([name, key]) => suggest.field(name, key)),
      ...[...new Set(words)].map((label) => ({ label, kind: Kind.Keyword })),
    ]
      .filter(isFree)
      .map((each) => {
        const quote = /^["']/.exec(this.before)?.[0];
        return this.inToken(each, spellName(syntax, each.label, quote) + ending(each.label));
      });
  }

  private values(suggestions: suggest.Suggestion[]): CompletionItem[] {
    const { syntax } = this.outline;
    const isBare = (text: string): boolean =>
      syntax === "flat" ||
      (syntax === "yaml" &&
        !/^["']/.test(this.before) &&
        /^[\w./-]+$/.test(text) &&
        stringify(text).trim() === text);
    return suggestions.map((each) =>
      this.inToken(
        each,
        each.isLiteral || isBare(each.label) ? each.label : JSON.stringify(each.label),
      ),
    );
  }

  /** Replaces the whole token with its quotes. An open quote runs to the line's end, which stays. */
  private inToken(suggestion: suggest.Suggestion, newText: string): CompletionItem {
    const quote = /^["']/.exec(this.before)?.[0] ?? "";
    const rest =
      !quote || this.after.endsWith(quote) ? this.after : (/^[\w.-]*/.exec(this.after)?.[0] ?? "");
    const span = { start: this.token.start, end: this.cursor.offset + rest.length };
    return {
      ...this.item(suggestion, span, newText),
      filterText: quote + suggestion.label + quote,
    };
  }

  private inWord(suggestions: suggest.Suggestion[], typed: string): CompletionItem[] {
    const { offset } = this.cursor;
    const rest = /^[\w.-]*/.exec(this.after)?.[0] ?? "";
    const span = { start: offset - typed.length, end: offset + rest.length };
    return suggestions.map((each) => this.item(each, span, each.label));
  }

  private item(
    { label, kind, detail, documentation }: suggest.Suggestion,
    span: Span,
    newText: string,
  ): CompletionItem {
    return {
      label,
      kind,
      ...(detail && { detail }),
      ...(documentation && { documentation }),
      textEdit: { range: rangeOf(this.cursor.document, span), newText },
    };
  }
}

export function completion(cursor: Cursor): CompletionItem[] {
  const { file, document, offset } = cursor;
  const text = document.getText();
  const outline = outlineOf(file, text.slice(0, offset) + CARET + text.slice(offset));
  const token = outline?.tokens.find(({ start, end }) => start <= offset && offset < end);
  return outline && token ? new Completion(cursor, outline, token).items() : [];
}
