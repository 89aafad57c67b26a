// Finds the `@secret` values that are written in a file, which only local environments may use.
import {
  children,
  childShape,
  isContainer,
  isEmpty,
  isTable,
  isTemplate,
  parseTemplate,
  passwordsIn,
  printTemplate,
  template,
} from "../core/internal.js";
import type { Change, Part, Path, Shape } from "../core/internal.js";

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

/**
 * Text around placeholders is no secret, unless it spells a password: `db://me:hunter2@${HOST}`.
 */
function spellsPassword(text: string): boolean {
  const skeleton = (parts: Part[]): string =>
    parts
      .map((part) => {
        if (typeof part === "string") return part;
        return part.kind === "url" ? skeleton(part.content).replace(/[\s/?@]/g, "%") : "\0";
      })
      .join("");
  const parts = parseTemplate(text) ?? [];
  // `${url:hunter2}` is a literal in all but its spelling.
  if (parts.length && !skeleton(parts).includes("\0")) return true;
  return passwordsIn(skeleton(parts)).some((password) => !password.includes("\0"));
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
