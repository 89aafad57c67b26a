import { isUtf8 } from "node:buffer";
import { isDeepStrictEqual } from "node:util";
import {
  childShape,
  closest,
  configError,
  didYouMean,
  error,
  formatPath,
  throwErrors,
  variableName,
  warning,
} from "../../core/internal.js";
import type { Issue, Layer, Path, Shape, SourceContext } from "../../core/internal.js";
import { isConfigFile } from "../../formats/parse.js";
import { findKeys, type FoundKeys } from "../../layers/find-key.js";
import { isAskedFor } from "../../sources/single-value.js";
import type { Policy } from "../policy/options.js";
import type { Entry } from "../store/store.js";

/** An entry's value, with bytes as text. */
export function valueOf({ value, place }: Entry): unknown {
  if (!(value instanceof Uint8Array)) return value;
  if (isUtf8(value)) return new TextDecoder().decode(value);
  const details = { file: place, hint: "Store it as text, such as base64." };
  throw configError("encoding", "The value is not valid UTF-8.", details);
}

/** The steps of a name such as `db/max_conn`, and the same split at its dots too. */
function spellingsOf(name: string): [bySlash: string[], byDot: string[]] {
  const words = name.split("/").filter(Boolean);
  return [words, words.flatMap((word) => word.split("."))];
}

/** The keys that an entry's name stands for: as a path with `/` or `.`, or else as a variable. */
export function keysOfEntry(name: string, at: Path, context: SourceContext): FoundKeys {
  const spellings = spellingsOf(name);
  const variable = variableName(context.definition.envPrefix, [...at, ...spellings[0]]);
  return findKeys(spellings, [name, variable], at, context);
}

/** A layer for each entry, at the key that its name stands for. */
export function entryLayers(
  entries: readonly Entry[],
  policy: Policy,
  context: SourceContext,
): Layer[] {
  const layers = new Map<string, Layer & { path: Path }>();
  const errors: Issue[] = [];
  for (const entry of entries) {
    const { name, place: file, secret } = entry;
    const { paths, isAmbiguous, deprecation } = keysOfEntry(name, policy.at, context);
    if (isAmbiguous) {
      const message = `${name} fits ${paths.map(formatPath).join(" and ")}.`;
      const hint = "Name it by the key's exact path.";
      errors.push(error("ambiguous-variable", message, { file, hint }));
      continue;
    }
    if (!paths.length && !isAskedFor(name, context))
      context.warn(stray(entry, policy, context.shape()));
    for (const path of paths) {
      const key = formatPath(path);
      if (deprecation) {
        const details = { source: policy.name, file, key, hint: `Use ${key}.` };
        context.warn(warning("deprecated", deprecation, details));
      }
      const values = valueOf(entry);
      const rival = layers.get(key);
      if (rival && !isDeepStrictEqual(rival.values, values)) {
        const message = `${key} is also set, to another value, by ${rival.file ?? ""}.`;
        errors.push(error("duplicate-key", message, { file, key, hint: "Remove one of the two." }));
      }
      const untyped = typeof values === "string";
      layers.set(key, { path, values, file, untyped, secret: secret || rival?.secret });
    }
  }
  throwErrors(errors);
  return [...layers.values()].sort((a, b) => comparePaths(a.path, b.path));
}

/** A table comes before its keys, and items in their order, however the store sorts names. */
function comparePaths(a: Path, b: Path): number {
  const positions = (path: Path): number =>
    path.reduce<number>((sum, step) => sum + (typeof step === "number" ? step : 0), 0);
  return a.length - b.length || positions(a) - positions(b);
}

function stray({ name, place: file }: Entry, { at, name: source }: Policy, shape: Shape): Issue {
  const path = [...at, ...spellingsOf(name)[1]];
  const advice = isConfigFile(name)
    ? { hint: "To read it as a document, name it in the key option." }
    : didYouMean(nearMiss(shape, path), "Add it to a config file and generate again.");
  const key = formatPath(path);
  const message = `${key} is not a key, and is left out.`;
  return warning("unknown-key", message, { source, file, key, ...advice });
}

/** The key that the first unknown step of a path may be a typo of. */
function nearMiss(shape: Shape, [step, ...rest]: Path): string | undefined {
  if (step === undefined) return undefined;
  const child = childShape(shape, step);
  return child ? nearMiss(child, rest) : closest(String(step), Object.keys(shape.fields ?? {}));
}
