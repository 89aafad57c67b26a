// All escaping and naming for generated code, so that users' text can only ever be text in it.

/** Line breaks of any kind, direction marks, and what else an editor would hide or mangle. */
const UNSAFE = /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069\ufeff]/gu;

/** Writes each unsafe character as a `\u` escape, which JavaScript and JSON both read. */
export function escapeUnsafe(text: string): string {
  return text.replace(UNSAFE, (each) => `\\u${each.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

export function stringLiteral(text: string): string {
  const quote = text.includes('"') ? "'" : '"';
  const escaped = text
    .replaceAll("\\", "\\\\")
    .replaceAll(quote, `\\${quote}`)
    .replaceAll("\n", "\\n")
    .replaceAll("\t", "\\t");
  return quote + escapeUnsafe(escaped) + quote;
}

/** Plain data as an expression. Its keys are never users' text. */
export function dataLiteral(value: unknown): string {
  if (typeof value === "string") return stringLiteral(value);
  if (typeof value === "bigint") return `${value}n`;
  if (Array.isArray(value)) return `[${value.map(dataLiteral).join(", ")}]`;
  if (value === null || typeof value !== "object") return String(value);
  return `{ ${Object.entries(value)
    .map(([key, each]) => `${key}: ${dataLiteral(each)}`)
    .join(", ")} }`;
}

export function propertyName(name: string): string {
  return /^[A-Za-z_$][\w$]*$/.test(name) ? name : stringLiteral(name);
}

/** Text for a JSDoc comment: it cannot end the comment, or start a tag or a compiler directive. */
export function commentText(text: string): string {
  return text
    .split("\n")
    .map((line) =>
      line
        .replace(UNSAFE, " ")
        .replaceAll("*/", "*\\/")
        .replace(/(?<![\w\\])@/g, "\\@")
        .replace(/^[/*]/, "\\$&"),
    )
    .join("\n");
}

/** Hands out interface names, each once. */
export class TypeNames {
  private readonly counts = new Map<string, number>([
    ["Config", 1],
    ["LoadedConfig", 1],
  ]);

  /** `server.tls` gives `ServerTlsConfig`. Every name has such an ending, so none hides a global. */
  take(words: readonly string[], ending: string): string {
    const letters = words
      .slice(-4)
      .flatMap(
        (word) =>
          word
            .normalize("NFKD")
            .replace(/\p{M}/gu, "")
            .match(/[A-Za-z\d]+/g) ?? ["Table"],
      )
      .map((word) => word.charAt(0).toUpperCase() + word.slice(1));
    const name = letters.join("").replace(/^\d/, "_$&") + ending;
    const count = (this.counts.get(name) ?? 0) + 1;
    this.counts.set(name, count);
    return count > 1 ? `${name}${count}` : name;
  }
}
