import * as core from "../../runtime/core/internal.js";
import type { RuleCheck } from "../../runtime/core/internal.js";
import { keysBelow, type Key } from "../keys/key.js";
import { TEXT_FORMATS } from "../tags/catalog.js";

export function isCelRule(name: string): boolean {
  return name === "rule" || name === "requiredIf";
}

/** The export of `confold/runtime` or `confold/cel` that checks a rule. */
export function exportOfRule(name: string): string {
  const words = (name === "rule" ? "cel" : name).replace(/(?:^|-)(\w)/g, (_, letter: string) =>
    letter.toUpperCase(),
  );
  return (TEXT_FORMATS.includes(name) ? "format" : "rule") + words;
}

/** The rules that the folder uses, but for `required`, which the checker knows itself. */
export function ruleNames(root: Key): string[] {
  const names = new Set(
    [...keysBelow(root)].flatMap((key) => key.shape.rules?.map((rule) => rule.name) ?? []),
  );
  names.delete("required");
  return [...names].sort();
}

/** CEL is slow to import, so it is loaded only for a folder that uses it. */
export async function loadRuleChecks(names: string[]): Promise<Record<string, RuleCheck>> {
  const cel = names.some(isCelRule) ? await import("../../runtime/cel/index.js") : {};
  const all = { ...core, ...cel } as unknown as Record<string, RuleCheck>;
  return Object.fromEntries(names.map((name) => [name, all[exportOfRule(name)] as RuleCheck]));
}

/** The top-level keys that hold a CEL rule, which may read any other key. */
export function keysWithCel(root: Key): string[] {
  const keys = [...keysBelow(root)].filter(({ shape }) =>
    shape.rules?.some(({ name }) => isCelRule(name)),
  );
  return [...new Set(keys.map(({ scope }) => scope[0] as string))];
}
