import type { Rule } from "../../../runtime/core/internal.js";

export type Schema = Record<string, unknown>;

/** The JSON types that rules have keywords for. */
export type Kind = "number" | "string" | "array" | "object";

const LABEL = "[A-Za-z0-9]([A-Za-z0-9-]{0,61}[A-Za-z0-9])?";
const OCTET = "(25[0-5]|2[0-4][0-9]|1[0-9][0-9]|[1-9]?[0-9])";
const IPV4 = `${OCTET}(\\.${OCTET}){3}`;
const IPV6 = "[0-9A-Fa-f.]*:[0-9A-Fa-f.]*:[0-9A-Fa-f:.]*";

/**
 * Patterns, because validators disagree on what `format` means, or ignore it. None refuses a value
 * that the checker accepts. Those that need Unicode classes are left out, as many editors lack them.
 */
const FORMAT_PATTERNS: Partial<Record<string, string>> = {
  email: `^[^@\\s]+@${LABEL}(\\.${LABEL})*\\.(${LABEL}\\.?)?$`,
  url: "^[A-Za-z][A-Za-z0-9_+.-]*:\\S*$",
  "http-url": "^[Hh][Tt][Tt][Pp][Ss]?://[^/\\s]\\S*$",
  "https-url": "^[Hh][Tt][Tt][Pp][Ss]://[^/\\s]\\S*$",
  hostname: `^${LABEL}(\\.${LABEL})*\\.?$`,
  ip: `^(${IPV4}|${IPV6})$`,
  ipv4: `^${IPV4}$`,
  ipv6: `^${IPV6}$`,
  port: "^[0-9]{1,5}$",
  uuid: "^[0-9A-Fa-f]{8}(-[0-9A-Fa-f]{4}){3}-[0-9A-Fa-f]{12}$",
  alpha: "^[A-Za-z]+$",
  alphanumeric: "^[A-Za-z0-9]+$",
  numeric: "^[+-]?[0-9]+(\\.[0-9]+)?$",
  lowercase: "^[^A-Z]*$",
  uppercase: "^[^a-z]*$",
  "non-blank": "\\S",
  "has-digit": "[0-9]",
};

const NUMBER_BOUNDS: Partial<Record<string, string[]>> = {
  min: ["minimum"],
  max: ["maximum"],
  gt: ["exclusiveMinimum"],
  lt: ["exclusiveMaximum"],
  length: ["minimum", "maximum"],
};

const SIZES = { string: "Length", array: "Items", object: "Properties" };

/** Whether JSON can hold the value exactly. */
export function isJsonScalar(value: unknown): boolean {
  return value === null || /^(string|boolean)$/.test(typeof value) || Number.isFinite(value);
}

function sizeKeywords({ name, argument }: Rule, unit: string): Schema {
  if (name === "required") return { [`min${unit}`]: 1 };
  if (typeof argument !== "number") return {};
  const least = { min: argument, length: argument, gt: Math.floor(argument) + 1 }[name];
  const most = { max: argument, length: argument, lt: Math.ceil(argument) - 1 }[name];
  return {
    ...(least !== undefined && { [`min${unit}`]: Math.max(0, Math.ceil(least)) }),
    ...(most !== undefined && { [`max${unit}`]: Math.max(0, Math.floor(most)) }),
  };
}

function patternOf({ name, argument }: Rule): string | undefined {
  if (name === "pattern") {
    const [source, flags] = argument as [string, string];
    // A schema's patterns have no flags, and are read in Unicode mode.
    return flags === "u" ? source : undefined;
  }
  if (!/^(contains|startsWith|endsWith)$/.test(name)) return FORMAT_PATTERNS[name];
  const text = (argument as string).replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  return `${name === "startsWith" ? "^" : ""}${text}${name === "endsWith" ? "$" : ""}`;
}

function keywordsOf(rule: Rule, kind: Kind): Schema {
  const { name, argument } = rule;
  if (name === "enum" || name === "not") {
    const choices = [...new Set(argument as unknown[])];
    if (!choices.every(isJsonScalar) || kind === "array" || kind === "object") return {};
    return name === "enum" ? { enum: choices } : { not: { enum: choices } };
  }
  if (kind !== "number") {
    const pattern = kind === "string" ? patternOf(rule) : undefined;
    return pattern === undefined ? sizeKeywords(rule, SIZES[kind]) : { pattern };
  }
  if (name === "port") return { minimum: 0, maximum: 65535, multipleOf: 1 };
  const keywords = Number.isFinite(argument) ? (NUMBER_BOUNDS[name] ?? []) : [];
  return Object.fromEntries(keywords.map((keyword) => [keyword, argument]));
}

/** `schema` with the rules that JSON Schema can express. A keyword that is taken goes into `allOf`. */
export function withRules(schema: Schema, rules: readonly Rule[], kind: Kind): Schema {
  const result = { ...schema };
  const further: Schema[] = [];
  for (const keywords of rules.map((rule) => keywordsOf(rule, kind))) {
    if (Object.keys(keywords).some((keyword) => keyword in result)) further.push(keywords);
    else Object.assign(result, keywords);
  }
  return further.length ? { ...result, allOf: further } : result;
}
