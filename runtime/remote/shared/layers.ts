import { isDeepStrictEqual } from "node:util";
import {
  childShape,
  closest,
  configError,
  didYouMean,
  error,
  formatPath,
  haveSameLetters,
  haveSameWords,
  shapeAt,
  throwErrors,
  variableName,
  warning,
} from "../../core/internal.js";
import type { Issue, Layer, Path, Shape, SourceContext } from "../../core/internal.js";
import { isConfigFile, parseFile } from "../../formats/parse.js";
import { IMPORTS, toDocument } from "../../layers/document.js";
import { toLayerAtLoad } from "../../layers/file-layers.js";
import { findKeys, preferCloseNames, type FoundKeys } from "../../layers/find-key.js";
import { maskRefusedKeys, misreadWarnings } from "../../layers/misreads.js";
import { holdsSecretTag, splitSecrets } from "../../layers/tagged-secrets.js";
import {
  isNamedByPlaceholder,
  parentsFirst,
  warnOfCiphertext,
} from "../../sources/single-value.js";
import { decodeEntry, fieldEntry } from "./entries.js";
import { usageError } from "./failure.js";
import type { Policy } from "./policy.js";
import type { Entry, StoredDocument } from "./store.js";

// Turns a store's content into layers: each entry sets the key that its name stands for, and a
// document is read like a config file.

/** A layer for each key that the entries set. An entry that fits no key warns. */
export function entryLayers(entries: Entry[], policy: Policy, context: SourceContext): Layer[] {
  const layers = new Map<string, Layer & { path: Path }>();
  const errors: Issue[] = [];
  const keys = preferCloseNames(entries.map(({ name }) => keysOfEntry(name, policy.at, context)));
  for (const [index, entry] of entries.entries()) {
    const { name, place: file, secret } = entry;
    const { paths, isAmbiguous, deprecation } = keys[index] as FoundKeys;
    if (isAmbiguous) {
      const message = `${name} fits ${paths.map(formatPath).join(" and ")}.`;
      const hint = "Name it by the key's exact path.";
      errors.push(error("ambiguous-variable", message, { file, hint }));
      continue;
    }
    if (!paths.length && deprecation) {
      const hint = "The new name is set too, and wins. Remove this entry.";
      context.warn(warning("deprecated", deprecation, { source: policy.name, file, hint }));
    } else if (!paths.length && !isNamedByPlaceholder(name, context))
      context.warn(unknownKeyWarning(entry, policy, context.shape()));
    for (const path of paths) {
      const key = formatPath(path);
      if (deprecation) {
        const details = { source: policy.name, file, key, hint: `Use ${key}.` };
        context.warn(warning("deprecated", deprecation, details));
      }
      const values = decodeEntry(entry);
      const earlier = layers.get(key);
      if (earlier && !isDeepStrictEqual(earlier.values, values)) {
        const message = `${key} is also set, to another value, by ${earlier.file ?? ""}.`;
        errors.push(error("duplicate-key", message, { file, key, hint: "Remove one of the two." }));
      }
      const untyped = typeof values === "string";
      if (untyped) warnOfCiphertext(values, [path], { source: policy.name, file }, context);
      layers.set(key, { path, values, file, untyped, secret: secret || earlier?.secret });
    }
  }
  throwErrors(errors);
  // A table comes before its keys, so that they win over it. List items come in their own order,
  // although a store sorts `hosts/10` before `hosts/2`.
  return [...layers.values()].sort(
    (a, b) => parentsFirst(a, b) || indexSum(a.path) - indexSum(b.path),
  );
}

/** The sum of the list positions in a path: 3 for `hosts[1].ports[2]`. */
function indexSum(path: Path): number {
  return path.filter((step) => typeof step === "number").reduce((sum, step) => sum + step, 0);
}

/** The keys that an entry's name stands for: as a path with `/` or `.`, or else as a variable. */
export function keysOfEntry(name: string, at: Path, context: SourceContext): FoundKeys {
  const { bySlash, bySlashAndDot } = splitName(name);
  const variable = variableName(context.definition.envPrefix, [...at, ...bySlash]);
  const paths = [bySlash, bySlashAndDot].map((steps) => [...at, ...steps]);
  const isClose = (step: string, key: string): boolean =>
    haveSameWords(step, key) || haveSameLetters(step, key);
  return findKeys({ paths, variables: [name, variable], at, isClose }, context);
}

/** Both ways to split a name: a dot separates keys in `db.host` but not in `a/example.com`. */
function splitName(name: string): { bySlash: string[]; bySlashAndDot: string[] } {
  const bySlash = name.split("/").filter(Boolean);
  return { bySlash, bySlashAndDot: bySlash.flatMap((step) => step.split(".")) };
}

function unknownKeyWarning({ name, place: file }: Entry, policy: Policy, shape: Shape): Issue {
  const path = [...policy.at, ...splitName(name).bySlashAndDot];
  const advice = isConfigFile(name)
    ? { hint: "To read it as a document, name it in the key option." }
    : didYouMean(nearMiss(shape, path), "Add it to a config file and generate again.");
  const key = formatPath(path);
  const message = `${key} is not a key, and is left out.`;
  return warning("unknown-key", message, { source: policy.name, file, key, ...advice });
}

/** The name that the first unknown step of a path may be a typo of. */
function nearMiss(shape: Shape, [step, ...rest]: Path): string | undefined {
  if (step === undefined) return undefined;
  const child = childShape(shape, step);
  return child ? nearMiss(child, rest) : closest(String(step), Object.keys(shape.fields ?? {}));
}

/** A document's layers. Unlike a config file, it can have no imports, and `${…}` stays text. */
export async function documentLayers(
  { content, place: file, format }: StoredDocument,
  policy: Policy,
  context: SourceContext,
): Promise<Layer[]> {
  const { at, name: source } = policy;
  const shape = shapeAt(context.shape(), at);
  if (!shape)
    throw usageError(source, `The option at names ${formatPath(at)}, which is not a key.`);
  const warn = (issue: Issue): void => context.warn({ source, ...issue });
  const { root, warnings } = await parseFile(content, { file, format });
  warnings.forEach(warn);
  misreadWarnings(root, { file, interpolate: false, at, shape }).forEach(warn);
  maskRefusedKeys(root, shape);

  // A flat name, such as `DB_HOST` in a .env file, is taken out and finds its key as an entry does.
  const flatEntries: Entry[] = [];
  for (const [name, node] of root.fields) {
    if (childShape(shape, name) || node.kind !== "scalar") continue;
    const { paths, isFallback } = keysOfEntry(name, at, context);
    // The converter deals with a fallback name whose key the document has too.
    const isAlsoExact = (path: Path): boolean =>
      path.length === at.length + 1 && root.fields.has(String(path.at(-1)));
    if (!paths.length || (isFallback && paths.some(isAlsoExact))) continue;
    flatEntries.push({ ...fieldEntry(name, node, file), secret: holdsSecretTag(node) });
    root.fields.delete(name);
  }

  const { imports, layers } = toDocument(file, root, undefined);
  if (imports?.length) {
    const details = { file, line: imports[0]?.line, hint: "List each document as a source." };
    throw configError("invalid-directive", `${IMPORTS} has no effect in a store.`, details);
  }
  const nested = layers.flatMap((fileLayer) => {
    const { values, untyped, placeholders, merging, ...relative } = toLayerAtLoad(
      fileLayer,
      shape,
      false,
      context,
    );
    // The document's paths start at `at`, and those of a layer at the config's root.
    const unset = relative.unset?.map((path) => [...at, ...path]);
    const locate: Layer["locate"] = (path) => relative.locate?.(path.slice(at.length));
    const templates = relative.templates?.map((template): Layer => ({
      ...template,
      path: [...at, ...(template.path ?? [])],
      locate: (path) => template.locate?.(path.slice(at.length)),
    }));
    const layer = { path: at, values, file, untyped, unset, locate };
    return splitSecrets(
      merging ? { ...layer, placeholders, merging, templates } : layer,
      fileLayer.root,
      shape,
    );
  });
  return [...nested, ...entryLayers(flatEntries, policy, context)];
}
