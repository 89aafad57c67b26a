// The types of the entries in the table of tags. Every field that a tag needs in order to work is
// required, so a tag that is only half added does not compile.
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

/** How a tag is written, and how an editor presents it. */
interface TagSyntax {
  /**
   * Where the argument ends: `words` at the next tag, and `line` at the end of the comment line.
   */
  takes: "nothing" | "words" | "line";
  /** A correct use of the tag, for editors and for the hint of an error. */
  example: string;
  summary: string;
  /** The words that an editor offers as its argument. */
  completions?: readonly string[];
  /** It came after the first release, where it was prose. So a fault in it is only a warning. */
  wasProse?: true;
}

/** What a shape tag sees of its key, once the key has its types. */
export interface TaggedKey {
  scope: Scope;
  shape: Shape;
  item?: { occurrences: readonly unknown[] };
}

/**
 * A tag that says what a key is, and so holds in every environment. With `mustAgree`, all files
 * must give it the same argument. `apply` checks the tag and records it in the key's shape.
 */
export type ShapeTag = TagSyntax & { kind: "shape"; mustAgree: boolean } & (
    | { apply(tag: { argument: string; file: string }, key: TaggedKey): TagProblem | undefined }
    /** The stage that reads it, for a tag that is needed before the key has its types, or later. */
    | { readBy: "keys" | "infer" | "narrow" }
  );

type Checks = typeof core & typeof cel;

/** A rule's check at load. It says what the value must do, or gives undefined if it passes. */
type CheckOf<Argument> = (value: unknown, argument: Argument, load: never) => string | undefined;
type AnyCheckName = keyof Checks & `${"rule" | "format"}${string}`;

/**
 * The exports of `confold/runtime` and `confold/cel` that check a rule with this argument.
 * While the compiler has yet to infer the argument from an inline `parse`, it is `unknown`.
 */
type CheckName<Argument> = unknown extends Argument
  ? AnyCheckName
  : { [Name in AnyCheckName]: Checks[Name] extends CheckOf<Argument> ? Name : never }[AnyCheckName];

/** What each tool needs to know of a rule, once its argument has been parsed. */
export interface RuleSpec<Argument> {
  /**
   * The name of the function that checks it. Null for `@required`, which is built into the core.
   */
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
  /** On a list or map: whether the rule is about the container (`@min`) or each item (`@enum`). */
  appliesTo: "whole" | "items";
  /** Reads the argument in the key's types, so that `@min 1s` on a duration gives 1000. */
  parse(text: string, types: readonly TypeName[]): { argument: Argument } | TagProblem;
}

/**
 * `@format`, which stands for a rule per name, and `@message`, which rewords the rule before it.
 */
export interface RuleHelperTag extends TagSyntax {
  kind: "format" | "message";
}

/**
 * Declares a rule tag. The compiler checks that `parse`, `check`, `describe` and `schema` agree on
 * the argument's type. The result drops that type, so that all rules fit in one table.
 */
export function ruleTag<Argument>(spec: Omit<RuleTag<Argument>, "kind">): RuleTag<never> {
  return { kind: "rule", ...spec } as unknown as RuleTag<never>;
}
