import { maskText, type Shape } from "../../runtime/core/internal.js";
import { RULE_TAGS } from "./rule-tags.js";
import { SHAPE_TAGS } from "./shape-tags.js";
import type { RuleHelperTag, RuleSpec, RuleTag, ShapeTag } from "./spec.js";
import { formatRule } from "./text-formats.js";

// The one table of tags. Parsing, checking, docs, schemas and editors all read it.

export type TagName = keyof typeof SHAPE_TAGS | keyof typeof RULE_TAGS;

export const TAGS: Record<TagName, ShapeTag | RuleTag<never> | RuleHelperTag> = {
  ...SHAPE_TAGS,
  ...RULE_TAGS,
};

export function isTagName(name: string): name is TagName {
  return Object.hasOwn(TAGS, name);
}

/** The entry for a rule of a key's shape, whose name is a tag's or a format's. */
export function specOfRule(name: string): RuleSpec<never> {
  const tag = isTagName(name) ? TAGS[name] : undefined;
  return tag?.kind === "rule" ? tag : formatRule(name);
}

/** A key's rules in plain words, those of its items too: `at least 1`, `required (in prod)`. */
export function describeRules(shape: Shape): string[] {
  const own = (shape.rules ?? []).map(({ name, argument, environments }) => {
    const words = maskText(specOfRule(name).describe(argument as never, shape));
    return environments ? `${words} (in ${environments.join(", ")})` : words;
  });
  const inner = shape.item ?? shape.entry;
  return [...own, ...(inner ? describeRules(inner).map((text) => `each: ${text}`) : [])];
}
