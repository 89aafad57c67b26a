import { childShape, configError, formatPath, shapeAt } from "../../core/internal.js";
import type { Issue, Layer, SourceContext } from "../../core/internal.js";
import { parseFile } from "../../formats/parse.js";
import { IMPORTS, toDocument } from "../../layers/document.js";
import { holdsSecretTag, splitSecrets } from "../../layers/tagged-secrets.js";
import { toLayer } from "../../layers/to-layer.js";
import { misuse } from "../policy/failure.js";
import type { Policy } from "../policy/options.js";
import type { Entry, StoredFile } from "../store/store.js";
import { entryLayers, keysOfEntry } from "./entries.js";
import { fieldEntry } from "./fields.js";

/** A document's values. It is read like a config file, but has no imports and no placeholders. */
export async function fileLayers(
  { content, place: file, format }: StoredFile,
  policy: Policy,
  context: SourceContext,
): Promise<Layer[]> {
  const { at, name: source } = policy;
  const shape = shapeAt(context.shape(), at);
  if (!shape) throw misuse(source, `The option at names ${formatPath(at)}, which is not a key.`);
  const warn = (issue: Issue): void => context.warn({ source, ...issue });
  const { root, warnings } = await parseFile(content, { file, format });
  warnings.forEach(warn);

  // Flat names, as in a .env file, find their keys as the names in a store do.
  const flat: Entry[] = [];
  for (const [name, node] of root.fields) {
    if (childShape(shape, name) || node.kind !== "scalar") continue;
    if (!keysOfEntry(name, at, context).paths.length) continue;
    flat.push({ ...fieldEntry(name, node, file), secret: holdsSecretTag(node) });
    root.fields.delete(name);
  }

  const { imports, layers } = toDocument(file, root, undefined);
  if (imports?.length) {
    const details = { file, line: imports[0]?.line, hint: "List each document as a source." };
    throw configError("invalid-directive", `${IMPORTS} has no effect in a store.`, details);
  }
  const placed = layers.flatMap((each) => {
    const { values, untyped, unset, locate } = toLayer(each, shape, false, warn);
    const layer: Layer = {
      path: at,
      values,
      file,
      untyped,
      unset: unset?.map((path) => [...at, ...path]),
      locate: (path) => locate?.(path.slice(at.length)),
    };
    return splitSecrets(layer, each.root, shape);
  });
  return [...placed, ...entryLayers(flat, policy, context)];
}
