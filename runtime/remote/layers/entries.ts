import { isUtf8 } from "node:buffer";
import { isDeepStrictEqual } from "node:util";
import {
  childShape,
  configError,
  didYouMean,
  error,
  formatPath,
  throwErrors,
  warning,
} from "../../core/internal.js";
import type { Issue, Layer, Path, Shape, SourceContext } from "../../core/internal.js";
import { isConfigFile } from "../../formats/parse.js";
import { findKeys, writtenPath } from "../../layers/find-key.js";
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
    const { paths, isAmbiguous, isOld } = findKeys(name, policy.at, context);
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
      if (isOld) {
        const details = { source: policy.name, file, key, hint: `Use ${key}.` };
        context.warn(warning("deprecated", `${name} is an old name.`, details));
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
  const path = writtenPath(name, at);
  const hint = isConfigFile(name)
    ? "To read it as a document, name it in the key option."
    : (nearMiss(shape, path) ?? "Add it to a config file and generate again.");
  const key = formatPath(path);
  return warning("unknown-key", `${key} is not a key, and is left out.`, {
    source,
    file,
    key,
    hint,
  });
}

function nearMiss(shape: Shape, [step, ...rest]: Path): string | undefined {
  if (step === undefined) return undefined;
  const child = childShape(shape, step);
  return child ? nearMiss(child, rest) : didYouMean(String(step), Object.keys(shape.fields ?? {}));
}
