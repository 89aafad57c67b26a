// Adds one layer to a load: first converted to the types, then merged on top.
import { formatPath, leaves, nest, parsePath, valueAt, type Path } from "../data/path.js";
import { isTable, isTemplate, own, type Table } from "../data/table.js";
import { error, warning, type Issue, type Place } from "../issue.js";
import { shapeAt } from "../shape.js";
import type { Layer } from "../source.js";
import { convert } from "./convert.js";
import { merge, unsetAt } from "./merge.js";
import { isSecret } from "./secrets.js";
import type { ConvertedLayer, Load } from "./state.js";

/** Where a layer sets `path`. */
export function placeIn(layer: Layer, path: Path): Place {
  const { source, file } = layer;
  return { source, ...(file && { file }), ...layer.locate?.(path) };
}

/** Holds a layer to the types. What does not fit is reported and left out. */
export function convertLayer(load: Load, layer: Layer & { source: string }): ConvertedLayer {
  const report = (issue: Issue, path: Path): void => {
    load.issues.push({ ...issue, key: formatPath(path), ...placeIn(layer, path) });
  };
  let values: unknown = nest(layer.path ?? [], layer.values);
  if (load.definition.aliases && isTable(values)) {
    values = load.definition.aliases.rename(values, (message, old) =>
      report(warning("deprecated", message), old),
    );
  }
  const conversion = {
    file: layer.file,
    isSecret: (path: Path) => !!layer.secret || isSecret(load, path),
    report,
  };
  const converted = convert(conversion, values, load.shape(), [], layer.untyped);
  return { ...layer, values: (converted ?? {}) as Table };
}

/** Merges a converted layer on top of the load's values. */
export function stackLayer(load: Load, layer: ConvertedLayer): void {
  const { path: at = [] } = layer;
  load.merging ??= layer.merging;
  const merging = load.merging ?? load.definition.listMerging;
  const depth = at.findIndex((_, end) => {
    const value = valueAt(load.values, at.slice(0, end));
    return isTemplate(value) && !merging?.postpone?.(value, {}, undefined, 0);
  });
  if (depth > 0) {
    const key = formatPath(at.slice(0, depth));
    const message = `${key} comes from a placeholder, so no part of it can be set.`;
    const details = { ...placeIn(layer, at), key, hint: "Set it whole." };
    load.issues.push(error("invalid-type", message, details));
    return;
  }
  for (const path of layer.unset ?? []) {
    unsetAt(load.values, path, load.shape(), merging);
    load.unchecked.add(path[0] as string);
  }
  for (const [path] of layer.secret ? leaves(layer.values) : []) {
    // A later layer may move the items of a merged list, so the whole list counts.
    const list = path.findIndex((_, end) => {
      const shape = shapeAt(load.shape(), path.slice(0, end));
      return shape?.merge && shape.item;
    });
    load.secretPaths.add((list < 0 ? path : path.slice(0, list)).join());
  }
  for (const key of Object.keys(layer.values)) load.unchecked.add(key);
  merge(load.values, layer.values, load.shape(), merging, layer.path?.length);
  load.layers.push(layer);
}

export function applyLayer(load: Load, layer: Layer & { source: string }): void {
  stackLayer(load, convertLayer(load, layer));
}

/** Overrides are nested values, or values by path, for the table at `base`. */
export function applyOverrides(load: Load, overrides: object, base: Path = []): void {
  const fields = shapeAt(load.shape(), base)?.fields;
  for (const [key, values] of Object.entries<unknown>(overrides as Table)) {
    // A key's own name may hold a dot, and a map's entries are always names.
    const mayBePath = fields && key && !own(fields, key);
    const path = (mayBePath ? parsePath(key) : undefined) ?? [key];
    applyLayer(load, { source: "override", path: [...base, ...path], values });
  }
}
