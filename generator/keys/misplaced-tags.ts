// Warns of comments that look as if they tag a key, but do not, or tag another key than was meant.

import { didYouMean, formatPath, own, warning } from "../../runtime/core/internal.js";
import type { Issue, IssueDetails } from "../../runtime/core/internal.js";
import { startsWithTag, type Tag } from "../tags/comment.js";
import type { Occurrence } from "./key.js";

/** A key that is commented out: `name: value` or `name = value`, and perhaps its own comment. */
const COMMENTED_KEY =
  /^(?:- )?"?([a-z_][\w.-]*)"?(?:: | ?= ?)(?:"[^"]*"|'[^']*'|\[[^\]]*\]|\S+),?(?: +(?:#|\/\/).*)?$/;
/**
 * Words that start prose of the same form, such as `default: 10`, and so are not taken for keys.
 */
const LABELS =
  /^(defaults?|example|e\.g\.?|eg|see|note|todo|units?|format|type|range|min|max|docs?)$/;
/**
 * A tag after prose, with an argument that fits it, so that it was surely meant as a tag:
 * `The pool's size. @min 1`. The one group that matches holds the tag's name.
 */
const TRAILING_TAG =
  /\s@(?:(required|optional)|(min|max|gt|lt|length) -?\d\S*|(type|format|merge) [\w[\]-]+|(env) [A-Z][A-Z\d_]*|(enum) \S+ .+)(?:$|\s+@)/;

/** What other tools call a tag, or a type that needs one. */
const OTHER_NAMES = {
  sensitive: "@secret",
  duration: "@type duration",
  bytes: "@type bytes",
  int: "@type int",
  regex: "@pattern",
};

/** Warns of a tag that will not do what its writer expects. */
export function warnOfMisplacedTags(
  { node, layer, path }: Occurrence,
  tags: readonly Tag[],
  issues: Issue[],
): void {
  const key = formatPath(path);
  const warn = (line: number, name: string, problem: string, advice: IssueDetails): void => {
    const details = { file: layer.file, line, key, subject: `@${name}`, ...advice };
    issues.push(warning("invalid-tag", `@${name} ${problem}`, details));
  };
  for (const { text, line } of (node.comments ?? []).filter(
    (comment) => !startsWithTag(comment.text),
  )) {
    const word = /^@(\w+)(?:\s|$)/.exec(text)?.[1] ?? "";
    const meant = own(OTHER_NAMES, word) as string | undefined;
    if (meant) warn(line, word, "is not a tag, and has no effect.", didYouMean(meant));

    const commentedKey = COMMENTED_KEY.exec(text)?.[1];
    const trailing = TRAILING_TAG.exec(text)?.slice(1).find(Boolean);
    if (commentedKey !== undefined) {
      const isOtherKey = commentedKey !== path.at(-1) && !LABELS.test(commentedKey);
      // Commenting out a key joins its comment to that of the next key, which so gets its tags.
      const tagAbove = tags.find((tag) => tag.line <= line);
      if (!tagAbove || !isOtherKey || line >= node.line) continue;
      const problem = `applies to ${key}, though it seems to belong to the commented-out ${commentedKey}.`;
      const hint = "Put a blank line after that key, or move the tag below it.";
      warn(tagAbove.line, tagAbove.name, problem, { hint });
    } else if (trailing) {
      const hint = "Put it at the start of a comment line.";
      warn(line, trailing, "follows prose, so it is prose too, and has no effect.", { hint });
    }
  }
}
