import { isList, isTable } from "../../core/internal.js";

/** How a format spells the parts of a value that stands on one line. */
export interface Spelling {
  key: (name: string) => string;
  text: (text: string) => string;
  /** Between a key and its value. */
  separator: string;
  infinity: string;
  nan: string;
}

/** JSON's escapes suit all three formats. YAML and TOML also forbid some characters that it leaves. */
export function doubleQuoted(text: string): string {
  return JSON.stringify(text).replace(
    /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g,
    (each) => `\\u${each.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

export function fitsSingleQuotes(text: string): boolean {
  return !/['\p{C}\u2028\u2029]/u.test(text);
}

export function member(name: string, value: unknown, spelling: Spelling): string {
  return spelling.key(name) + spelling.separator + inline(value, spelling);
}

export function inline(value: unknown, spelling: Spelling): string {
  if (isList(value)) return `[${value.map((item) => inline(item, spelling)).join(", ")}]`;
  if (isTable(value)) {
    const members = Object.entries(value).map(([name, child]) => member(name, child, spelling));
    return members.length ? `{ ${members.join(", ")} }` : "{}";
  }
  if (typeof value === "string") return spelling.text(value);
  if (typeof value !== "number") return String(value);
  if (Number.isNaN(value)) return spelling.nan;
  if (!Number.isFinite(value)) return (value < 0 ? "-" : "") + spelling.infinity;
  if (Object.is(value, -0)) return "-0.0";
  // Written out in digits, it would read back as a bigint.
  return Math.abs(value) > Number.MAX_SAFE_INTEGER ? value.toExponential() : String(value);
}
