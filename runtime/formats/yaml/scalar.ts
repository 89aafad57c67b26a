import type { Scalar } from "yaml";
import type { FileText } from "../read/file-text.js";
import type { ScalarNode } from "../read/node.js";
import { refuseLookalikes } from "../read/paste-errors.js";
import { isImpossibleDate, readInteger, warnOfOverflow } from "../read/scalars.js";
import { UNKNOWN_TAG } from "./errors.js";

export const CORE_TAG = "tag:yaml.org,2002:";
const INTEGER = /^(?:[-+]?\d+|0o[0-7]+|0x[\da-fA-F]+)$/;

export function toScalar(file: FileText, scalar: Scalar.Parsed, start: number): ScalarNode {
  const { source, tag, type, range } = scalar;
  const isInteger = INTEGER.test(source);
  let value = scalar.value as ScalarNode["value"];
  if (tag === `${CORE_TAG}float` && isInteger) value = Number(source);
  else if (typeof value === "number" && isInteger) value = readInteger(source);
  const isText = tag === "!" || tag === `${CORE_TAG}str`;
  // The library leaves as text whatever a tag fails to resolve.
  if (tag && !isText && typeof value === "string")
    throw file.error("syntax", range[0], UNKNOWN_TAG);
  if (isText || type !== "PLAIN") return { kind: "scalar", value, ...file.position(start) };

  if (typeof value === "string") refuseLookalikes(file, value, range[0]);
  if (isImpossibleDate(source)) {
    file.warn("ambiguous-value", range[0], {
      message: "The value looks like a date, but that date does not exist.",
      hint: "Correct it, or put it in quotes if it is text.",
    });
  }
  if (scalar.anchor && !source) {
    file.warn("ambiguous-value", start, {
      message: "The value starts with &, which makes it the name of an anchor, and reads as null.",
      hint: "Put it in quotes if it is text.",
    });
  }
  warnOfOverflow(file, range[0], value, source);
  return { kind: "scalar", value, raw: source, ...file.position(start) };
}
