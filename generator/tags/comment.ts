// Splits the comment on a key into documentation and tags, and reports misspelt tags.

import { error, isWithin, safeProse } from "../../runtime/core/internal.js";
import type { Issue, IssueDetails, Place } from "../../runtime/core/internal.js";
import { mentionsSecretTag } from "../../runtime/formats/read/comments.js";
import type { CommentLine } from "../../runtime/formats/read/node.js";
import { isTagName, TAGS, type TagName } from "./table.js";

/** A tag as a file writes it: `@min 1` has the name `min` and the argument `1`. */
export interface Tag {
  name: TagName;
  argument: string;
  file: string;
  line: number;
}

export interface Comment {
  docs: string[];
  tags: Tag[];
}

/** Words that look like a typo of a tag, but that people write on purpose, such as `@note`. */
const COMMON_WORDS = new Set(
  "note notes nota now nor net bot dot got hot lot man main mine mix mac may map mark end ent get git let it at to me role rude flat types typed typedef examples messages".split(
    " ",
  ),
);

/** An `@word` that ends there: not `@example.com`, `@types/node` or `@max-power`. */
const AT_WORD = /^@([A-Za-z]+)(?![\w/@-]|\.\w)/;
/** An `@word` between spaces. Quoted text is matched too, only so that the search skips it. */
const NEXT_AT_WORD = /(?<=\s)(?:"[^"]*"|@([A-Za-z]+)(?=\s|$))/g;
/** What follows a tag when its writer tries to switch it off: `@public false`, `@public=no`. */
const SWITCH_VALUE = /^[=(]|^:?\s*(false|no|off)\s*(@|$)/i;

/** An `@word` with more than further tags after it. */
const PROSE_FOLLOWS = /^@\w+\b(?!\s*(@|$))/;

/** The word of the `@word` that `text` starts with, or else "". */
function leadingAtWord(text: string): string {
  return AT_WORD.exec(text)?.[1] ?? "";
}

/** How many edits still count as a typo of a tag. Nearly any short word is one edit from `gt`. */
function allowedEdits(name: string): number {
  if (name.length > 8) return 2;
  return name.length > 2 ? 1 : 0;
}

/** The tag that `word` looks like a typo of: `secret` for `secert`. */
function intendedTag(word: string): string | undefined {
  const lower = word.toLowerCase();
  if (COMMON_WORDS.has(lower)) return undefined;
  return Object.keys(TAGS).find((name) => isWithin(lower, name.toLowerCase(), allowedEdits(name)));
}

function misspeltTagError(word: string, meant: string, place: Place): Issue {
  const [subject, suggestion] = [`@${word}`, `@${meant}`];
  const hint = `Did you mean ${suggestion}? If it is prose, do not start the line with it.`;
  return error("invalid-tag", `${subject} is not a tag.`, { ...place, subject, suggestion, hint });
}

/** Where a tag's argument ends in `rest`, which is the comment line after the tag's name. */
function argumentEnd(name: TagName, rest: string): number {
  const { takes } = TAGS[name];
  if (takes === "nothing") return 0;
  for (const { 0: match, 1: word, index } of rest.matchAll(NEXT_AT_WORD)) {
    if (word === undefined) continue;
    if (takes === "words" && (isTagName(word) || intendedTag(word))) return index;
    // Even a tag that takes its whole line stops at a final `@secret`, and at `@message` unless
    // that could be part of a regular expression.
    if (word === "secret" && !rest.slice(index + match.length).trim()) return index;
    if (word === "message" && name !== "pattern") return index;
  }
  return rest.length;
}

export function startsWithTag(text: string): boolean {
  return isTagName(leadingAtWord(text));
}

/** Splits a key's comment into its documentation and its tags. */
export function parseComment(lines: CommentLine[], file: string, issues: Issue[]): Comment {
  const docs: string[] = [];
  const tags: Tag[] = [];
  let isSecret = false;
  for (const { text, line } of lines) {
    const secretTag: Tag = { name: "secret", argument: "", file, line };
    const earlierTags = tags.length;
    // Take tags off the start of the line. What is left of it is documentation.
    let rest = text;
    for (let name = leadingAtWord(rest); name; name = leadingAtWord(rest)) {
      if (!isTagName(name)) {
        const meant = intendedTag(name);
        if (meant) issues.push(misspeltTagError(name, meant, { file, line }));
        // A misspelt `@secret` still masks the key, or other errors would show its value.
        if (meant === "secret") tags.push(secretTag);
        break;
      }
      if (TAGS[name].wasProse && TAGS[name].takes === "nothing" && PROSE_FOLLOWS.test(rest)) {
        const hint = "If it is meant as a tag, put the prose on a line of its own.";
        issues.push(
          invalidTag({ name, argument: "", file, line }, "has no effect, since prose follows it.", {
            hint,
          }),
        );
        break;
      }
      rest = rest.slice(name.length + 1);
      const end = argumentEnd(name, rest);
      const argument = rest.slice(0, end).replace(/^:\s/, "").trim();
      const tag: Tag = { name, argument, file, line };
      tags.push(tag);
      // `@public false` must not be taken for `@public` and a word of prose.
      if (TAGS[name].takes === "nothing" && SWITCH_VALUE.test(rest))
        issues.push(invalidTag(tag, "takes no argument.", { hint: "To turn it off, remove it." }));
      rest = rest.slice(end).replace(/^[\s,.:;]+/, "");
    }
    // Unlike other tags, `@secret` counts anywhere in the comment: missing one would leak a value.
    isSecret ||= tags.slice(earlierTags).some((tag) => tag.name === "secret");
    if (!isSecret && mentionsSecretTag(text)) {
      tags.push(secretTag);
      isSecret = true;
    }
    // An empty line is kept, since it separates paragraphs.
    if (rest || !text) docs.push(safeProse(rest));
  }
  return { docs, tags };
}

/** The error "@name `problem`". If `advice` has no hint, the hint shows the tag's example. */
export function invalidTag(tag: Tag, problem: string, advice: IssueDetails = {}): Issue {
  const { name, file, line } = tag;
  const { hint = `For example: ${TAGS[name].example}`, suggestion } = advice;
  const subject = `@${name}`;
  const details = { file, line, hint, subject, ...(suggestion && { suggestion }) };
  return error("invalid-tag", `${subject} ${problem}`, details);
}
