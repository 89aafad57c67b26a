import type { Issue } from "../../runtime/core/internal.js";
import { hasTag, tagsNamed, type Key } from "../keys/key.js";
import { invalidTag, type Tag } from "../tags/comment.js";
import { TAGS, type TagName } from "../tags/table.js";
import { parseType, type DeclaredType } from "../tags/type-expression.js";

/** The type that the key's first `@type` tag gives. */
export function declaredType(key: Key, issues: Issue[]): DeclaredType | undefined {
  const [tag] = tagsNamed(key, "type");
  if (!tag) return undefined;
  const type = parseType(tag.argument);
  if (!type) {
    const hint =
      "The types are string, number, int, bigint, boolean, duration, bytes, date, null, T[] and A | B.";
    issues.push(
      invalidTag(tag, `${tag.argument || "with nothing after it"} is not a type.`, { hint }),
    );
  } else if (key.fields && !hasTag(key, "map")) {
    const hint = "Tag its keys, or add @map to give all entries this type.";
    issues.push(invalidTag(tag, "does not fit a table.", { hint }));
    return undefined;
  }
  return type;
}

/** Applies the tags that describe a key's shape and need its type. */
export function applyShapeTags(key: Key, issues: Issue[]): void {
  const firsts = new Map<TagName, Tag>();
  const withoutSpaces = ({ argument }: Tag): string => argument.replace(/\s/g, "");
  for (const tag of key.tags) {
    const spec = TAGS[tag.name];
    if (spec.kind !== "shape") continue;
    const first = spec.mustAgree ? firsts.get(tag.name) : undefined;
    if (!first) {
      firsts.set(tag.name, tag);
      const found = "apply" in spec ? spec.apply(tag, key) : undefined;
      if (found) issues.push(invalidTag(tag, found.problem, found));
    } else if (withoutSpaces(tag) !== withoutSpaces(first)) {
      const hint = "It holds in every environment, so keep one.";
      issues.push(
        invalidTag(tag, `differs from the one at ${first.file}:${first.line}.`, { hint }),
      );
    }
  }
}
