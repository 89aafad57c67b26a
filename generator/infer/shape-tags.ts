import { mergeField, type Issue } from "../../runtime/core/internal.js";
import { hasTag, tagsNamed, type Key, type KeyTag } from "../keys/key.js";
import { invalidTag, wordsOf } from "../tags/comment.js";
import { parseType, type DeclaredType } from "../tags/type-expression.js";

/** A tag that holds everywhere can have only one argument. */
function single(key: Key, name: KeyTag["name"], issues: Issue[]): KeyTag | undefined {
  const [first, ...others] = tagsNamed(key, name);
  if (!first) return undefined;
  const plain = (tag: KeyTag): string => tag.argument.replace(/\s/g, "");
  for (const other of others.filter((tag) => plain(tag) !== plain(first))) {
    issues.push(
      invalidTag(
        other,
        `differs from the one at ${first.file}:${first.line}.`,
        "It holds in every environment, so keep one.",
      ),
    );
  }
  return first;
}

export function declaredType(key: Key, issues: Issue[]): DeclaredType | undefined {
  const tag = single(key, "type", issues);
  if (!tag) return undefined;
  const type = parseType(tag.argument);
  if (!type) {
    const hint =
      "The types are string, number, int, bigint, boolean, duration, bytes, date, null, T[] and A | B.";
    issues.push(invalidTag(tag, `${tag.argument || "with nothing after it"} is not a type.`, hint));
  } else if (key.fields && !hasTag(key, "map")) {
    issues.push(
      invalidTag(
        tag,
        "does not fit a table.",
        "Tag its keys, or add @map to give all entries this type.",
      ),
    );
    return undefined;
  }
  return type;
}

function checkMerge(key: Key, tag: KeyTag, issues: Issue[]): void {
  const field = mergeField(key.shape);
  if (
    field === undefined &&
    !/^(replace|deep|append|prepend|union|intersection)$/.test(tag.argument)
  ) {
    issues.push(
      invalidTag(
        tag,
        `${tag.argument} is not a way to merge.`,
        "The ways are replace, deep, append, prepend, union, intersection and by FIELD.",
      ),
    );
  } else if (!key.item && !/^(replace|deep)$/.test(tag.argument)) {
    issues.push(invalidTag(tag, `${tag.argument} needs a list.`, "A table takes replace or deep."));
  } else if (field !== undefined && key.item?.occurrences.length && !key.item.fields?.has(field)) {
    issues.push(
      invalidTag(
        tag,
        `by ${field} names no field of the list's items.`,
        "For example: @merge by name",
      ),
    );
  }
}

/** Applies the tags that describe a key's shape and need its type. */
export function applyShapeTags(key: Key, issues: Issue[]): void {
  const { shape } = key;
  const merge = single(key, "merge", issues);
  if (merge) checkMerge(key, merge, issues);

  const separator = single(key, "separator", issues);
  if (separator) {
    const [text, extra] = wordsOf(separator.argument);
    if (text && extra === undefined && (key.item ?? key.entry)) shape.separator = text;
    else issues.push(invalidTag(separator, "takes one separator, on a list or map."));
  }

  for (const tag of tagsNamed(key, "flag")) {
    const names = wordsOf(tag.argument).map((name) => name.replace(/^--?/, ""));
    if (
      names.length &&
      names.every((name) => /^\w[\w.-]*$/.test(name)) &&
      !key.scope.includes(null)
    ) {
      shape.flags = [...new Set([...(shape.flags ?? []), ...names])];
    } else
      issues.push(invalidTag(tag, "takes a name and perhaps a letter, outside lists and maps."));
  }

  for (const tag of key.tags) {
    if (tag.name === "example" && !tag.argument) issues.push(invalidTag(tag, "takes some text."));
    if (tag.name === "map" && !key.entry)
      issues.push(
        invalidTag(tag, "needs a table.", "Remove it, or write {} for a map with no entries."),
      );
  }

  const [deprecated] = tagsNamed(key, "deprecated");
  if (deprecated) shape.deprecated = { text: deprecated.argument, file: deprecated.file };
}
