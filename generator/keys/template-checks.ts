// Warns of a `@template` that is none, and of an item's field that misses its template's by a typo.

import { didYouMean, type Issue } from "../../runtime/core/internal.js";
import { templatesOf } from "../../runtime/layers/templates.js";
import { invalidTag } from "../tags/comment.js";
import { keysBelow, tagsNamed, warningAt, type Key } from "./key.js";
import { isNearMiss } from "./overrides.js";

function warnOfNearMisses({ fields }: Key, issues: Issue[]): void {
  const isInTemplate = (field: Key): boolean => field.occurrences.some((on) => on.inTemplate);
  const known = [...(fields ?? [])]
    .filter(([, field]) => isInTemplate(field))
    .map(([name]) => name);
  for (const [name, field] of known.length ? (fields ?? []) : []) {
    const [first] = field.occurrences;
    const meant = !isInTemplate(field) && known.find((each) => isNearMiss(name, each));
    if (first && meant)
      issues.push(warningAt(first, "near-miss", "is not in the template.", didYouMean(meant)));
  }
}

export function checkTemplates(root: Key, isAllowed: boolean, issues: Issue[]): void {
  const keys = [...keysBelow(root)];
  const tags = keys.flatMap((key) => tagsNamed(key, "template"));
  if (!tags.length) return;
  const inUse = new Set<string>();
  for (const key of keys) {
    for (const { layer, node } of key.occurrences)
      for (const { tagLine } of templatesOf(node)) inUse.add(`${layer.file}:${tagLine}`);
    warnOfNearMisses(key, issues);
  }
  const hint = isAllowed
    ? "As a tag, it stands with no prose after it on an item of a list, or an entry of a @map."
    : "The node-config layout has no templates.";
  for (const tag of tags.filter(({ file, line }) => !inUse.has(`${file}:${line}`)))
    issues.push(invalidTag(tag, "has no effect here.", { hint }));
}
