// Finds text that is read as a number, and so loses its spelling: the phone number `+4912345`, the
// password `1234e5`, the version `1.10`. People also write `1e6`, `0xFF` and `0.50` on purpose, so
// a number is reported only if its own form, or its key, says that it is text.

import { looksLikeSecretName, readScalar, upperSnakeCase } from "../../core/internal.js";
import type { Path, Shape } from "../../core/internal.js";
import type { Misread, ScalarNode } from "./node.js";

export const LEADING_ZERO = /^[-+]?0\d/;

/** Forms that hardly anybody gives a quantity. */
const TEXT_FORMS = [
  // A phone number. A round one, such as `+10000`, is a quantity.
  /^\+(?!\d*000$)\d{5}\d*$/,
  // A postcode or a PIN
  LEADING_ZERO,
  // A hash or a password with one `e` among its digits. `86400e3` is a quantity.
  /^\d{3}\d+(?:(?<!0)e\d+|e(?![369]$)\d+)$/i,
  /^\d+e(?:0\d+|[3-9]\d|\d{3}\d*)$/i,
  // An address or a hash, longer than 64 bits
  /^0x[\da-f]{17}/i,
];

/** The most digits that it takes to write a `number` exactly. */
const MAX_DIGITS = 17;

/** The end of a name, in upper snake case, whose value is a label and no quantity. */
const LABEL_NAME =
  /(?:^|_)(?:VER(?:SION)?|RELEASE|REVISION|TAG|COMMIT|SHA|HASH|ID|CODE|PREFIX|ZIP|POSTCODE|(?:TELE)?PHONE|TEL|MOBILE|FAX|NUMBER|PYTHON|NODE|GO|PHP|RUBY)S?$/;
/** `0x1F`, `0o17`, `0b11` and `1_000`, which an id or a code may well be written as. */
const CHOSEN_NOTATION = /^0[xob]|_/i;

/** The names of mathematical constants, which people paste with all the digits they find. */
const CONSTANT_NAME = /(?:^|_)(?:PI|TAU|PHI|E)$/;

function losesDigits(spelling: string, value: number | bigint): boolean {
  const digits = /^[-+]?(\d*\.\d+)/.exec(spelling)?.[1]?.replace(".", "") ?? "";
  const significant = digits.slice(digits.search(/[1-9]|$/));
  return typeof value === "number" && /[1-9]/.test(significant.slice(MAX_DIGITS));
}

/** `dbPassword` names a secret. `tokenBudget` and `tokens` name quantities. */
export function namesSecret(words: string): boolean {
  const last = words.slice(words.lastIndexOf("_") + 1);
  if (last === "KEY") return looksLikeSecretName(words);
  return last === "PIN" || (last !== "TOKENS" && looksLikeSecretName(last));
}

/** The number that a value is loaded as. Without a shape, it stays what its format made of it. */
function numberOf({ value, untyped }: ScalarNode, shape: Shape | undefined): unknown {
  if (!shape || shape.types[0] === "unknown") return value;
  // Only a tag gives a key one of the other numeric types, and a tag leaves no doubt.
  const takesNumber = shape.types.includes("number") || shape.types.includes("bigint");
  return takesNumber ? readScalar(value, shape.types, untyped) : undefined;
}

/** Whether the build reports this number as `ambiguous-value`, which then needs no other warning. */
export function isAmbiguousNumber({ value, raw }: ScalarNode, shape: Shape): boolean {
  if (raw === undefined || (typeof value !== "number" && typeof value !== "bigint")) return false;
  return LEADING_ZERO.test(raw) || (shape.types.includes("string") && raw !== String(value));
}

export function lostSpelling(
  node: ScalarNode,
  path: Path,
  shape: Shape | undefined,
): Misread | undefined {
  const value = numberOf(node, shape);
  if (typeof value !== "number" && typeof value !== "bigint") return undefined;
  const spelling = node.raw ?? String(node.value).trim();
  // A number that overflows has a warning from its reader.
  if (spelling === String(value) || !Number.isFinite(Number(value))) return undefined;

  const words = upperSnakeCase(path.findLast((step) => typeof step === "string") ?? "");
  const isLabel = LABEL_NAME.test(words) && !CHOSEN_NOTATION.test(spelling);
  const hasTextForm = TEXT_FORMS.some((form) => form.test(spelling));
  const isText = hasTextForm || isLabel || !!shape?.secret || namesSecret(words);
  if (!isText && (CONSTANT_NAME.test(words) || !losesDigits(spelling, value))) return undefined;
  const asText = shape ? "tag the key @type string" : "put it in quotes";
  return {
    code: "lost-spelling",
    problem: "is read as a number, which loses its spelling.",
    hint: `If it is text, ${asText}. If it is a number, write it in plain digits${shape ? " or tag the key @type number" : ""}.`,
  };
}
