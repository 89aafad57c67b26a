// Quoted text as most formats write it: JSON's escapes in double quotes, and none in single quotes.

/**
 * An open quote ends with its line, so that one missing quote does not swallow the file. The group
 * repeats for each escape and not for each character, which would fill the stack on a long text.
 */
export const DOUBLE_QUOTED = /"[^"\\\r\n]*(?:\\(?:\r\n|[^])[^"\\\r\n]*)*"?/y;

/** `\x41`, `\u0041`, `\U00000041`, or a backslash before any other character. */
const ESCAPE = /\\(x[\da-fA-F]{2}|(?:u|U000[\da-fA-F]|U0010)[\da-fA-F]{4}|.)/g;
const CONTROL_ESCAPES: Record<string, string> = { b: "\b", f: "\f", n: "\n", r: "\r", t: "\t" };

/**
 * JSON leaves these characters as they are, but other formats forbid them or end a line at them.
 */
const UNSAFE_IN_QUOTES = /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g;
const UNFIT_FOR_SINGLE_QUOTES = /['\p{C}\u2028\u2029]/u;

/** A sticky pattern that tries each of `patterns` in turn. */
export function anyOf(...patterns: RegExp[]): RegExp {
  return new RegExp(patterns.map(({ source }) => source).join("|"), "y");
}

/** The text of a token without its quotes. A closing quote may be missing. */
export function unquote(written: string): string {
  if (written.startsWith("'")) return written.replace(/^'|'$/g, "").replaceAll("''", "'");
  return written.startsWith('"') ? readEscapes(written.replace(/^"|"$/g, "")) : written;
}

export function readEscapes(text: string): string {
  return text.replace(ESCAPE, (_, code: string) => {
    if (code.length === 1) return CONTROL_ESCAPES[code] ?? code;
    return String.fromCodePoint(parseInt(code.slice(1), 16));
  });
}

export function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

export function isQuoted(written: string): boolean {
  return written.startsWith('"') || written.startsWith("'");
}

/** `text` in double quotes, or in single ones if the token that it replaces had those. */
export function quote(text: string, replaced = ""): string {
  if (replaced.startsWith("'") && !UNFIT_FOR_SINGLE_QUOTES.test(text)) return `'${text}'`;
  return JSON.stringify(text).replace(UNSAFE_IN_QUOTES, unicodeEscape);
}

/** Leaves `text` bare if it matches `bare`, unless the token that it replaces had quotes. */
export function quoteUnless(bare: RegExp, text: string, replaced = ""): string {
  return bare.test(text) && !isQuoted(replaced) ? text : quote(text, replaced);
}
