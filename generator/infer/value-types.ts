// Works out the types of a key that has no `@type`, from the values that the layers give it.

import { addToGroup, parseTemplate, SCALARS } from "../../runtime/core/internal.js";
import type { Issue, TypeName } from "../../runtime/core/internal.js";
import { hasTag, scalarOf, warningAt, type Key, type Occurrence } from "../keys/key.js";
import type { InferContext } from "./context.js";

const TYPE_WORDS: Partial<Record<TypeName, string>> = {
  string: "text",
  number: "a number",
  bigint: "a number",
  boolean: "a boolean",
  list: "a list",
  table: "a table",
  map: "a table",
};

/** The places where a file writes a key's value out, by the type of that value. */
type Literals = Map<TypeName, Occurrence[]>;

/**
 * The type that text with a placeholder suggests: number for `${PORT:-8080}`, boolean for
 * `${DEBUG:-false}`, and otherwise string. Undefined for text that has no placeholder.
 */
function templateType(text: string): TypeName | undefined {
  if (!text.includes("${")) return undefined;
  const parts = parseTemplate(text);
  if (parts?.every((part) => typeof part === "string")) return undefined;
  // Follow `${A:-${B:-1}}` down to its innermost default.
  let part = parts?.length === 1 ? parts[0] : undefined;
  while (typeof part === "object" && part.kind === "variable" && part.fallback?.length === 1)
    part = part.fallback[0];
  if (typeof part !== "string") return "string";
  if (/^(true|false)$/i.test(part)) return "boolean";
  // `007` and `1.10` stay text, since they would lose digits as numbers.
  const isNumber = SCALARS.number.read(part) !== undefined && String(Number(part)) === part;
  return isNumber ? "number" : "string";
}

/** Whether a value with a placeholder is surely text: `http://${HOST}`, or `${HOST:-localhost}`. */
function isTextTemplate(value: unknown): boolean {
  if (typeof value !== "string" || templateType(value) !== "string") return false;
  const [first, second] = parseTemplate(value) ?? [];
  if (second !== undefined) return true;
  return typeof first === "object" && first.kind === "variable" && !!first.fallback?.length;
}

/** Forgets text that overrides a number or boolean and reads as one, since it will be converted. */
function dropConvertibleText(literals: Literals, context: InferContext): void {
  for (const type of ["number", "bigint", "boolean"] as const) {
    const typedLayers = [...new Set(literals.get(type)?.map(({ layer }) => layer))];
    const isConvertible = (text: Occurrence): boolean =>
      SCALARS[type].read(scalarOf(text)) !== undefined &&
      typedLayers.some((layer) => context.overrides(text.layer, layer));
    const remaining = literals.get("string")?.filter((text) => !isConvertible(text));
    if (remaining?.length) literals.set("string", remaining);
    else literals.delete("string");
  }
}

/** Warns of a key whose values have several types, at the first value of the second type. */
function warnOfMixedTypes(key: Key, literals: Literals, issues: Issue[]): void {
  const firstOfEachType = [...literals].map(([type, [occurrence]]) => {
    const position = key.occurrences.findIndex(({ node }) => node === occurrence?.node);
    return { ...(occurrence as Occurrence), words: TYPE_WORDS[type] as string, position };
  });
  const [first, second] = firstOfEachType.sort((a, b) => a.position - b.position);
  if (!first || !second || first.words === second.words) return;
  // A file that mixes types within one list or map does so on purpose.
  if (key.scope.at(-1) === null && first.layer === second.layer) return;
  const problem = `is ${second.words} here, but ${first.words} at ${first.layer.file}:${first.node.line}, so its type is a union.`;
  // `@type` has no way to name a table.
  const hasTable = literals.has("table") || literals.has("map");
  const remedy = hasTable ? 'ignore "mixed-types" in confold.json' : "say so with @type A | B";
  const hint = `Make them agree, or if both are meant, ${remedy}.`;
  issues.push(warningAt(second, "mixed-types", problem, { hint }));
}

/**
 * The types of a key's values, other than null. It is empty if they tell nothing. Literal values
 * decide. Only without any do the guesses count, which come from placeholders and from
 * `custom-environment-variables`.
 */
export function typesFromValues(key: Key, context: InferContext): TypeName[] {
  const suppliedAtDeploy = key.shape.secret || hasTag(key, "required") || hasTag(key, "requiredIf");
  const literals: Literals = new Map();
  const guesses = new Set<TypeName>();
  for (const occurrence of key.occurrences) {
    const { node, layer } = occurrence;
    if (node.kind !== "scalar") {
      addToGroup(literals, node.kind === "table" && key.entry ? "map" : node.kind, occurrence);
    } else if (!context.isInChain(layer)) {
      guesses.add(node.value === null ? "unknown" : (typeof node.value as TypeName));
    } else if (typeof node.value === "string") {
      const guess = context.interpolate ? templateType(node.value) : undefined;
      // Text in an INI or .env file may stand for any type, and so may a "" that a deploy fills in.
      const fitsAnyType =
        node.untyped || ((suppliedAtDeploy || occurrence.inTemplate) && node.value === "");
      if (guess) guesses.add(guess);
      else if (!fitsAnyType) addToGroup(literals, "string", occurrence);
    } else if (node.value !== null) addToGroup(literals, typeof node.value as TypeName, occurrence);
  }

  if (literals.size > 1) {
    if (!context.keepsTypes) dropConvertibleText(literals, context);
    // Whole numbers beside a bigint are bigints too.
    const areWhole = literals.get("number")?.map(scalarOf).every(Number.isSafeInteger);
    if (literals.has("bigint") && areWhole) literals.delete("number");
    warnOfMixedTypes(key, literals, context.issues);
  }
  if (literals.size && context.keepsTypes) {
    // A `__format`, or the default of a placeholder, is as sure of its type as a literal.
    const isSure = (type: TypeName): boolean =>
      type === "string" ? key.occurrences.map(scalarOf).some(isTextTemplate) : type !== "unknown";
    return [...new Set([...literals.keys(), ...[...guesses].filter(isSure)])];
  }
  if (literals.size) return [...literals.keys()];
  if (!guesses.size) return [];
  // A bare `${PORT}` guesses string for want of a default, so `${PORT:-8080}` elsewhere beats it.
  guesses.delete("string");
  const inChains = key.occurrences.filter(({ layer }) => context.isInChain(layer));
  const isText = guesses.size !== 1 || inChains.map(scalarOf).some(isTextTemplate);
  return isText ? ["string"] : [...guesses];
}
