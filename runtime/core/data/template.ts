import { walk } from "./path.js";
import { tagOf } from "./table.js";

/** Text from a file that holds placeholders. Text from anywhere else never becomes one. */
export interface Template {
  readonly [Symbol.toStringTag]: "Template";
  readonly text: string;
}

export function template(text: string): Template {
  return { [Symbol.toStringTag]: "Template", text };
}

export function isTemplate(value: unknown): value is Template {
  return tagOf(value) === "Template";
}

export function holdsTemplate(value: unknown): boolean {
  let found = false;
  walk(value, (each) => (found ||= isTemplate(each)));
  return found;
}
