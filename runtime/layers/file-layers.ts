// The layers of a file or text that is read at load, and not at build time.
import { convertLayer, emptyLoad, valueAt, withChanges } from "../core/internal.js";
import type {
  ConvertedLayer,
  EnvironmentDefinition,
  Issue,
  Layer,
  Shape,
  SourceContext,
} from "../core/internal.js";
import type { FileLayer } from "./document.js";
import { literalSecrets } from "./literal-secrets.js";
import { warnOfMisreadsAtLoad } from "./misreads.js";
import { splitSecrets } from "./tagged-secrets.js";
import { knowsTemplates, withTemplatesApart } from "./templates.js";
import { toLayer } from "./to-layer.js";

type NamedLayer = Layer & { source: string };

interface LayerOptions {
  /** Takes out the literal values of `@secret` keys. */
  withhold?: boolean;
  interpolate?: boolean;
}

export function environmentOf({ definition, environment }: SourceContext): EnvironmentDefinition {
  return definition.environments.find(({ name }) => name === environment) as EnvironmentDefinition;
}

/**
 * The layer without its literal secrets. It is converted first, as at build time, so that an old
 * name or another spelling cannot hide one.
 */
function withoutLiteralSecrets(layer: NamedLayer, context: SourceContext): NamedLayer {
  const convert = (given: NamedLayer): [ConvertedLayer, Issue[]] => {
    const load = emptyLoad(context.definition, environmentOf(context), context.shape());
    return [convertLayer(load, given), load.issues];
  };
  const [converted, issues] = convert(layer);
  const withheld = literalSecrets(converted.values, context.shape());
  if (!withheld.length) return layer;
  const values = valueAt(withChanges(converted.values, withheld), layer.path ?? []);
  const result = { ...converted, untyped: false, values };
  // The load converts the layer again and reports what it finds, so only the other issues are
  // passed on.
  const repeated = new Set(convert(result)[1].map(({ message }) => message));
  for (const issue of issues) if (!repeated.has(issue.message)) context.warn(issue);
  return result;
}

/** `toLayer`, for a file whose templates the build has not set apart. */
export function toLayerAtLoad(
  file: FileLayer,
  shape: Shape,
  interpolate: boolean,
  context: SourceContext,
): NamedLayer {
  const { format } = context.definition;
  const root = knowsTemplates(context.definition)
    ? withTemplatesApart(file.root, shape)
    : file.root;
  return toLayer({ ...file, root }, shape, {
    interpolate,
    format,
    report: (issue) => context.warn(issue),
  });
}

/**
 * A layer with the values of the file, and then a masked one for each key that only this file tags
 * `@secret`.
 */
export function fileLayers(
  file: FileLayer,
  context: SourceContext,
  { withhold = false, interpolate = context.definition.interpolate ?? true }: LayerOptions,
): Layer[] {
  warnOfMisreadsAtLoad(file, context, interpolate);
  const layer = toLayerAtLoad(file, context.shape(), interpolate, context);
  if (withhold)
    layer.templates &&= layer.templates.map((each) =>
      withoutLiteralSecrets({ ...each, source: "file" }, context),
    );
  return splitSecrets(layer, file.root, context.shape()).map((each) =>
    withhold ? withoutLiteralSecrets(each, context) : each,
  );
}
