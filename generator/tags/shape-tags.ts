import { mergeField, own, SCALARS } from "../../runtime/core/internal.js";
import { wordsOf, type ShapeTag, type TaggedKey, type TagProblem } from "./spec.js";

// The tags that say what a key is. Each holds in every environment.

const MERGES_OF_TABLES = ["replace", "deep"];
const MERGES = [...MERGES_OF_TABLES, "append", "prepend", "union", "intersection"];

function checkMerge(argument: string, { shape, item }: TaggedKey): TagProblem | undefined {
  const field = mergeField(shape);
  if (field === undefined && !MERGES.includes(argument)) {
    const hint = `The ways are ${MERGES.join(", ")} and by FIELD.`;
    return { problem: `${argument} is not a way to merge.`, hint };
  }
  if (!item && !MERGES_OF_TABLES.includes(argument))
    return { problem: `${argument} needs a list.`, hint: "A table takes replace or deep." };
  if (field === undefined || !item?.occurrences.length || own(shape.item?.fields, field))
    return undefined;
  const hint = "For example: @merge by name";
  return { problem: `by ${field} names no field of the list's items.`, hint };
}

/** The paths in the argument of `@alias`. One with a quoted step may hold spaces, and stands alone. */
export function oldPathsIn(argument: string): string[] {
  return argument.includes('"') ? [argument] : argument.split(/\s+/);
}

const MARK = { kind: "shape", takes: "nothing", mustAgree: false } as const;
const WORDS = { ...MARK, takes: "words" } as const;
const LINE = { ...MARK, takes: "line" } as const;

export const SHAPE_TAGS = {
  type: {
    ...WORDS,
    example: "@type duration",
    summary: "Sets the key's type, and converts text to it.",
    completions: Object.keys(SCALARS),
    mustAgree: true,
    readBy: "infer",
  },
  optional: { ...MARK, example: "@optional", summary: "The key may be absent.", readBy: "infer" },
  map: {
    ...MARK,
    example: "@map",
    summary: "A table with free keys.",
    apply(_, { shape }) {
      const hint = "Remove it, or write {} for a map with no entries.";
      return shape.entry ? undefined : { problem: "needs a table.", hint };
    },
  },
  merge: {
    ...WORDS,
    example: "@merge append",
    summary: "How a layer's value joins the inherited one.",
    completions: [...MERGES, "by"],
    mustAgree: true,
    apply: ({ argument }, key) => checkMerge(argument, key),
  },
  env: {
    ...WORDS,
    example: "@env DATABASE_URL",
    summary: "More variable names for the key.",
    readBy: "infer",
  },
  flag: {
    ...WORDS,
    example: "@flag port p",
    summary: "A flag name, and a short one.",
    apply({ argument }, { scope, shape }) {
      const names = wordsOf(argument).map((name) => name.replace(/^--?/, ""));
      const areNames = names.length > 0 && names.every((name) => /^\w[\w.-]*$/.test(name));
      if (!areNames || scope.includes(null))
        return { problem: "takes a name and perhaps a letter, outside lists and maps." };
      shape.flags = [...new Set([...(shape.flags ?? []), ...names])];
      return undefined;
    },
  },
  separator: {
    ...WORDS,
    example: "@separator ;",
    summary: "What divides a list given as text.",
    mustAgree: true,
    apply({ argument }, { shape }) {
      const [separator, ...others] = wordsOf(argument);
      if (!separator || others.length || !(shape.item ?? shape.entry))
        return { problem: "takes one separator, on a list or map." };
      shape.separator = separator;
      return undefined;
    },
  },
  alias: {
    ...WORDS,
    example: "@alias old.path",
    summary: "An old name that still works.",
    readBy: "keys",
  },
  deprecated: {
    ...LINE,
    example: "@deprecated Use timeout.",
    summary: "Warns where the key is set.",
    apply({ argument, file }, { shape }) {
      shape.deprecated ??= { text: argument, file };
      return undefined;
    },
  },
  secret: {
    ...MARK,
    example: "@secret",
    summary: "Masked everywhere; supplied at load outside local environments.",
    readBy: "infer",
  },
  public: { ...MARK, example: "@public", summary: "Kept in a --public build.", readBy: "narrow" },
  example: {
    ...LINE,
    example: "@example 30s",
    summary: "Shown in the docs.",
    apply: ({ argument }) => (argument ? undefined : { problem: "takes some text." }),
  },
} satisfies Record<string, ShapeTag>;
