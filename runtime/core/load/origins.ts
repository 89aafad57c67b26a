// Where a value came from, for `explain` and for the place of an error.
import type { Explanation, Origin } from "../api.js";
import { formatPath, valueAt, type Path } from "../data/path.js";
import { isList, own } from "../data/table.js";
import type { Issue, Place } from "../issue.js";
import { shapeAt } from "../shape.js";
import type { Conversion } from "./convert.js";
import { placeIn } from "./layers.js";
import { isSecret, mask } from "./secrets.js";
import type { Load, Setter } from "./state.js";

/** Every layer that sets `path`, the most recent first. Worked out only when someone asks. */
function layersSetting(load: Load, path: Path): Setter[] {
  const inLayers = (at: Path): Setter[] => settersIn(load, at);
  return load.trace?.(path, inLayers) ?? inLayers(path);
}

function settersIn(load: Load, path: Path): Setter[] {
  const setters: Setter[] = [];
  for (const layer of [...(load.embedded?.() ?? []), ...load.layers]) {
    let value: unknown = layer.values;
    const pathInLayer = path.map((step, depth) => {
      const parent = path.slice(0, depth);
      const shape = isList(value) ? shapeAt(load.shape(), parent) : undefined;
      // A merged list's item may stand elsewhere in this layer's list.
      const item = shape?.merge && valueAt(load.values, [...parent, step]);
      const moved =
        shape?.merge && load.definition.listMerging?.find(value as [], item, +step, shape);
      value = own(value, moved ?? step);
      return moved ?? step;
    });
    if (value !== undefined) setters.unshift([value, placeIn(layer, pathInLayer)]);
  }
  return setters;
}

/** Where the value at `path` came from; for a missing one, where its table did. */
export function placeOf(load: Load, path: Path): Place | undefined {
  if (!path.length) return undefined;
  return layersSetting(load, path)[0]?.[1] ?? placeOf(load, path.slice(0, -1));
}

/** Adds an issue about the merged value at `path`, placed where that value came from. */
export function reportAt(load: Load, issue: Issue, path: Path): void {
  load.issues.push({ ...issue, key: formatPath(path), ...placeOf(load, path) });
}

export function explain(load: Load, path: Path): Explanation {
  const toOrigin = ([value, { source, file, path: onDisk, line }]: [unknown, Place]): Origin => ({
    value: mask(load, value, path),
    source: source as string,
    ...(file && { file }),
    ...(onDisk && { path: onDisk }),
    ...(line && { line }),
  });
  const value = valueAt(load.values, path);
  const setters = layersSetting(load, path);
  const place = value === undefined ? undefined : (setters.shift()?.[1] ?? placeOf(load, path));
  return { ...toOrigin([value, place ?? { source: "unset" }]), overridden: setters.map(toOrigin) };
}

/** For converting a value that is merged already: an issue is placed where that value came from. */
export function conversionOfMerged(load: Load): Conversion {
  return {
    isSecret: (path) => isSecret(load, path),
    report: (issue, path) => reportAt(load, issue, path),
  };
}
