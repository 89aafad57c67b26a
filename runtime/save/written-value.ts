// Converts a value that is to be saved into the plain data that a file holds, and back.
//
import {
  childShape,
  configError,
  containerFromText,
  convert,
  formatPath,
  isContainer,
  isDate,
  isSecret,
  mapChildren,
  nest,
  own,
  parseTemplate,
  secretsByShape,
  shapeAt,
  takesItemChanges,
  template,
  throwErrors,
} from "../core/internal.js";
import type { Change, Issue, Path, Shape } from "../core/internal.js";
import { fromPlain, toPlain } from "../formats/read/plain.js";
import { literalSecrets } from "../layers/literal-secrets.js";

function mapText(value: unknown, change: (text: string) => unknown): unknown {
  if (isContainer(value)) return mapChildren(value, (child) => mapText(child, change));
  return typeof value === "string" ? change(value) : value;
}

export function escapePlaceholders(value: unknown): unknown {
  return mapText(value, (text) => text.replaceAll("${", () => "$${"));
}

/** `30s` and `10MB` are written as they were given, and not as the numbers that they mean. */
function keepUnits(converted: unknown, given: unknown, shape: Shape | undefined): unknown {
  if (isContainer(converted)) {
    const parts = typeof given === "string" && shape ? containerFromText(given, shape)[0] : given;
    return mapChildren(converted, (child, step) =>
      keepUnits(child, own(parts, step), childShape(shape, step)),
    );
  }
  const hasUnits = shape?.types.some((type) => type === "duration" || type === "bytes");
  const namesUnit = hasUnits && typeof converted === "number" && Number.isNaN(Number(given));
  const keepsText = typeof given === "string" && (isDate(converted) || namesUnit);
  return keepsText ? given : converted;
}

/**
 * The value in its key's type, as plain data for a file. `untyped` text is read as a variable's is.
 */
export function writtenValue(given: unknown, path: Path, root: Shape, untyped: boolean): unknown {
  const issues: Issue[] = [];
  const secrets = secretsByShape(root);
  const shape = shapeAt(root, path) as Shape;
  const conversion = {
    isSecret: (at: Path) => isSecret(secrets, at),
    report(issue: Issue, at: Path): void {
      const key = formatPath(at);
      // What a load would leave out with a warning must not be lost from a save.
      if (issue.code !== "unknown-key") issues.push({ ...issue, key });
      else issues.push({ ...issue, key, severity: "error", message: `${key} is not a key.` });
    },
  };
  const converted = convert(conversion, given, shape, path, untyped);
  throwErrors(issues);
  if (takesItemChanges(shape) && isContainer(converted) && !Array.isArray(converted)) {
    const key = formatPath(path);
    const details = { key, hint: "Put its items in [ and ]." };
    throw configError("invalid-type", `${key} must be a list, but is a table.`, details);
  }
  return toPlain(fromPlain(keepUnits(converted, given, shape)));
}

/** `value` as a load would read it from a file. */
export function asRead(value: unknown, interpolate: boolean): unknown {
  return mapText(value, (text) => {
    const parts = interpolate ? parseTemplate(text) : undefined;
    if (!parts) return text;
    return parts.every((part) => typeof part === "string") ? parts.join("") : template(text);
  });
}

/** The `@secret` keys to which `value`, once in a file, would give a literal. */
export function literalSecretsIn(
  changes: readonly Change[],
  root: Shape,
  interpolate: boolean,
): Path[] {
  return changes
    .flatMap(([path, value]) => literalSecrets(nest(path, asRead(value, interpolate)), root))
    .map(([at]) => at);
}
