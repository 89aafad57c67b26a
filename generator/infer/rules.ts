import type { Rule, TypeName } from "../../runtime/core/internal.js";
import { hasTag, type Key, type KeyTag } from "../keys/key.js";
import { invalidTag, type Tag } from "../tags/comment.js";
import type { TagProblem } from "../tags/spec.js";
import { TAGS } from "../tags/table.js";
import { parseFormats } from "../tags/text-formats.js";
import type { Inference } from "./context.js";

type NamedRule = Pick<Rule, "name" | "argument">;

/** The rules that a tag stands for, with its argument read in the key's types. */
function parseRules({ name, argument }: Tag, types: readonly TypeName[]): NamedRule[] | TagProblem {
  const spec = TAGS[name];
  if (spec.kind !== "rule") {
    const formats = parseFormats(argument, types);
    return "problem" in formats ? formats : formats.map((format) => ({ name: format }));
  }
  const parsed = spec.parse(argument, types);
  return "problem" in parsed ? parsed : [{ name, ...parsed }];
}

/** The key that a rule is about: on a list or map, a rule about one value is about each item. */
function subjectOf(key: Key, tag: Tag): Key {
  const spec = TAGS[tag.name];
  const inner = key.item ?? key.entry;
  const isAboutItems = spec.kind !== "rule" || spec.appliesTo === "items";
  const isOnlyContainer = key.shape.types.every((type) => ["list", "map", "null"].includes(type));
  return isAboutItems && inner && isOnlyContainer ? subjectOf(inner, tag) : key;
}

export function addRule(key: Key, rule: Rule, environments: string[], context: Inference): void {
  if (environments.length < context.chains.length) rule.environments = environments;
  const rules = (key.shape.rules ??= []);
  // Each item of a list may repeat its tags.
  const identity = (each: Rule): string =>
    [each.name, String(each.argument), each.environments].join("\n");
  if (environments.length && !rules.some((each) => identity(each) === identity(rule)))
    rules.push(rule);
}

/** Turns a key's rule tags into rules, with their arguments read as the key's type. */
export function applyRuleTags(key: Key, context: Inference): void {
  let previous: { tag: KeyTag; rules: Rule[] } | undefined;
  for (const tag of key.tags.filter(({ name }) => TAGS[name].kind !== "shape")) {
    if (tag.name === "message") {
      if (previous?.tag.on === tag.on && tag.argument)
        for (const rule of previous.rules) rule.message = tag.argument;
      else context.issues.push(invalidTag(tag, "takes some text, and must follow a rule."));
      continue;
    }
    const subject = subjectOf(key, tag);
    const parsed = parseRules(tag, subject.shape.types);
    previous = { tag, rules: [] };
    if ("problem" in parsed) {
      context.issues.push(invalidTag(tag, parsed.problem, parsed));
      continue;
    }
    previous.rules = parsed.map((rule) => ({ ...rule, at: `${tag.file}:${tag.line}` }));
    for (const rule of previous.rules)
      addRule(subject, rule, context.environmentsOf(tag.on.layer), context);

    // An empty value skips the rules where it only holds a place, so it must stay in the type.
    const mayStayEmpty = subject.shape.secret ?? hasTag(subject, "requiredIf");
    if (tag.name === "enum" && !previous.rules[0]?.environments && !mayStayEmpty) {
      subject.choices ??= previous.rules[0]?.argument as unknown[];
    }
  }
}
