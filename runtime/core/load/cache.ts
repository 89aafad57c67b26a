// Opens the values that a generated file embeds, and starts a load from them.
import { formatPath, setAt, walk, type Path } from "../data/path.js";
import { copy, isList, type Table } from "../data/table.js";
import type { Change, Definition, EmbeddedLayer, EnvironmentDefinition } from "../definition.js";
import type { Place } from "../issue.js";
import type { Shape } from "../shape.js";
import { once } from "../steps.js";
import { decode, decodeTable } from "./encoding.js";
import type { ConvertedLayer, Load, LoadInputs } from "./state.js";

/** Applies the changes to `values` in place. */
export function withChanges(values: Table, changes: readonly Change[] = []): Table {
  for (const [path, value] of changes) setAt(values, path, value);
  return values;
}

/** A layer's values for one environment. Only a local one keeps the secrets written in files. */
export function valuesFor(
  isLocal: boolean | undefined,
  values: Table,
  withheld: readonly Change[] | undefined,
): Table {
  return isLocal || !withheld?.length ? values : withChanges(copy(values), withheld);
}

export function shapeOf(definition: Definition): Shape {
  return { types: ["table"], fields: decodeTable(definition.shape) as Record<string, Shape> };
}

/** One environment's merged values: the shared ones, with its own changes on top. */
export function embeddedValues(
  { shared }: Definition,
  { changes = "" }: EnvironmentDefinition,
): Table {
  const lines = changes.split("\n");
  const change = (values: Table, line: number): Table =>
    withChanges(values, decode(lines[line] || "[]") as Change[]);
  return change(decodeTable(shared ?? "[{}]", change), 0);
}

/** A load that holds the environment's prebuilt values, or none if a source gives the chain. */
export function startLoad(inputs: LoadInputs): Load {
  const { definition, environment, embedded } = inputs;
  const values = embedded ? embeddedValues(definition, environment) : {};
  return {
    fetchedSecrets: new Map(),
    ...inputs,
    values,
    layers: [],
    issues: [],
    unchecked: new Set(embedded ? environment.pending : Object.keys(inputs.shape().fields ?? {})),
    secretPaths: new Set(),
  };
}

/** Every embedded layer by name, as `environment` may see it. */
export function embeddedLayers(
  definition: Definition,
  environment: EnvironmentDefinition,
): Map<string, Omit<EmbeddedLayer, "values"> & ConvertedLayer> {
  const layers = (decode(definition.layers ?? "[]") as EmbeddedLayer[]).map((layer) => {
    const all = isList(layer.values)
      ? withChanges(decodeTable(definition.shared as string), layer.values)
      : layer.values;
    // `layer.lines` has no paths. It follows the order in which `walk` visits the values.
    const lines = once(() => {
      const byPath = new Map<string, number | undefined>();
      walk(all, (_, path) => byPath.set(formatPath(path), layer.lines[byPath.size]));
      return byPath;
    });
    const values = valuesFor(environment.local, all, layer.withheld);
    const locate = (path: Path): Place => ({ line: lines().get(formatPath(path)) });
    return [layer.name, { ...layer, values, source: "file", locate }] as const;
  });
  return new Map(layers);
}
