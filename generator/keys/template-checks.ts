// Warns of a `@template` that is none, and of an item's field that misses its template's by a typo.

import { didYouMean, type Issue } from "../../runtime/core/internal.js";
import { templatesOf } from "../../runtime/layers/templates.js";
import type { Chain } from "../discover/discover.js";
import { invalidTag } from "../tags/comment.js";
import { keysBelow, tagsNamed, warningAt, type Key, type Occurrence } from "./key.js";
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

/** A later file's list replaces the inherited one, even if it is there only to change a default. */
function warnOfEmptiedList(
  { occurrences, shape }: Key,
  chains: readonly Chain[],
  issues: Issue[],
): void {
  const hasItems = ({ node }: Occurrence): boolean => node.kind === "list" && node.items.length > 0;
  const keepsItems = shape.merge !== undefined && shape.merge !== "replace";
  const onlyTemplates = keepsItems
    ? []
    : occurrences.filter(
        (on) => on.node.kind === "list" && templatesOf(on.node).length && !hasItems(on),
      );
  if (!onlyTemplates.length) return;
  const filled = new Set(occurrences.filter(hasItems).map(({ layer }) => layer));
  for (const on of onlyTemplates) {
    const replacesItems = chains.some(({ layers }) =>
      layers.slice(0, Math.max(0, layers.indexOf(on.layer))).some((layer) => filled.has(layer)),
    );
    const hint = "To keep the inherited items, tag the list @merge append.";
    if (replacesItems)
      issues.push(
        warningAt(on, "unclear-tag", "holds only a template here, and so is emptied.", { hint }),
      );
  }
}

export function checkTemplates(
  root: Key,
  chains: readonly Chain[],
  isAllowed: boolean,
  issues: Issue[],
): void {
  const keys = [...keysBelow(root)];
  const tags = keys.flatMap((key) => tagsNamed(key, "template"));
  if (!tags.length) return;
  const inUse = new Set<string>();
  for (const key of keys) {
    for (const { layer, node } of key.occurrences)
      for (const { tagLine } of templatesOf(node)) inUse.add(`${layer.file}:${tagLine}`);
    warnOfNearMisses(key, issues);
    warnOfEmptiedList(key, chains, issues);
  }
  const hint = isAllowed
    ? "As a tag, it stands on an item of a list, or an entry of a @map."
    : "The node-config layout has no templates.";
  for (const tag of tags.filter(({ file, line }) => !inUse.has(`${file}:${line}`)))
    issues.push(invalidTag(tag, "has no effect here.", { hint }));
}
