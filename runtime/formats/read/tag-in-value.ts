// Finds a tag that was meant for a comment, but became a part of an unquoted value: the comment's
// mark lacks the space before it, or is another format's. A `@secret` there masks nothing.

import { mentionsSecretTag } from "./comments.js";
import type { Misread } from "./node.js";

/** The runtime cannot import the generator's table of tags, so a test holds this list to it. */
export const TAG_NAMES: readonly string[] = (
  "alias contains dateFormat deprecated endsWith enum env example flag format gt length lt map max " +
  "merge message min noEnv not optional pattern public required requiredIf rule secret separator " +
  "startsWith template type"
).split(" ");

/** What starts a comment in some format. An escaped mark is text, and so is the `//` of a URL. */
const COMMENT_MARK = /(?<!\\)[#;]|(?<![:/])\/\/|\/\*|(?<=\s)(?:--|!)/;
/** Captures the word of an `@word` that is all of a comment or starts it. */
const WORD_AFTER_MARK = new RegExp(
  String.raw`(?:${COMMENT_MARK.source})[ \t]*@([A-Za-z]+)(?=[.,:]?(?:\s|$)|\*/)`,
  "g",
);

/** The tag in unquoted text that looks as if it were meant for a comment, such as `@secret`. */
export function strayTag(unquoted: string): string | undefined {
  if (!unquoted.includes("@")) return undefined;
  // Text that has an `@name` before any comment mark, such as SQL, uses `@` for its own variables.
  const hasVariables = /\s@\w/.test(unquoted.split(COMMENT_MARK)[0] ?? "");
  for (const [, word = ""] of unquoted.matchAll(WORD_AFTER_MARK))
    if (TAG_NAMES.includes(word) && !hasVariables) return `@${word}`;
  // `@secret` counts anywhere in a comment, and as a value's last word it lacks only the mark.
  const mark = unquoted.search(COMMENT_MARK);
  const comment = mark < 0 ? "" : unquoted.slice(mark);
  const isInComment = /[\s#;]@secret/i.test(comment) && mentionsSecretTag(comment);
  const isTagged = (isInComment && !comment.includes("\\@")) || /\s@secret$/.test(unquoted);
  return isTagged ? "@secret" : undefined;
}

/** `hint` says how the format writes a comment, and how it writes such text as a value. */
export function tagInValue(unquoted: string, hint: string): Misread[] {
  const tag = strayTag(unquoted);
  if (!tag) return [];
  const effect = tag === "@secret" ? "masks nothing" : "has no effect";
  const problem = `has ${tag} as a part of its value, where the tag ${effect}.`;
  return [{ code: "tag-in-value", problem, hint, subject: tag }];
}

/** The hint for the formats that have quotes, and whose comments start with a space and `#`. */
export const COMMENT_AFTER_SPACE =
  "Start the comment with a space and #. If the tag is meant as text, put the value in quotes.";
