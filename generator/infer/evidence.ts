import { formatPath, parseTemplate, SCALARS, warning } from "../../runtime/core/internal.js";
import type { TypeName } from "../../runtime/core/internal.js";
import { placeOfNode, type FileLayer } from "../../runtime/layers/document.js";
import type { Key, Occurrence } from "../keys/key.js";
import type { Inference } from "./context.js";

const WORDS: Partial<Record<TypeName, string>> = {
  string: "text",
  number: "a number",
  bigint: "a number",
  boolean: "a boolean",
  list: "a list",
  table: "a table",
  map: "a table",
};

/** The type that a lone `${VAR:-default}` has, and undefined for text with no placeholder. */
function templateType(text: string): TypeName | undefined {
  if (!text.includes("${")) return undefined;
  const parts = parseTemplate(text);
  if (parts?.every((part) => typeof part === "string")) return undefined;
  let only = parts?.length === 1 ? parts[0] : undefined;
  while (typeof only === "object" && only.kind === "variable" && only.fallback?.length === 1)
    only = only.fallback[0];
  if (typeof only !== "string") return "string";
  if (/^(true|false)$/i.test(only)) return "boolean";
  // `007` and `1.10` would lose digits as numbers.
  return SCALARS.number.read(only) !== undefined && String(Number(only)) === only
    ? "number"
    : "string";
}

/** Sorts a key's values by how much they say about its type. */
function weigh(
  key: Key,
  context: Inference,
  suppliedAtDeploy: boolean,
): { firm: Map<TypeName, Occurrence[]>; hints: TypeName[] } {
  const firm = new Map<TypeName, Occurrence[]>();
  const hints: TypeName[] = [];
  const add = (type: TypeName, occurrence: Occurrence): void => {
    if (!firm.get(type)?.push(occurrence)) firm.set(type, [occurrence]);
  };
  for (const occurrence of key.occurrences) {
    const { node, layer } = occurrence;
    if (node.kind !== "scalar")
      add(node.kind === "table" && key.entry ? "map" : node.kind, occurrence);
    else if (!context.isInChain(layer))
      hints.push(node.value === null ? "unknown" : (typeof node.value as TypeName));
    else if (typeof node.value !== "string") {
      if (node.value !== null) add(typeof node.value as TypeName, occurrence);
    } else {
      const hint = context.interpolate ? templateType(node.value) : undefined;
      if (hint) hints.push(hint);
      else if (!node.untyped && !(suppliedAtDeploy && node.value === "")) add("string", occurrence);
    }
  }
  return { firm, hints };
}

function valueOf({ node }: Occurrence): unknown {
  return node.kind === "scalar" ? node.value : undefined;
}

/** Text that overrides a number or boolean, and reads as one, is converted and no disagreement. */
function dropConvertibleText(firm: Map<TypeName, Occurrence[]>, context: Inference): void {
  for (const type of ["number", "bigint", "boolean"] as const) {
    const typed = [...new Set<FileLayer>(firm.get(type)?.map(({ layer }) => layer))];
    const left = firm
      .get("string")
      ?.filter(
        (text) =>
          SCALARS[type].read(valueOf(text)) === undefined ||
          !typed.some((layer) => context.overrides(text.layer, layer)),
      );
    if (left?.length) firm.set("string", left);
    else firm.delete("string");
  }
}

function warnOfDisagreement(key: Key, firm: Map<TypeName, Occurrence[]>, context: Inference): void {
  const sides = [...firm].map(([type, [first]]) => ({
    words: WORDS[type] as string,
    ...(first as Occurrence),
  }));
  sides.sort(
    (a, b) =>
      key.occurrences.findIndex(({ node }) => node === a.node) -
      key.occurrences.findIndex(({ node }) => node === b.node),
  );
  const [a, b] = sides;
  // A file that mixes types within one list or map does so on purpose.
  if (!a || !b || a.words === b.words || (key.scope.at(-1) === null && a.layer === b.layer)) return;
  const at = formatPath(b.path);
  const message = `${at} is ${b.words} here, but ${a.words} at ${a.layer.file}:${a.node.line}, so its type is a union.`;
  const hint = `Make them agree, or if both are meant, ${firm.has("table") || firm.has("map") ? 'ignore "mixed-types" in confold.json' : "say so with @type A | B"}.`;
  context.issues.push(
    warning("mixed-types", message, { ...placeOfNode(b.layer.file, b.node), key: at, hint }),
  );
}

/** The types that a key's values show, null aside. None if they show nothing. */
export function typesFromValues(
  key: Key,
  context: Inference,
  suppliedAtDeploy: boolean,
): TypeName[] {
  const { firm, hints } = weigh(key, context, suppliedAtDeploy);
  if (firm.size > 1) {
    dropConvertibleText(firm, context);
    if (
      firm.has("bigint") &&
      firm.get("number")?.every((each) => Number.isSafeInteger(valueOf(each)))
    )
      firm.delete("number");
    warnOfDisagreement(key, firm, context);
  }
  if (firm.size) return [...firm.keys()];
  // A placeholder with no default says nothing against one with a default.
  const telling = new Set(hints.filter((hint) => hint !== "string"));
  const hasTextDefault = key.occurrences.some(
    (each) => hasTextAround(valueOf(each)) && context.isInChain(each.layer),
  );
  return telling.size === 1 && !hasTextDefault ? [...telling] : hints.length ? ["string"] : [];
}

function hasTextAround(value: unknown): boolean {
  if (typeof value !== "string" || templateType(value) !== "string") return false;
  const [first, second] = parseTemplate(value) ?? [];
  return (
    second !== undefined ||
    (typeof first === "object" && first.kind === "variable" && !!first.fallback?.length)
  );
}
