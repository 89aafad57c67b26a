// The grammar of `${VAR}`, `${VAR:-default}`, `${VAR:?why}`, `${key:path}`, `${ref:path}`,
// `${secret:name}` and `${url:text}`.
import { formatPath, parsePath, type Path } from "../data/path.js";
import { isTemplate } from "../data/table.js";
import { MAX_DEPTH } from "../limits.js";

export type Placeholder =
  | { kind: "variable"; name: string; fallback?: Part[]; reason?: string }
  /** `${ref:…}` is the one that keeps its key's type. */
  | { kind: "key"; path: Path; keepsType?: boolean }
  | { kind: "url"; content: Part[] }
  | { kind: "secret"; name: string };

/** Literal text, or a placeholder. */
export type Part = string | Placeholder;

/** Where the brace that is open at `start` closes; -1 if never. */
function closingBrace(text: string, start: number): number {
  for (let at = start, open = 1; at < text.length; at++) {
    if (text[at] === "{") open++;
    if (text[at] === "}") open--;
    if (!open) return at;
  }
  return -1;
}

/** `body` is what stands between `${` and `}`. */
function parsePlaceholder(body: string, depth: number): Placeholder | undefined {
  const [, name, operator, rest = ""] = /^([A-Za-z_]\w*)(?:(:[-?]?)(.*))?$/s.exec(body) ?? [];
  if (name === undefined) return undefined;
  if (!operator) return { kind: "variable", name };
  if (operator === ":?") return { kind: "variable", name, reason: rest };
  if (operator === ":-") {
    const fallback = parseTemplate(rest, depth + 1);
    return fallback && { kind: "variable", name, fallback };
  }
  if (!rest) return undefined;
  if (name === "secret") return { kind: "secret", name: rest };
  if (name === "url") {
    const content = parseTemplate(rest, depth + 1);
    return content && { kind: "url", content };
  }
  const path = name === "key" || name === "ref" ? parsePath(rest) : undefined;
  return path && { kind: "key", path, keepsType: name === "ref" };
}

/** The parts of a file's text; undefined if a `${` starts no known form. */
export function parseTemplate(text: string, depth = 0): Part[] | undefined {
  if (depth > MAX_DEPTH) return undefined;
  const parts: Part[] = [];
  let literal = "";
  let at = 0;
  for (let start = text.indexOf("${"); start >= 0; start = text.indexOf("${", at)) {
    // `$${` is the escape for a literal `${`.
    if (start > at && text[start - 1] === "$") {
      literal += `${text.slice(at, start)}{`;
      at = start + 2;
      continue;
    }
    const end = closingBrace(text, start + 2);
    const placeholder = end < 0 ? undefined : parsePlaceholder(text.slice(start + 2, end), depth);
    if (!placeholder) return undefined;
    parts.push(literal + text.slice(at, start), placeholder);
    literal = "";
    at = end + 1;
  }
  return [...parts, literal + text.slice(at)].filter(Boolean);
}

/** What a placeholder holds: a variable's default, or the text to encode. */
export function partsIn(placeholder: Placeholder): Part[] | undefined {
  const { fallback, content } = placeholder as { fallback?: Part[]; content?: Part[] };
  return fallback ?? content;
}

/** Every placeholder, those inside others too. */
export function placeholdersIn(parts: readonly Part[]): Placeholder[] {
  return parts.flatMap((part) => {
    if (typeof part === "string") return [];
    return [part, ...placeholdersIn(partsIn(part) ?? [])];
  });
}

/** The placeholders of a template, or of a file's text. Any other value has none. */
export function placeholdersOf(value: unknown): Placeholder[] {
  const text = isTemplate(value) ? value.text : value;
  return typeof text === "string" ? placeholdersIn(parseTemplate(text) ?? []) : [];
}

/** The reverse of `parseTemplate`. */
export function printTemplate(parts: readonly Part[]): string {
  const print = (part: Part): string => {
    if (typeof part === "string") return part.replaceAll("${", () => "$${");
    if (part.kind === "key")
      return `\${${part.keepsType ? "ref" : "key"}:${formatPath(part.path)}}`;
    if (part.kind === "url") return `\${url:${printTemplate(part.content)}}`;
    if (part.kind === "secret") return `\${secret:${part.name}}`;
    if (part.fallback) return `\${${part.name}:-${printTemplate(part.fallback)}}`;
    return `\${${part.name}${part.reason === undefined ? "" : `:?${part.reason}`}}`;
  };
  return parts.map(print).join("");
}
