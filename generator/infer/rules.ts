import { didYouMean, readScalar, type Rule, type TypeName } from "../../runtime/core/internal.js";
import { hasTag, type Key, type KeyTag } from "../keys/key.js";
import { TAGS, TEXT_FORMATS } from "../tags/catalog.js";
import { invalidTag, wordsOf } from "../tags/comment.js";
import type { Inference } from "./context.js";

type Draft = Pick<Rule, "name" | "argument">;
/** The rules that a tag stands for, or what is wrong with it. */
type Reading = Draft[] | { problem: string; hint?: string | undefined };

const MEASURED: readonly TypeName[] = ["number", "int", "bigint", "duration", "bytes", "date"];
const SIZED: readonly TypeName[] = ["string", "list", "map"];

function readBound({ name, argument }: KeyTag, types: readonly TypeName[]): Reading {
  const measured = types.filter((type) => MEASURED.includes(type));
  if (!measured.length && !types.some((type) => SIZED.includes(type)))
    return { problem: "needs a number, text or a list." };
  const bound =
    readScalar(argument, measured.length ? measured : ["int"], true) ??
    (types.includes("int") ? readScalar(argument, ["number"]) : undefined);
  return bound === undefined
    ? { problem: "takes one bound of the key's type, or a length." }
    : [{ name, argument: bound }];
}

function readChoices({ name, argument }: KeyTag, types: readonly TypeName[]): Reading {
  const words = wordsOf(argument);
  if (
    !/["']/.test(argument) &&
    words.length > 1 &&
    words.some((word) => /^\|$|,$|^\(/.test(word))
  ) {
    return { problem: "takes values with only spaces between them, and no prose after them." };
  }
  const choices = words.map((word) => readScalar(word, types, true));
  return !words.length || choices.includes(undefined)
    ? { problem: "takes values of the key's type." }
    : [{ name, argument: choices }];
}

function readPattern({ name, argument }: KeyTag): Reading {
  const [, source = argument, given = ""] = /^\/(\^.*|.*\$)\/([is]*)$/.exec(argument) ?? [];
  // Unicode mode counts code points, but refuses needless escapes such as `\-`.
  for (const flags of argument ? [`${given}u`, given] : []) {
    try {
      return [{ name, argument: [new RegExp(source, flags).source, flags] }];
    } catch {
      continue;
    }
  }
  return { problem: "takes a regular expression." };
}

function readFormats({ argument }: KeyTag, types: readonly TypeName[]): Reading {
  const names = wordsOf(argument);
  const unknown = names.length
    ? names.find((name) => !TEXT_FORMATS.includes(name))
    : "with nothing after it";
  if (unknown)
    return {
      problem: `${unknown} is not a format.`,
      hint: didYouMean(unknown, TEXT_FORMATS) ?? `The formats are ${TEXT_FORMATS.join(", ")}.`,
    };
  const fits =
    types.includes("string") ||
    (names.join() === "port" && types.some((type) => type === "number" || type === "int"));
  return fits
    ? names.map((name) => ({ name }))
    : { problem: `${argument} needs text.`, hint: "Quote the value, or add @type string." };
}

function readRule(tag: KeyTag, types: readonly TypeName[]): Reading {
  const { name, argument } = tag;
  switch (name) {
    case "required":
      return [{ name }];
    case "rule":
    case "requiredIf":
      return argument ? [{ name, argument }] : { problem: "takes a CEL expression." };
    case "enum":
    case "not":
      return readChoices(tag, types);
    case "format":
      return readFormats(tag, types);
    case "pattern":
    case "contains":
    case "startsWith":
    case "endsWith":
      if (!types.includes("string"))
        return { problem: "needs text.", hint: "Quote the value, or add @type string." };
      if (name === "pattern") return readPattern(tag);
      return argument
        ? [{ name, argument: argument.replace(/^(["'])(.*)\1$/, "$2") }]
        : { problem: "takes some text." };
    default:
      return readBound(tag, types);
  }
}

/** On a list or map, a rule about a single value is about each item. */
function subjectOf(key: Key, name: string): Key {
  const inner = key.item ?? key.entry;
  const isAboutOne = /^(enum|not|format|pattern|contains|startsWith|endsWith)$/.test(name);
  const isOnlyContainer = key.shape.types.every((type) => /^(list|map|null)$/.test(type));
  return isAboutOne && inner && isOnlyContainer ? subjectOf(inner, name) : key;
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
  for (const tag of key.tags.filter(({ name }) => TAGS[name].kind === "rule")) {
    if (tag.name === "message") {
      if (previous?.tag.on === tag.on && tag.argument)
        for (const rule of previous.rules) rule.message = tag.argument;
      else context.issues.push(invalidTag(tag, "takes some text, and must follow a rule."));
      continue;
    }
    const subject = subjectOf(key, tag.name);
    const reading = readRule(tag, subject.shape.types);
    previous = { tag, rules: [] };
    if (!Array.isArray(reading)) {
      context.issues.push(invalidTag(tag, reading.problem, reading.hint));
      continue;
    }
    previous.rules = reading.map((draft) => ({ ...draft, at: `${tag.file}:${tag.line}` }));
    for (const rule of previous.rules)
      addRule(subject, rule, context.environmentsOf(tag.on.layer), context);

    // An empty value skips the rules where it only holds a place, so it must stay in the type.
    const mayStayEmpty = subject.shape.secret ?? hasTag(subject, "requiredIf");
    if (tag.name === "enum" && !previous.rules[0]?.environments && !mayStayEmpty) {
      subject.choices ??= previous.rules[0]?.argument as unknown[];
    }
  }
}
