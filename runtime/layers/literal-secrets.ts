// Finds the `@secret` values that are written in a file, which only local environments may use.
import {
  children,
  childShape,
  isContainer,
  isEmpty,
  isTable,
  isTemplate,
  parseTemplate,
  printTemplate,
  template,
} from "../core/internal.js";
import type { Change, Part, Path, Shape } from "../core/internal.js";
import { certainPasswordsIn } from "./certain-secrets.js";

/** `${A:-x}` becomes `${A}`, and `${A:-${B:-x}}` becomes `${A:-${B}}`. */
function withoutDefaults(parts: Part[]): Part[] {
  return parts.map((part) => {
    if (typeof part === "string") return part;
    if (part.kind === "url") return { ...part, content: withoutDefaults(part.content) };
    if (part.kind !== "variable" || !part.fallback?.length) return part;
    const isLiteral = part.fallback.every((each) => typeof each === "string");
    const variable: Part = { kind: "variable", name: part.name };
    return isLiteral ? variable : { ...variable, fallback: withoutDefaults(part.fallback) };
  });
}

/** The text of a template without its literal defaults; undefined if it has none. */
function withoutLiteralDefaults(text: string): string | undefined {
  const parts = parseTemplate(text) ?? [];
  const result = printTemplate(withoutDefaults(parts));
  return result === printTemplate(parts) ? undefined : result;
}

/** Stands for a placeholder's value in the result of `literalText`. */
export const PLACEHOLDER_MARK = "\0";

/** The text that parts spell out, with `PLACEHOLDER_MARK` for each value that comes from elsewhere. */
export function literalText(parts: readonly Part[]): string {
  const textOf = (part: Part): string => {
    if (typeof part === "string") return part;
    if (part.kind !== "url") return PLACEHOLDER_MARK;
    return literalText(part.content).replace(/[\s/?@]/g, "%");
  };
  return parts.map(textOf).join("");
}

/**
 * Text around placeholders is no secret, unless it spells a password: `db://me:hunter2@${HOST}`.
 */
function spellsPassword(text: string): boolean {
  const parts = parseTemplate(text) ?? [];
  const literal = literalText(parts);
  // `${url:hunter2}` is a literal in all but its spelling.
  if (parts.length && !literal.includes(PLACEHOLDER_MARK)) return true;
  return certainPasswordsIn(literal).some((password) => !password.includes(PLACEHOLDER_MARK));
}

function holdsLiteral(value: unknown): boolean {
  if (isContainer(value)) return children(value).some(([, child]) => holdsLiteral(child));
  return isTemplate(value) ? spellsPassword(value.text) : !isEmpty(value);
}

/** The changes that take the literal values of `@secret` keys out of a layer. */
export function literalSecrets(
  value: unknown,
  shape: Shape | undefined,
  path: Path = [],
): Change[] {
  if (shape?.secret && !(shape.fields && isTable(value)) && holdsLiteral(value)) {
    // Where only some items have the field, it is emptied and not removed, to mark those that need
    // it.
    return [shape.rules?.some((rule) => rule.ifPresent) ? [path, ""] : [path]];
  }
  const bare = shape?.secret && isTemplate(value) ? withoutLiteralDefaults(value.text) : undefined;
  if (bare !== undefined) return [[path, template(bare)]];
  return children(value).flatMap(([step, child]) =>
    literalSecrets(child, childShape(shape, step), [...path, step]),
  );
}
