// What the table of tags must say of each one. Every field is required, so a tag that is half added
// does not compile.
import type * as cel from "../../runtime/cel/index.js";
import type * as core from "../../runtime/core/internal.js";
import type { IssueDetails, Scope, Shape, TypeName } from "../../runtime/core/internal.js";

export type JsonSchema = Record<string, unknown>;

/** The JSON types that rules have schema keywords for. */
export type JsonType = "number" | "string" | "array" | "object";

/** What is wrong with a tag, as the rest of a sentence that starts with its name. */
export interface TagProblem extends IssueDetails {
  problem: string;
}

interface TagSyntax {
  /** How much of the comment line is its argument. */
  takes: "nothing" | "words" | "line";
  /** For editors and error hints. */
  example: string;
  summary: string;
  /** The words that an editor offers as its argument. */
  completions?: readonly string[];
}

/** What a shape tag sees of its key, once the key has its types. */
export interface TaggedKey {
  scope: Scope;
  shape: Shape;
  item?: { occurrences: readonly unknown[] };
}

/** A tag that holds in every environment. With `mustAgree`, all files must give it the same argument. */
export type ShapeTag = TagSyntax & { kind: "shape"; mustAgree: boolean } & (
    | { apply(tag: { argument: string; file: string }, key: TaggedKey): TagProblem | undefined }
    /** The stage that reads it, for a tag that is needed before the key has its types, or later. */
    | { readBy: "keys" | "infer" | "model" | "narrow" }
  );

type Checks = typeof core & typeof cel;

type CheckOf<Argument> = (value: unknown, argument: Argument, load: never) => string | undefined;
type AnyCheckName = keyof Checks & `${"rule" | "format"}${string}`;

/**
 * The exports of `confold/runtime` and `confold/cel` that check a rule with this argument.
 * While the compiler has yet to infer the argument from an inline `parse`, it is `unknown`.
 */
type CheckName<Argument> = unknown extends Argument
  ? AnyCheckName
  : { [Name in AnyCheckName]: Checks[Name] extends CheckOf<Argument> ? Name : never }[AnyCheckName];

/** What each tool needs to know of a rule whose argument is read already. */
export interface RuleSpec<Argument> {
  /** Null only for `@required`, which the core's checker knows itself. */
  check: CheckName<Argument> | null;
  /** Whether the argument lists possible values, which for a secret must not be shown. */
  listsValues: boolean;
  /** In plain words: `at least 1`. */
  describe(argument: Argument, shape: Shape): string;
  /** The keywords that say the same of a JSON type; none where JSON Schema cannot say it. */
  schema(argument: Argument, type: JsonType): JsonSchema;
}

/** A tag that holds in the environments whose chain includes its file. */
export interface RuleTag<Argument> extends TagSyntax, RuleSpec<Argument> {
  kind: "rule";
  /** On a list or map, whether it is about the whole, or about each item. */
  appliesTo: "whole" | "items";
  parse(text: string, types: readonly TypeName[]): { argument: Argument } | TagProblem;
}

/** `@format`, which stands for a rule per name, and `@message`, which rewords the rule before it. */
export interface RuleHelperTag extends TagSyntax {
  kind: "format" | "message";
}

/** Checks that the parts of a rule agree on its argument's type, which the table then forgets. */
export function ruleTag<Argument>(spec: Omit<RuleTag<Argument>, "kind">): RuleTag<never> {
  return { kind: "rule", ...spec } as unknown as RuleTag<never>;
}

/** An argument's words. Quotes keep spaces together. */
export function wordsOf(argument: string): string[] {
  const matches = [...argument.matchAll(/"([^"]*)"|'([^']*)'|\S+/g)];
  return matches.map(([word, doubleQuoted, singleQuoted]) => doubleQuoted ?? singleQuoted ?? word);
}
