// The tags that say what a key is: its type, its names and how it merges. Unlike a rule, each holds
// in every environment, whichever file it is written in.

import { maskText, mergeField, own, SCALARS } from "../../runtime/core/internal.js";
import { wordsOf } from "./arguments.js";
import { applyDateFormat } from "./date-format.js";
import type { ShapeTag, TaggedKey, TagProblem } from "./spec.js";

const MERGES_OF_TABLES = ["replace", "deep"];
const MERGES = [...MERGES_OF_TABLES, "append", "prepend", "union", "intersection"];

/** What is wrong with the argument of `@merge`, if anything. `shape.merge` is set already. */
function checkMerge(argument: string, { shape, item }: TaggedKey): TagProblem | undefined {
  const field = mergeField(shape);
  if (field === undefined && !MERGES.includes(argument)) {
    const hint = `The ways are ${MERGES.join(", ")} and by FIELD.`;
    return { problem: `${argument} is not a way to merge.`, hint };
  }
  if (!item && !MERGES_OF_TABLES.includes(argument))
    return { problem: `${argument} needs a list.`, hint: "A table takes replace or deep." };
  // While every list is empty, there is no item to look for the field in.
  if (field === undefined || !item?.occurrences.length || own(shape.item?.fields, field))
    return undefined;
  const hint = "For example: @merge by name";
  return { problem: `by ${field} names no field of the list's items.`, hint };
}

/**
 * The paths in the argument of `@alias`. A path with a quoted step, such as `a["b c"]`, may hold
 * spaces, so it is taken as the whole argument.
 */
export function oldPathsIn(argument: string): string[] {
  return argument.includes('"') ? [argument] : argument.split(/\s+/);
}

// The fields that several tags share, by how much of the line the tag takes.
const NO_ARGUMENT = { kind: "shape", takes: "nothing", mustAgree: false } as const;
const WORDS = { ...NO_ARGUMENT, takes: "words" } as const;
const LINE = { ...NO_ARGUMENT, takes: "line" } as const;

export const SHAPE_TAGS = {
  type: {
    ...WORDS,
    example: "@type duration",
    summary: "Sets the key's type, and converts text to it.",
    completions: Object.keys(SCALARS),
    mustAgree: true,
    readBy: "infer",
  },
  optional: {
    ...NO_ARGUMENT,
    example: "@optional",
    summary: "The key may be absent. A table, item or entry is, unless the deploy supplies it.",
    readBy: "infer",
  },
  map: {
    ...NO_ARGUMENT,
    example: "@map",
    summary: "A table with free keys.",
    apply(_, { shape }) {
      const hint = "Remove it, or write {} for a map with no entries.";
      return shape.entry ? undefined : { problem: "needs a table.", hint };
    },
  },
  template: {
    ...NO_ARGUMENT,
    example: "@template",
    summary: "This item or entry is no value: it gives the others their shape, tags and defaults.",
    wasProse: true,
    readBy: "keys",
  },
  dateFormat: {
    ...WORDS,
    example: "@dateFormat DD/MM/YYYY",
    summary: "How a date is written, with YYYY, MM, DD, HH, mm and ss.",
    completions: ["DD/MM/YYYY", "MM/DD/YYYY", "DD.MM.YYYY", "YYYYMMDD"],
    mustAgree: true,
    wasProse: true,
    apply: ({ argument }, { shape }) => applyDateFormat(argument, shape),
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
  noEnv: {
    ...NO_ARGUMENT,
    example: "@noEnv",
    summary: "The key answers to no variable but those of its @env.",
    wasProse: true,
    apply(_, { shape }) {
      shape.noEnv = true;
      return undefined;
    },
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
      // Masked here, since a load prints this text too, in its warnings and in the help for flags.
      shape.deprecated ??= { text: maskText(argument), file };
      return undefined;
    },
  },
  secret: {
    ...NO_ARGUMENT,
    example: "@secret",
    summary: "Masked everywhere; supplied at load outside local environments.",
    readBy: "infer",
  },
  public: {
    ...NO_ARGUMENT,
    example: "@public",
    summary: "Kept in a --public build.",
    readBy: "narrow",
  },
  example: {
    ...LINE,
    example: "@example 30s",
    summary: "Shown in the docs.",
    apply: ({ argument }) => (argument ? undefined : { problem: "takes some text." }),
  },
} satisfies Record<string, ShapeTag>;
