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
import type { Node } from "../../runtime/formats/read/node.js";
import { toPlain } from "../../runtime/formats/read/plain.js";
import { childKeys, tagsNamed, warningAt, type Key, type KeyTag } from "../keys/key.js";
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
  for (const { layer, node } of occurrences) {
    const value = toPlain(node);
    const isPlaceholder = context.interpolate && needsInput(value);
    const isBlank = isEmpty(value) || !!shape.secret;
    for (const name of context.environmentsOf(layer))
      if (isPlaceholder || (isBlank && isRequiredIn(name))) environments.add(name);
  }
  if (environments.size)
    shape.suppliedIn = context.environments.filter((name) => environments.has(name));
}

/** An `@optional` above an item goes to its first key, though it may well be meant for the item. */
function warnOfTagMeantForItem(item: Key, context: InferContext): void {
  const tagged = new Map<Node, KeyTag>();
  for (const field of item.fields?.values() ?? [])
    for (const tag of tagsNamed(field, "optional"))
      if (tag.line < tag.on.node.line) tagged.set(tag.on.node, tag);
  for (const { node } of tagged.size && context.interpolate ? item.occurrences : []) {
    const [first, ...others] = node.kind === "table" ? node.fields.values() : [];
    const tag = first && tagged.get(first);
    if (
      !tag ||
      isEmpty(toPlain(first)) ||
      needsInput(toPlain(first)) ||
      !needsInput(others.map(toPlain))
    )
      continue;
    const hint =
      "For the whole item, write it as { … } # @optional on one line. For this key, put the tag beside it.";
    context.issues.push(
      warningAt(
        tag.on,
        "unclear-tag",
        "is made optional by the tag above it, and its item is not.",
        { hint },
      ),
    );
  }
}

/** Call it with the root, once the keys have their rules. */
export function noteSuppliedValues(key: Key, context: InferContext, isInOptional = false): void {
  const isOptional = isOptionalPart(key.shape);
  // A list or map counts as one value, since its items share one shape.
  if (!key.fields && (isOptional ? key.entry : isInOptional)) noteSuppliedValue(key, context);
  if (key.item?.fields && !key.item.shape.optionalItem) warnOfTagMeantForItem(key.item, context);
  for (const child of childKeys(key)) {
    const isField = child.scope.at(-1) !== null;
    noteSuppliedValues(child, context, isField && (isInOptional || isOptional));
  }
}
