// Warns where a value's inferred type may not be the one that its writer had in mind.

import { formatPath, looksLikeSecretName, warning } from "../../runtime/core/internal.js";
import type { Issue } from "../../runtime/core/internal.js";
import {
  isAmbiguousNumber,
  LEADING_ZERO,
  lostSpelling,
} from "../../runtime/formats/read/lost-spelling.js";
import { scalarOf, warningAt, type Key } from "../keys/key.js";

/** A value that is one placeholder and nothing else, such as `${WORKERS}`. */
const LONE_PLACEHOLDER = /^\$\{[^{}]*\}$/;

/**
 * Warns of values such as `0755`, `1.10`, `+4912345` and `no`. The messages never quote the value,
 * which may be a secret.
 */
export function warnOfAmbiguousValues({ occurrences, shape }: Key, issues: Issue[]): void {
  for (const occurrence of occurrences) {
    const { node, path } = occurrence;
    if (node.kind !== "scalar") continue;
    const { value, raw = "" } = node;
    const warn = (problem: string, hint: string): unknown =>
      issues.push(warningAt(occurrence, "ambiguous-value", problem, { hint }));
    const isAmbiguous = isAmbiguousNumber(node, shape);
    const looksBoolean = typeof value === "string" && /^(yes|no|on|off)$/i.test(raw);
    if (isAmbiguous && LEADING_ZERO.test(raw)) {
      const hint = "Quote it to keep the text, or write 0o755 for octal.";
      warn("starts with 0, and is read as a decimal number.", hint);
    } else if (isAmbiguous) {
      warn(
        "is read as a number, which loses its spelling, though the key holds text elsewhere.",
        "Quote it, or tag the key @type string.",
      );
    } else if (looksBoolean && !shape.types.includes("boolean")) {
      const hint = "Write true or false, or quote it.";
      warn("is read as text: in YAML 1.2, yes, no, on and off are not booleans.", hint);
    } else {
      const lost = lostSpelling(node, path, shape);
      if (lost) issues.push(warningAt(occurrence, lost.code, lost.problem, { hint: lost.hint }));
    }
  }
}

/**
 * Warns of a bound on a key that only placeholders set. Nothing says that `${WORKERS}` is a number,
 * so `@min 1` would bound the length of its text.
 */
export function warnOfUntypedBound(key: Key, issues: Issue[]): void {
  const bound = key.tags.find(({ name }) => ["min", "max", "gt", "lt"].includes(name));
  if (!bound || key.shape.types.join() !== "string") return;
  // On a secret, a bound is most likely meant for the length.
  if (key.shape.secret || looksLikeSecretName(String(key.scope.at(-1)))) return;
  if (!key.occurrences.map(scalarOf).every((value) => LONE_PLACEHOLDER.test(String(value)))) return;
  const details = { file: bound.file, line: bound.line, key: formatPath(bound.on.path) };
  const message = `${details.key} is text, since only a placeholder gives it, so @${bound.name} bounds its length.`;
  const hint = "Add @type number if it is a number, or @type string if that is meant.";
  issues.push(warning("ambiguous-value", message, { ...details, hint }));
}
