import * as core from "../../runtime/core/internal.js";
import { isCelRule, type RuleCheck, type Table } from "../../runtime/core/internal.js";
import { keysBelow, type Key } from "../keys/key.js";
import { specOfRule } from "../tags/table.js";

/** The rules that the folder uses and that have a check of their own. */
export function ruleNames(root: Key): string[] {
  const rules = [...keysBelow(root)].flatMap((key) => key.shape.rules ?? []);
  const names = new Set(rules.map((rule) => rule.name));
  return [...names].filter((name) => specOfRule(name).check).sort();
}

/** CEL is slow to import, so it is loaded only for a folder that uses it. */
export async function loadRuleChecks(names: string[]): Promise<Record<string, RuleCheck>> {
  const cel = names.some(isCelRule) ? await import("../../runtime/cel/index.js") : {};
  const checks: Table = { ...core, ...cel };
  const checkOf = (name: string): RuleCheck =>
    checks[specOfRule(name).check as string] as RuleCheck;
  return Object.fromEntries(names.map((name) => [name, checkOf(name)]));
}

/** The top-level keys that hold a CEL rule, which may read any other key. */
export function keysWithCel(root: Key): string[] {
  const keys = [...keysBelow(root)].filter(({ shape }) =>
    shape.rules?.some(({ name }) => isCelRule(name)),
  );
  return [...new Set(keys.map(({ scope }) => scope[0] as string))];
}
