import { onText, showScalar } from "../data/scalars.js";
import { maskText } from "../data/secret-text.js";
import { isList, isTable } from "../data/table.js";

// Each rule is its own export, so that a bundle holds only those in use.
// For a value that breaks it, a rule returns what the value must do: `be at least 1`.
// A value of a kind that the rule is not about passes.

type Bound = number | bigint | Date;
type Verdict = string | undefined;

/** Holds a number or date to a bound, or else the length of a text, list or table. */
function measure(
  value: unknown,
  words: string,
  bound: Bound,
  holds: (size: Bound) => boolean,
): Verdict {
  const wanted = `${words} ${showScalar(bound)}`;
  if (typeof value === "string")
    return holds(Array.from(value).length) ? undefined : `have ${wanted} characters`;
  if (isList(value) || isTable(value))
    return holds(Object.keys(value).length) ? undefined : `have ${wanted} items`;
  return typeof value === "boolean" || holds(value as Bound) ? undefined : `be ${wanted}`;
}

export function ruleMin(value: unknown, bound: Bound): Verdict {
  return measure(value, "at least", bound, (size) => size >= bound);
}

export function ruleMax(value: unknown, bound: Bound): Verdict {
  return measure(value, "at most", bound, (size) => size <= bound);
}

export function ruleGt(value: unknown, bound: Bound): Verdict {
  return measure(value, "more than", bound, (size) => size > bound);
}

export function ruleLt(value: unknown, bound: Bound): Verdict {
  return measure(value, "less than", bound, (size) => size < bound);
}

export function ruleLength(value: unknown, bound: Bound): Verdict {
  return measure(value, "exactly", bound, (size) => size >= bound && size <= bound);
}

function isAmong(value: unknown, choices: unknown[]): boolean {
  return choices.some((choice) => showScalar(choice) === showScalar(value));
}

export function ruleEnum(value: unknown, choices: unknown[]): Verdict {
  if (isAmong(value, choices)) return undefined;
  return `be one of ${choices.map(showScalar).map(maskText).join(", ")}`;
}

/** The refused values go unnamed: naming them would tell what a refused secret is. */
export function ruleNot(value: unknown, choices: unknown[]): Verdict {
  return isAmong(value, choices) ? "be none of the values that @not lists" : undefined;
}

export function rulePattern(value: unknown, [source, flags]: [string, string]): Verdict {
  return onText(value, `match /${source}/`, (text) => new RegExp(source, flags).test(text));
}

export function ruleContains(value: unknown, part: string): Verdict {
  return onText(value, `contain ${showScalar(part)}`, (text) => text.includes(part));
}

export function ruleStartsWith(value: unknown, part: string): Verdict {
  return onText(value, `start with ${showScalar(part)}`, (text) => text.startsWith(part));
}

export function ruleEndsWith(value: unknown, part: string): Verdict {
  return onText(value, `end with ${showScalar(part)}`, (text) => text.endsWith(part));
}
