// Applies a key's tags to its shape, by the entries of the table of tags.

import { asIsoDate } from "../../runtime/core/internal.js";
import type { Issue, Rule, Shape, TypeName } from "../../runtime/core/internal.js";
import { hasTag, isConcrete, tagsNamed, type Key, type KeyTag } from "../keys/key.js";
import { parseType, type Bound, type DeclaredType } from "../tags/arguments.js";
import { invalidTag, type Tag } from "../tags/comment.js";
import type { TagProblem } from "../tags/spec.js";
import { TAGS, type TagName } from "../tags/table.js";
import { parseFormats } from "../tags/text-formats.js";
import type { InferContext } from "./context.js";

/** The type that the key's first `@type` tag gives. */
export function declaredType(key: Key, issues: Issue[]): DeclaredType | undefined {
  const [tag] = tagsNamed(key, "type");
  if (!tag) return undefined;
  const type = parseType(tag.argument);
  if (!type) {
    const problem = `${tag.argument || "with nothing after it"} is not a type.`;
    const hint =
      "The types are string, number, int, bigint, boolean, duration, bytes, date, null, T[] and A | B.";
    issues.push(invalidTag(tag, problem, { hint }));
  } else if (key.fields && !hasTag(key, "map")) {
    const hint = "Tag its keys, or add @map to give all entries this type.";
    issues.push(invalidTag(tag, "does not fit a table.", { hint }));
    return undefined;
  }
  return type;
}

/** Applies the tags that say what a key is, and reports two that must agree but differ. */
export function applyShapeTags(key: Key, issues: Issue[]): void {
  const firstByName = new Map<TagName, Tag>();
  const withoutSpaces = ({ argument }: Tag): string => argument.replace(/\s/g, "");
  for (const tag of key.tags) {
    const spec = TAGS[tag.name];
    if (spec.kind !== "shape") continue;
    const first = spec.mustAgree ? firstByName.get(tag.name) : undefined;
    if (!first) {
      firstByName.set(tag.name, tag);
      const fault = "apply" in spec ? spec.apply(tag, key) : undefined;
      if (fault) issues.push(invalidTag(tag, fault.problem, fault));
    } else if (withoutSpaces(tag) !== withoutSpaces(first)) {
      const problem = `differs from the one at ${first.file}:${first.line}.`;
      const hint = "It holds in every environment, so keep one.";
      issues.push(invalidTag(tag, problem, { hint }));
    }
  }
}

type NamedRule = Pick<Rule, "name" | "argument">;

/** The rules that a tag stands for: one, or for `@format` one for each format that it names. */
function parseRules({ name, argument }: Tag, types: readonly TypeName[]): NamedRule[] | TagProblem {
  const spec = TAGS[name];
  if (spec.kind !== "rule") {
    const formats = parseFormats(argument, types);
    return "problem" in formats ? formats : formats.map((format) => ({ name: format }));
  }
  const parsed = spec.parse(argument, types);
  return "problem" in parsed ? parsed : [{ name, ...parsed }];
}

/** The key that a rule is about. On a list or map, a rule such as `@enum` is about each item. */
function subjectOf(key: Key, tag: Tag): Key {
  const spec = TAGS[tag.name];
  const inner = key.item ?? key.entry;
  const isAboutItems = spec.kind !== "rule" || spec.appliesTo === "items";
  const isOnlyContainer = key.shape.types.every((type) => ["list", "map", "null"].includes(type));
  return isAboutItems && inner && isOnlyContainer ? subjectOf(inner, tag) : key;
}

/** What tells apart the rules that each key has so far. */
const ruleIdentities = new WeakMap<Shape, Set<string>>();

/**
 * Adds a rule that holds in these environments, unless there are none or the key has it already.
 */
export function addRule(
  { shape }: Key,
  rule: Rule,
  environments: string[],
  context: InferContext,
): void {
  if (environments.length < context.chains.length) rule.environments = environments;
  const rules = (shape.rules ??= []);
  // The items of a list share one key, so a tag that each of them repeats arrives many times.
  const known = ruleIdentities.get(shape) ?? new Set<string>();
  const identity = [rule.name, String(rule.argument), rule.environments].join("\n");
  if (environments.length && !known.has(identity)) rules.push(rule);
  ruleIdentities.set(shape, environments.length ? known.add(identity) : known);
}

const LOWER_BOUNDS = ["min", "gt"];
const UPPER_BOUNDS = ["max", "lt"];

/**
 * Of the bounds that the items of a list give their one key, keeps the tightest of each kind. Every
 * item is held to every rule, so a bound for each item would take quadratic time.
 */
function dropLooserBounds({ shape }: Key): void {
  const tightest = new Map<string, Rule>();
  const isBound = ({ name }: Rule): boolean => [...LOWER_BOUNDS, ...UPPER_BOUNDS].includes(name);
  for (const rule of shape.rules?.filter(isBound) ?? []) {
    const kind = [rule.name, rule.environments].join();
    const [bound, best] = [rule.argument, (tightest.get(kind) ?? rule).argument] as [Bound, Bound];
    if (LOWER_BOUNDS.includes(rule.name) ? bound >= best : bound <= best) tightest.set(kind, rule);
  }
  const kept = new Set(tightest.values());
  if (shape.rules) shape.rules = shape.rules.filter((rule) => !isBound(rule) || kept.has(rule));
}

/** Turns a key's rule tags into rules, with their arguments read as the key's type. */
export function applyRuleTags(key: Key, context: InferContext): void {
  // The last rule tag, whose rules a `@message` in the same comment rewords.
  let previous: { tag: KeyTag; rules: Rule[] } | undefined;
  for (const tag of key.tags.filter(({ name }) => TAGS[name].kind !== "shape")) {
    if (tag.name === "message") {
      if (previous?.tag.on === tag.on && tag.argument)
        for (const rule of previous.rules) rule.message = tag.argument;
      else context.issues.push(invalidTag(tag, "takes some text, and must follow a rule."));
      continue;
    }
    const subject = subjectOf(key, tag);
    // A bound on a date may be written in the key's own format.
    const argument = asIsoDate(tag.argument, subject.shape) as string;
    const parsed = parseRules({ ...tag, argument }, subject.shape.types);
    previous = { tag, rules: [] };
    if ("problem" in parsed) {
      context.issues.push(invalidTag(tag, parsed.problem, parsed));
      continue;
    }
    previous.rules = parsed.map((rule) => ({ ...rule, at: `${tag.file}:${tag.line}` }));
    for (const rule of previous.rules)
      addRule(subject, rule, context.environmentsOf(tag.on.layer), context);

    // An `@enum` that holds in every environment narrows the type. It does not on a key that may
    // stay "", such as a secret in dev, since "" skips the rules and is not among the choices.
    const [rule] = previous.rules;
    const mayStayEmpty = subject.shape.secret || hasTag(subject, "requiredIf");
    if (tag.name === "enum" && !rule?.environments && !mayStayEmpty) {
      subject.choices ??= rule?.argument as unknown[];
    }
  }
  if (!isConcrete(key.scope)) dropLooserBounds(key);
}
