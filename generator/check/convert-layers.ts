// Converts each layer's values to the types of their keys, and finds the secrets written in it.

import { convertLayer, error, formatPath, placeIn, warning } from "../../runtime/core/internal.js";
import type {
  Change,
  ConvertedLayer,
  Issue,
  Layer,
  Load,
  Path,
} from "../../runtime/core/internal.js";
import type { FileLayer } from "../../runtime/layers/document.js";
import { literalSecrets } from "../../runtime/layers/literal-secrets.js";
import { misreadWarnings } from "../../runtime/layers/misreads.js";
import { toLayer } from "../../runtime/layers/to-layer.js";
import { variableForKey } from "../../runtime/layers/variable-for-key.js";
import type { Discovery } from "../discover/discover.js";
import { startsWithTag } from "../tags/comment.js";

/** A `@template` in its fields' types. Its values start at the root, as a layer's do. */
interface TypedTemplate extends ConvertedLayer {
  path: Path;
  withheld: Change[];
}

/** A file's layer with its values in their keys' types: `30s` has become 30000. */
export interface TypedLayer extends ConvertedLayer {
  name: string;
  file: string;
  imports: string[];
  /** Whether a local environment reads it. */
  isLocal: boolean;
  /** The changes that remove its literal secrets, for the environments that are not local. */
  withheld: Change[];
  typedTemplates: TypedTemplate[];
}

/** A layer in its keys' types, and the changes that remove its literal secrets. */
function convertAndWithhold(
  layer: Layer,
  isLocal: boolean,
  load: Load,
): ConvertedLayer & { withheld: Change[] } {
  const converted = convertLayer(load, { ...layer, source: "file" });
  const withheld = literalSecrets(converted.values, load.shape());
  // Only a local environment may use a literal secret, so in any other file it is a leak.
  for (const [path] of isLocal ? [] : withheld) {
    const key = formatPath(path);
    const message = `${key} is a secret, and has a literal value in a file that no local environment uses.`;
    const name = variableForKey(load.definition, load.shape(), path);
    const hint = `Leave it empty and ${name ? `set ${name}` : "supply it"} at deploy, or use confold encrypt.`;
    load.issues.push(
      error("committed-secret", message, { ...placeIn(converted, path), key, hint }),
    );
  }
  return { ...converted, withheld };
}

/** Converts each layer once, however many chains share it. The issues go to `load.issues`. */
export function convertLayers(discovery: Discovery, load: Load): Map<FileLayer, TypedLayer> {
  const { chains, documents } = discovery;
  const used = new Set(chains.flatMap((chain) => chain.layers));
  const local = new Set(chains.filter((chain) => chain.local).flatMap((chain) => chain.layers));
  const { interpolate = true, format } = load.definition;
  const report = (issue: Issue): unknown => load.issues.push(issue);
  const typedLayers = new Map<FileLayer, TypedLayer>();
  for (const document of documents) {
    const { file } = document;
    for (const { line, text } of document.looseComments.filter(({ text }) => startsWithTag(text))) {
      const message = "This tag belongs to no key, and has no effect.";
      const hint = "Put it right above its key, with no blank line between.";
      report(
        warning("invalid-tag", message, { file, line, hint, subject: /^@\w+/.exec(text)?.[0] }),
      );
    }
    const imports = document.imports?.map((imported) => imported.file) ?? [];
    for (const layer of document.layers) {
      if (!used.has(layer)) continue;
      misreadWarnings(layer.root, { file, interpolate, numbers: "none" }).forEach(report);
      const isLocal = local.has(layer);
      const { templates = [], ...own } = toLayer(layer, load.shape(), {
        interpolate,
        format,
        report,
      });
      const converted = convertAndWithhold(own, isLocal, load);
      const typedTemplates = templates.map((each) => ({
        ...convertAndWithhold(each, isLocal, load),
        path: each.path ?? [],
      }));
      typedLayers.set(layer, {
        ...converted,
        name: layer.name,
        file,
        imports,
        isLocal,
        typedTemplates,
      });
    }
  }
  return typedLayers;
}
