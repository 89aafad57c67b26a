import { formatPath, looksLikeSecretName, warning } from "../../runtime/core/internal.js";
import type { Issue } from "../../runtime/core/internal.js";
import type { ScalarNode } from "../../runtime/formats/read/node.js";
import { placeOfNode } from "../../runtime/layers/document.js";
import type { Key } from "../keys/key.js";

/** The value itself goes unquoted, since it may be a secret. */
function doubtAbout(
  { value, raw }: ScalarNode,
  types: readonly string[],
): [message: string, hint: string] | undefined {
  if (raw === undefined) return undefined;
  const isNumber = typeof value === "number" || typeof value === "bigint";
  if (isNumber && /^[-+]?0\d/.test(raw)) {
    return [
      "starts with 0, and is read as a decimal number.",
      "Quote it to keep the text, or write 0o755 for octal.",
    ];
  }
  if (isNumber && types.includes("string") && raw !== String(value)) {
    return [
      "is read as a number, which loses its spelling, though the key holds text elsewhere.",
      "Quote it, or tag the key @type string.",
    ];
  }
  if (typeof value === "string" && !types.includes("boolean") && /^(yes|no|on|off)$/i.test(raw)) {
    return [
      `is read as text: in YAML 1.2, yes, no, on and off are not booleans.`,
      "Write true or false, or quote it.",
    ];
  }
  return undefined;
}

/** Warns of unquoted values that may not mean what they say. */
export function warnOfSpellings(key: Key, issues: Issue[]): void {
  for (const { node, layer, path } of key.occurrences) {
    const doubt = node.kind === "scalar" ? doubtAbout(node, key.shape.types) : undefined;
    if (!doubt) continue;
    const at = formatPath(path);
    issues.push(
      warning("ambiguous-value", `${at} ${doubt[0]}`, {
        ...placeOfNode(layer.file, node),
        key: at,
        hint: doubt[1],
      }),
    );
  }
}

/** Nothing says whether `${WORKERS}` is a number, so `@min 1` would bound the length of its text. */
export function warnOfUntypedBound(
  { tags, shape, occurrences, scope }: Key,
  issues: Issue[],
): void {
  const bound = tags.find(({ name }) => /^(min|max|gt|lt)$/.test(name));
  if (
    !bound ||
    shape.types.join() !== "string" ||
    shape.secret ||
    looksLikeSecretName(String(scope.at(-1)))
  )
    return;
  if (
    !occurrences.every(
      ({ node }) => node.kind === "scalar" && /^\$\{[^{}]*\}$/.test(String(node.value)),
    )
  )
    return;
  const key = formatPath(bound.on.path);
  const message = `${key} is text, since only a placeholder gives it, so @${bound.name} bounds its length.`;
  const hint = "Add @type number if it is a number, or @type string if that is meant.";
  issues.push(
    warning("ambiguous-value", message, { file: bound.file, line: bound.line, key, hint }),
  );
}
