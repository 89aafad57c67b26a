// `confold/cel`: the checks of `@rule` and `@requiredIf`. Only a folder that uses them imports it.
import { children, error, isList, isTable, isTemplate, once, scrub } from "../core/internal.js";
import type { Load } from "../core/internal.js";
import { createEnvironment, summaryOf } from "./environment.js";

const environment = once(() =>
  createEnvironment().registerVariable("self", "dyn").registerVariable("config", "dyn"),
);
const programs = new Map<string, (context: Record<string, unknown>) => unknown>();
const configs = new WeakMap<Load, unknown>();

/**
 * A value as the library takes it: tables as maps, and whole numbers as bigints, which are its
 * ints.
 */
function toCel(value: unknown): unknown {
  if (isList(value)) return value.map(toCel);
  if (isTable(value)) return new Map(children(value).map(([key, child]) => [key, toCel(child)]));
  if (isTemplate(value)) return null;
  return Number.isSafeInteger(value) ? BigInt(value as number) : (value ?? null);
}

/** Whether the expression holds, or why that cannot be said. */
function evaluate(expression: string, self: unknown, load: Load): boolean | string {
  try {
    const program = programs.get(expression) ?? environment().parse(expression);
    programs.set(expression, program);
    if (!configs.has(load)) configs.set(load, toCel(load.values));
    const result: unknown = program({
      self: toCel(self),
      config: configs.get(load),
      environment: load.environment.name,
    });
    return typeof result === "boolean" ? result : "it gives no true or false";
  } catch (thrown) {
    return scrub(load, summaryOf(thrown));
  }
}

/** `@rule`, for generated files. */
export function ruleCel(value: unknown, expression: string, load: Load): string | undefined {
  const result = evaluate(expression, value, load);
  if (result === true) return undefined;
  return `satisfy ${expression}${result ? ` (${result})` : ""}`;
}

/** `@requiredIf`, for generated files. The checker asks only about an empty value. */
export function ruleRequiredIf(value: unknown, expression: string, load: Load): string | undefined {
  const result = evaluate(expression, value, load);
  if (typeof result === "boolean") return result ? "have a value" : undefined;
  const hint = "Guard a key that may be absent with has(config.a.b).";
  load.issues.push(
    error("rule", `@requiredIf ${expression} cannot be worked out: ${result}.`, { hint }),
  );
  return undefined;
}
