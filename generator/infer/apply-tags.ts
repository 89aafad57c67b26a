// Applies a key's tags to its shape, by the entries of the table of tags.

import { asIsoDate, type Issue, type Rule, type TypeName } from "../../runtime/core/internal.js";
import { hasTag, tagsNamed, type Key, type KeyTag } from "../keys/key.js";
import { parseType, type DeclaredType } from "../tags/arguments.js";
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

/**
 * Adds a rule that holds in these environments, unless there are none or the key has it already.
 */
export function addRule(key: Key, rule: Rule, environments: string[], context: InferContext): void {
  if (environments.length < context.chains.length) rule.environments = environments;
  const rules = (key.shape.rules ??= []);
  // The items of a list share one key, so a tag that each of them repeats arrives many times.
  const identity = (other: Rule): string =>
    [other.name, String(other.argument), other.environments].join("\n");
  if (environments.length && !rules.some((other) => identity(other) === identity(rule)))
    rules.push(rule);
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
}
