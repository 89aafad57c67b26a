// Works out what is being typed at the cursor, and spells each suggestion in the file's syntax.
//
import { CompletionItemKind as Kind, type CompletionItem } from "vscode-languageserver";
import { keyAt } from "../../generator/keys/key.js";
import { keyPath, sectionDepth } from "../../generator/model/find-key.js";
import { matches, type Path } from "../../runtime/core/internal.js";
import { BEFORE_FIRST_KEY_OF_LINE } from "../../runtime/formats/edit/insert.js";
import { lineBefore } from "../../runtime/formats/edit/text-edits.js";
import type { Outline, Token } from "../../runtime/formats/outline/outline.js";
import type { Span } from "../../runtime/formats/read/file-text.js";
import { outlineOf } from "../../runtime/formats/table.js";
import { DEFAULT_SECTION, IMPORTS, UNSET } from "../../runtime/layers/document.js";
import { rangeOf, type Cursor } from "./cursor.js";
import * as suggest from "./suggestions.js";

/**
 * A private-use character, inserted at the cursor so that there is a token even where nothing is
 * typed yet.
 */
const CARET = "\uE000";

class Completion {
  private readonly cursor: Cursor;
  private readonly outline: Outline;
  private readonly token: Token;
  /** The token's text before and after the cursor. */
  private readonly before: string;
  private readonly after: string;
  /** The quote that the token starts with, if any. */
  private readonly quote: string | undefined;

  constructor(cursor: Cursor, outline: Outline, token: Token) {
    this.cursor = cursor;
    this.outline = outline;
    this.token = token;
    this.before = outline.text.slice(token.start, cursor.offset);
    this.after = outline.text.slice(cursor.offset + CARET.length, token.end);
    this.quote = /^["']/.exec(this.before)?.[0];
  }

  items(): CompletionItem[] {
    const { kind, path } = this.token;
    if (kind === "comment") return this.inComment();
    if (kind === "key") return this.keys(path.slice(0, -1));
    const { root } = this.cursor.model;
    const reference = /\$\{(?:key|ref):([^}]*)$/.exec(this.before)?.[1];
    if (reference !== undefined) return this.inWord(suggest.keyPaths(root), reference);
    const own = keyPath(this.cursor.model, path);
    if (own[0] === IMPORTS) return this.values(suggest.imports(this.cursor));
    if (own[0] === UNSET) return this.values(suggest.keyPaths(root));
    const key = keyAt(root, own);
    // After a dash or below a key, a word may be the value or its first key.
    const { syntax, text } = this.outline;
    const mayBeKey =
      syntax.nesting === "indentation" &&
      BEFORE_FIRST_KEY_OF_LINE.test(lineBefore(text, this.token.start));
    if (key?.fields && mayBeKey) return this.keys(path);
    return key ? this.values(suggest.choices(this.cursor, key)) : [];
  }

  private inComment(): CompletionItem[] {
    const tag = /(?<!\w)@\w*$/.exec(this.before)?.[0];
    if (tag) return this.inWord(suggest.tags(), tag);
    // The last tag before the cursor, and the word of its argument that is being typed.
    const [, name = "", typed = ""] = /@(\w+)\s(?:[^@\n]*[\s|])?([\w-]*)$/.exec(this.before) ?? [];
    return this.inWord(suggest.tagArguments(name), typed);
  }

  /** The keys and keywords that the table at `parent` may still take. */
  private keys(parent: Path): CompletionItem[] {
    const { syntax, tokens, entries } = this.outline;
    const { model, folder, file, document, offset } = this.cursor;
    const entry = entries.find(({ names }) => names.includes(this.token));
    const isHeader = entry?.isHeader === true;
    const depth = sectionDepth(model, parent);
    const table = parent.length < depth ? undefined : keyAt(model.root, keyPath(model, parent));
    const line = document.positionAt(offset).line + 1;
    const fields = [...(table?.fields ?? [])].filter(
      ([, key]) =>
        (!isHeader || (key.fields ?? key.entry ?? key.item?.fields)) &&
        // A key that is set on this line alone is the half-typed word itself.
        (key.copyOf.length > 0 ||
          key.places.some(
            (place) => place.layer.file !== folder.nameOf(file) || place.line !== line,
          )),
    );
    const words = [
      ...(!isHeader && !parent.length ? [IMPORTS] : []),
      ...(!isHeader && parent.length === depth ? [UNSET] : []),
      ...(parent.length < depth
        ? [DEFAULT_SECTION, ...model.environments.map(({ name }) => name)]
        : []),
    ];
    const siblings = tokens.filter(
      ({ kind, path }) => kind === "key" && matches(path, [...parent, null]),
    );
    const taken = new Set(siblings.map(({ path }) => path.at(-1)));
    const holdsKeys = (name: string): boolean => !!table?.fields?.get(name)?.fields;
    // With dotted keys, a table is named again for each key below it.
    const isDotted = syntax.keySeparator !== undefined;
    const isFree = ({ label }: suggest.Suggestion): boolean =>
      !taken.has(label) || (isDotted && (isHeader || holdsKeys(label)));

    // The entry goes on after the name if its `:`, `=` or a further name is typed already.
    const isFollowed = isHeader || (entry !== undefined && entry.end > this.token.end);
    const ending = (name: string): string => {
      if (isFollowed || (isDotted && holdsKeys(name))) return "";
      const opensBlock = syntax.nesting === "indentation" && holdsKeys(name);
      return opensBlock ? syntax.assignment.trimEnd() : syntax.assignment;
    };
    return [
      ...fields.map(([name, key]) => suggest.field(name, key)),
      ...[...new Set(words)].map((label) => ({ label, kind: Kind.Keyword })),
    ]
      .filter(isFree)
      .map((each) =>
        this.inToken(each, syntax.spellKey(each.label, this.quote) + ending(each.label)),
      );
  }

  private values(suggestions: suggest.Suggestion[]): CompletionItem[] {
    const { spellText } = this.outline.syntax;
    return suggestions.map((each) =>
      this.inToken(each, each.isLiteral ? each.label : spellText(each.label, this.quote)),
    );
  }

  /**
   * An item that replaces the whole token with its quotes. If the quote is still open, the token
   * runs to the line's end, so only the word is replaced.
   */
  private inToken(suggestion: suggest.Suggestion, newText: string): CompletionItem {
    const { quote = "" } = this;
    const rest =
      !quote || this.after.endsWith(quote) ? this.after : (/^[\w.-]*/.exec(this.after)?.[0] ?? "");
    const span = { start: this.token.start, end: this.cursor.offset + rest.length };
    return {
      ...this.item(suggestion, span, newText),
      filterText: quote + suggestion.label + quote,
    };
  }

  /** Items that replace one word within a token, such as a tag's name in a comment. */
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
  const token = outline?.tokenAt(offset);
  return outline && token ? new Completion(cursor, outline, token).items() : [];
}
