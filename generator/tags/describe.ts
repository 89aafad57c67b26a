import { showScalar, type Rule, type Shape } from "../../runtime/core/internal.js";
import { TEXT_FORMATS } from "./catalog.js";

const BOUNDS: Record<string, string> = {
  min: "at least",
  max: "at most",
  gt: "more than",
  lt: "less than",
  length: "exactly",
};
const TEXTS: Record<string, string> = {
  contains: "contains",
  startsWith: "starts with",
  endsWith: "ends with",
};

function unitOf({ types }: Shape): string {
  if (types.includes("duration")) return " ms";
  if (types.includes("bytes")) return " bytes";
  if (types.some((type) => /^(number|int|bigint|date)$/.test(type))) return "";
  return types.includes("string") ? " characters" : " items";
}

function words({ name, argument }: Rule, shape: Shape): string {
  const [bound, text] = [BOUNDS[name], TEXTS[name]];
  if (bound) return `${bound} ${showScalar(argument)}${unitOf(shape)}`;
  if (text) return `${text} ${showScalar(argument)}`;
  if (TEXT_FORMATS.includes(name)) return `format ${name}`;
  if (name === "enum" || name === "not")
    return `${name === "not" ? "none" : "one"} of ${(argument as unknown[]).map(showScalar).join(", ")}`;
  if (name === "pattern") return `matches /${(argument as [string])[0]}/`;
  if (name === "rule") return `satisfies ${argument as string}`;
  return name === "requiredIf" ? `required when ${argument as string}` : "required";
}

/** A key's rules in plain words, those of its items too: `at least 1`, `required (in prod)`. */
export function describeRules(shape: Shape): string[] {
  const inner = shape.item ?? shape.entry;
  return [
    ...(shape.rules ?? []).map(
      (rule) =>
        words(rule, shape) + (rule.environments ? ` (in ${rule.environments.join(", ")})` : ""),
    ),
    ...(inner ? describeRules(inner).map((text) => `each: ${text}`) : []),
  ];
}
