// The tags stage. In: the comment on a key (comment.ts). Out: its docs and its tags, and for each
// tag an entry in `TAGS` that says how to read, check and describe it.
//
// Every later stage, and the language server, learns about a tag from this one table.

import { maskText, type Shape } from "../../runtime/core/internal.js";
import { RULE_TAGS } from "./rule-tags.js";
import { SHAPE_TAGS } from "./shape-tags.js";
import type { RuleHelperTag, RuleSpec, RuleTag, ShapeTag } from "./spec.js";
import { formatRule } from "./text-formats.js";

export type TagName = keyof typeof SHAPE_TAGS | keyof typeof RULE_TAGS;

export const TAGS: Record<TagName, ShapeTag | RuleTag<never> | RuleHelperTag> = {
  ...SHAPE_TAGS,
  ...RULE_TAGS,
};

export function isTagName(name: string): name is TagName {
  return Object.hasOwn(TAGS, name);
}

/**
 * The table's entry for a rule in a key's shape. The rule is named for its tag (`min`) or, if it
 * came from `@format`, for the format (`url`).
 */
export function specOfRule(name: string): RuleSpec<never> {
  const tag = isTagName(name) ? TAGS[name] : undefined;
  return tag?.kind === "rule" ? tag : formatRule(name);
}

/** A key's rules in plain words, then those of its items: `at least 1`, `required (in prod)`. */
export function describeRules(shape: Shape): string[] {
  const ownRules = (shape.rules ?? []).map(({ name, argument, environments }) => {
    const words = maskText(specOfRule(name).describe(argument as never, shape));
    return environments ? `${words} (in ${environments.join(", ")})` : words;
  });
  const element = shape.item ?? shape.entry;
  const elementRules = element ? describeRules(element) : [];
  return [...ownRules, ...elementRules.map((text) => `each: ${text}`)];
}
