// Marks the values inside an optional table that the files leave to the deploy. A load counts such a
// value as given even if a variable or a later layer has replaced its placeholder.

import {
  inputsOf,
  isEmpty,
  isOptionalPart,
  parseTemplate,
  rulesIn,
  walk,
} from "../../runtime/core/internal.js";
import { toPlain } from "../../runtime/formats/read/plain.js";
import { childKeys, type Key } from "../keys/key.js";
import type { InferContext } from "./context.js";

function needsInput(values: unknown): boolean {
  const texts: string[] = [];
  walk(values, (value) => {
    if (typeof value === "string") texts.push(value);
  });
  return texts.some((text) => inputsOf(parseTemplate(text) ?? []).length);
}

function noteSuppliedValue({ shape, occurrences }: Key, context: InferContext): void {
  const isRequiredIn = (name: string): boolean =>
    rulesIn(shape, name).some((rule) => rule.name === "required");
  const environments = new Set<string>();
  for (const { layer, node, inTemplate } of occurrences) {
    const value = toPlain(node);
    const isPlaceholder = context.interpolate && needsInput(value);
    const isBlank = isEmpty(value) || !!shape.secret;
    for (const name of inTemplate ? context.environments : context.environmentsOf(layer))
      if (isPlaceholder || (isBlank && isRequiredIn(name))) environments.add(name);
  }
  if (environments.size)
    shape.suppliedIn = context.environments.filter((name) => environments.has(name));
}

/** Call it with the root, once the keys have their rules. */
export function noteSuppliedValues(key: Key, context: InferContext, isInOptional = false): void {
  const isOptional = isOptionalPart(key.shape);
  // A list or map counts as one value, since its items share one shape.
  if (!key.fields && (isOptional ? key.entry : isInOptional)) noteSuppliedValue(key, context);
  for (const child of childKeys(key)) {
    const isField = child.scope.at(-1) !== null;
    noteSuppliedValues(child, context, isField && (isInOptional || isOptional));
  }
}
