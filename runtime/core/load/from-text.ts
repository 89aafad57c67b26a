import type { Shape } from "../shape.js";

/** Whether text opens a JSON list or table, and not an address such as `[::1]:80`. */
export function looksLikeJson(text: string): boolean {
  return /^\s*(\{|\[(?![\da-f]*:[\da-f:.]*\]))/i.test(text);
}

/** JSON, with an integer that a number would round kept as text for the converter to judge. */
function parseJson(text: string): unknown {
  const quoteIfUnsafe = (token: string): string =>
    /^-?\d+$/.test(token) && !Number.isSafeInteger(+token) ? `"${token}"` : token;
  try {
    // Strings are matched too, so that digits inside them are left alone.
    return JSON.parse(text.replace(/"(?:[^"\\]|\\.)*"?|-?\d[\d.eE+-]*/g, quoteIfUnsafe));
  } catch {
    return undefined;
  }
}

/**
 * The list or table that text spells: JSON, `a,b` or `k=v,k2=v2`.
 * With it comes whether its parts are still untyped text.
 */
export function containerFromText(text: string, shape: Shape): [value: unknown, untyped: boolean] {
  if (looksLikeJson(text)) return [parseJson(text), false];
  // Where the key also takes text, only JSON is clear enough.
  if (shape.types.includes("string")) return [undefined, false];
  const parts = text.trim() ? text.split(shape.separator ?? ",").map((part) => part.trim()) : [];
  if (shape.item) return [parts, true];
  const pairs = parts.map((part) => /^([^=]*[^=\s])\s*=\s*(.*)/s.exec(part)?.slice(1));
  const isMap = shape.entry && pairs.every(Boolean);
  return [isMap ? Object.fromEntries(pairs as string[][]) : undefined, true];
}
