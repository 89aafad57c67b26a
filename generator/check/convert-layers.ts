import {
  convertLayer,
  error,
  formatPath,
  placeIn,
  supplyingVariable,
  warning,
} from "../../runtime/core/internal.js";
import type { Change, ConvertedLayer, Issue, Load } from "../../runtime/core/internal.js";
import type { FileLayer } from "../../runtime/layers/document.js";
import { literalSecrets } from "../../runtime/layers/literal-secrets.js";
import { toLayer } from "../../runtime/layers/to-layer.js";
import type { Discovery } from "../discover/discover.js";
import { startsWithTag } from "../tags/comment.js";

/** A file's layer in its keys' types. */
export interface BuiltLayer extends ConvertedLayer {
  name: string;
  file: string;
  imports: string[];
  /** Whether a local environment reads it. */
  isLocal: boolean;
  /** Takes out its literal secrets. */
  withheld: Change[];
}

/** Converts each layer once, however many chains share it. `load` takes the issues. */
export function convertLayers(
  { chains, documents }: Discovery,
  load: Load,
): Map<FileLayer, BuiltLayer> {
  const used = new Set(chains.flatMap((chain) => chain.layers));
  const local = new Set(chains.flatMap((chain) => (chain.local ? chain.layers : [])));
  const report = (issue: Issue): unknown => load.issues.push(issue);
  const built = new Map<FileLayer, BuiltLayer>();
  for (const { file, layers, imports = [], looseComments } of documents) {
    for (const { line } of looseComments.filter(({ text }) => startsWithTag(text))) {
      const hint = "Put it right above its key, with no blank line between.";
      report(
        warning("invalid-tag", "This tag belongs to no key, and has no effect.", {
          file,
          line,
          hint,
        }),
      );
    }
    for (const layer of layers.filter((each) => used.has(each))) {
      const converted = convertLayer(
        load,
        toLayer(layer, load.shape(), load.definition.interpolate ?? true, report),
      );
      const withheld = literalSecrets(converted.values, load.shape());
      for (const [path] of local.has(layer) ? [] : withheld) {
        const key = formatPath(path);
        const message = `${key} is a secret, and has a literal value in a file that no local environment uses.`;
        const hint = `Leave it empty and set ${supplyingVariable(load, path)} at deploy, or use confold encrypt.`;
        report(error("committed-secret", message, { ...placeIn(converted, path), key, hint }));
      }
      built.set(layer, {
        ...converted,
        name: layer.name,
        file,
        imports: imports.map((each) => each.file),
        isLocal: local.has(layer),
        withheld,
      });
    }
  }
  return built;
}
