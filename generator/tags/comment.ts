import { error, isWithin, safeProse } from "../../runtime/core/internal.js";
import type { Issue, IssueDetails, Place } from "../../runtime/core/internal.js";
import { mentionsSecretTag } from "../../runtime/formats/read/comments.js";
import type { CommentLine } from "../../runtime/formats/read/node.js";
import { isTagName, TAGS, type TagName } from "./table.js";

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

/** Words that are one slip from a tag, but that people write on purpose. */
const COMMON_WORDS = new Set(
  "note notes nota now nor net bot dot got hot lot man main mine mix mac may map mark end ent get git let it at to me role rude flat types typed typedef examples messages".split(
    " ",
  ),
);

/** An `@word` that ends there: not `@example.com`, `@types/node` or `@max-power`. */
const AT_WORD = /^@([A-Za-z]+)(?![\w/@-]|\.\w)/;

function misspeltTag(word: string): string | undefined {
  if (COMMON_WORDS.has(word.toLowerCase())) return undefined;
  const edits = (name: string): number => (name.length > 8 ? 2 : name.length > 2 ? 1 : 0);
  return Object.keys(TAGS).find((name) =>
    isWithin(word.toLowerCase(), name.toLowerCase(), edits(name)),
  );
}

function misspeltTagError(word: string, meant: string, place: Place): Issue {
  const [subject, suggestion] = [`@${word}`, `@${meant}`];
  const hint = `Did you mean ${suggestion}? If it is prose, do not start the line with it.`;
  return error("invalid-tag", `${subject} is not a tag.`, { ...place, subject, suggestion, hint });
}

/** Where the argument at the start of `rest` ends. */
function argumentEnd(name: TagName, rest: string): number {
  if (TAGS[name].takes === "nothing") return 0;
  for (const { 0: match, 1: word, index } of rest.matchAll(
    /(?<=\s)(?:"[^"]*"|@([A-Za-z]+)(?=\s|$))/g,
  )) {
    if (word === undefined) continue;
    const endsLine =
      (word === "secret" && !rest.slice(index + match.length).trim()) ||
      (word === "message" && name !== "pattern");
    if (TAGS[name].takes === "line" ? endsLine : isTagName(word) || misspeltTag(word)) return index;
  }
  return rest.length;
}

export function startsWithTag(text: string): boolean {
  return isTagName(AT_WORD.exec(text)?.[1] ?? "");
}

/** Splits a key's comment into its documentation and its tags. */
export function parseComment(
  lines: readonly CommentLine[],
  file: string,
  issues: Issue[],
): Comment {
  const comment: Comment = { docs: [], tags: [] };
  for (const { text, line } of lines) {
    let rest = text;
    for (let name; (name = AT_WORD.exec(rest)?.[1]) !== undefined;) {
      if (!isTagName(name)) {
        const meant = misspeltTag(name);
        if (meant) issues.push(misspeltTagError(name, meant, { file, line }));
        // Until it is mended, other errors must not show the value.
        if (meant === "secret") comment.tags.push({ name: meant, argument: "", file, line });
        break;
      }
      rest = rest.slice(name.length + 1);
      const end = argumentEnd(name, rest);
      comment.tags.push({
        name,
        argument: rest.slice(0, end).replace(/^:\s/, "").trim(),
        file,
        line,
      });
      // `@public false` must not be taken for `@public` and a word of prose.
      if (TAGS[name].takes === "nothing" && /^[=(]|^:?\s*(false|no|off)\s*(@|$)/i.test(rest)) {
        const hint = "To turn it off, remove it.";
        issues.push(invalidTag({ name, argument: "", file, line }, "takes no argument.", { hint }));
      }
      rest = rest.slice(end).replace(/^[\s,.:;]+/, "");
    }
    if (mentionsSecretTag(text) && !comment.tags.some((tag) => tag.name === "secret")) {
      comment.tags.push({ name: "secret", argument: "", file, line });
    }
    if (rest || !text) comment.docs.push(safeProse(rest));
  }
  return comment;
}

/** The error for a tag. With no hint of its own, it shows the tag's example. */
export function invalidTag(tag: Tag, problem: string, advice: IssueDetails = {}): Issue {
  const { hint = `For example: ${TAGS[tag.name].example}`, suggestion } = advice;
  const subject = `@${tag.name}`;
  const details = {
    file: tag.file,
    line: tag.line,
    hint,
    subject,
    ...(suggestion && { suggestion }),
  };
  return error("invalid-tag", `${subject} ${problem}`, details);
}
