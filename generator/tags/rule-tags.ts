// The tags that hold a value to a rule. A new one takes an entry here, and its check in
// runtime/core/features/rules.ts.

import { showScalar, type Shape } from "../../runtime/core/internal.js";
import {
  MEASURED,
  parseBound,
  parseCel,
  parseChoices,
  parsePattern,
  parseText,
  type Bound,
} from "./arguments.js";
import { boundKeyword, enumKeyword, escapePattern, patternKeyword } from "./json-schema.js";
import { ruleTag, type RuleHelperTag, type RuleTag } from "./spec.js";
import { TEXT_FORMATS } from "./text-formats.js";

/** A bound with its unit: `10 ms` or `3 characters`. */
function describeBound(bound: Bound, { types }: Shape): string {
  const shown = showScalar(bound);
  if (types.includes("duration")) return `${shown} ms`;
  if (types.includes("bytes")) return `${shown} bytes`;
  if (types.some((type) => MEASURED.includes(type))) return shown;
  return `${shown} ${types.includes("string") ? "characters" : "items"}`;
}

// The fields that several tags share, by what the rule is about and by its kind of argument.
const ON_WHOLE = { appliesTo: "whole", listsValues: false } as const;
const ON_ITEMS = { appliesTo: "items", listsValues: false } as const;
const BOUND = { ...ON_WHOLE, takes: "words", parse: parseBound } as const;
const CEL = { ...ON_WHOLE, takes: "line", parse: parseCel } as const;
const CHOICES = { ...ON_ITEMS, takes: "words", listsValues: true, parse: parseChoices } as const;
const TEXT = { ...ON_ITEMS, takes: "words", parse: parseText } as const;

export const RULE_TAGS = {
  required: ruleTag({
    ...ON_WHOLE,
    takes: "nothing",
    example: "@required",
    summary: "Present and not empty once loaded.",
    parse: () => ({ argument: undefined }),
    check: null,
    describe: () => "required",
    // "Not empty" is a size of at least 1. A number is never empty.
    schema: (_, type) => (type === "number" ? {} : boundKeyword("minimum", 1, type)),
  }),
  requiredIf: ruleTag({
    ...CEL,
    example: "@requiredIf config.tls.enabled",
    summary: "Required when a CEL expression holds.",
    check: "ruleRequiredIf",
    describe: (expression) => `required when ${expression}`,
    schema: () => ({}),
  }),
  min: ruleTag({
    ...BOUND,
    example: "@min 1",
    summary: "The least value or length.",
    check: "ruleMin",
    describe: (bound, shape) => `at least ${describeBound(bound, shape)}`,
    schema: (bound, type) => boundKeyword("minimum", bound, type),
  }),
  max: ruleTag({
    ...BOUND,
    example: "@max 64",
    summary: "The greatest value or length.",
    check: "ruleMax",
    describe: (bound, shape) => `at most ${describeBound(bound, shape)}`,
    schema: (bound, type) => boundKeyword("maximum", bound, type),
  }),
  gt: ruleTag({
    ...BOUND,
    example: "@gt 0",
    summary: "The value or length must be above this.",
    check: "ruleGt",
    describe: (bound, shape) => `more than ${describeBound(bound, shape)}`,
    schema: (bound, type) => boundKeyword("exclusiveMinimum", bound, type),
  }),
  lt: ruleTag({
    ...BOUND,
    example: "@lt 1",
    summary: "The value or length must be below this.",
    check: "ruleLt",
    describe: (bound, shape) => `less than ${describeBound(bound, shape)}`,
    schema: (bound, type) => boundKeyword("exclusiveMaximum", bound, type),
  }),
  length: ruleTag({
    ...BOUND,
    example: "@length 32",
    summary: "The exact length.",
    check: "ruleLength",
    describe: (bound, shape) => `exactly ${describeBound(bound, shape)}`,
    schema: (bound, type) => ({
      ...boundKeyword("minimum", bound, type),
      ...boundKeyword("maximum", bound, type),
    }),
  }),
  enum: ruleTag({
    ...CHOICES,
    example: "@enum debug info warn",
    summary: "The allowed values.",
    check: "ruleEnum",
    describe: (choices) => `one of ${choices.map(showScalar).join(", ")}`,
    schema: (choices, type) => enumKeyword(choices, type) ?? {},
  }),
  not: ruleTag({
    ...CHOICES,
    example: "@not root admin",
    summary: "Values that are refused.",
    check: "ruleNot",
    describe: (choices) => `none of ${choices.map(showScalar).join(", ")}`,
    schema(choices, type) {
      const refused = enumKeyword(choices, type);
      return refused ? { not: refused } : {};
    },
  }),
  pattern: ruleTag({
    ...TEXT,
    takes: "line",
    example: "@pattern ^[a-z]+$",
    summary: "A regular expression that the text must match.",
    parse: parsePattern,
    check: "rulePattern",
    describe: ([source]) => `matches /${source}/`,
    // A schema's patterns have no flags, and are read in Unicode mode.
    schema: ([source, flags], type) => patternKeyword(flags === "u" ? source : undefined, type),
  }),
  contains: ruleTag({
    ...TEXT,
    example: "@contains /api",
    summary: "Text that the value must contain.",
    check: "ruleContains",
    describe: (text) => `contains ${showScalar(text)}`,
    schema: (text, type) => patternKeyword(escapePattern(text), type),
  }),
  startsWith: ruleTag({
    ...TEXT,
    example: "@startsWith https://",
    summary: "Text that the value must start with.",
    check: "ruleStartsWith",
    describe: (text) => `starts with ${showScalar(text)}`,
    schema: (text, type) => patternKeyword(`^${escapePattern(text)}`, type),
  }),
  endsWith: ruleTag({
    ...TEXT,
    example: "@endsWith .internal",
    summary: "Text that the value must end with.",
    check: "ruleEndsWith",
    describe: (text) => `ends with ${showScalar(text)}`,
    schema: (text, type) => patternKeyword(`${escapePattern(text)}$`, type),
  }),
  format: {
    kind: "format",
    takes: "words",
    example: "@format url",
    summary: "Named formats that the value must have.",
    completions: TEXT_FORMATS,
  },
  rule: ruleTag({
    ...CEL,
    example: "@rule self <= config.pool.max",
    summary: "A CEL expression that must hold.",
    check: "ruleCel",
    describe: (expression) => `satisfies ${expression}`,
    schema: () => ({}),
  }),
  message: {
    kind: "message",
    takes: "line",
    example: "@message Needs an odd number.",
    summary: "What to say when the rule before it fails.",
  },
} satisfies Record<string, RuleTag<never> | RuleHelperTag>;
