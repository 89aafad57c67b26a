// Decides what the text of a layer holds: a row for each value, in the order of its file.

import {
  children,
  childShape,
  encode,
  formatPath,
  isContainer,
  isList,
  NO_VALUE,
  OVERRIDDEN,
  own,
} from "../../runtime/core/internal.js";
import type { Change, Layer, Path, Shape, Table } from "../../runtime/core/internal.js";
import { childNode, type Node } from "../../runtime/formats/read/node.js";
import type { Row } from "./layer-text.js";

/** Stands in a layer's values for one that `--only` has left out, since a later layer overrides it. */
export const LEFT_OUT = Symbol("overridden");

/** A list or map that has one line in its file keeps to one, up to this many characters. */
const SHORT = 80;

export interface LayerToPrint {
  /** The parsed file. It has the keys that `values` lacks, and their order. */
  root: Node;
  values: Table;
  /** Takes out the literal secrets, for environments that are not local. */
  withheld: readonly Change[];
  locate: Layer["locate"];
}

/** The keys or positions below a value. The file may name more keys than have a value. */
function stepsBelow(value: unknown, node: Node | undefined): Row["step"][] {
  const steps = children(value).map(([step]) => step);
  if (isList(value) || node?.kind !== "table") return steps;
  return [...new Set([...node.fields.keys(), ...steps])];
}

/** Whether JSON on the given line of the file says all that these rows say. */
function fitOnLine(rows: readonly Row[], line: number): boolean {
  return rows.every(
    (row) =>
      row.line === line &&
      row.withheld === undefined &&
      row.text !== OVERRIDDEN &&
      fitOnLine(row.children, line),
  );
}

/**
 * The top-level rows of a layer. A key of `rootShape` that the file names keeps its row even
 * without a value, since its shape and the places of its rules are told from there.
 */
export function layerRows(layer: LayerToPrint, rootShape: Shape): Row[] {
  const withheld = new Map(
    layer.withheld.map(([path, rest]) => [
      formatPath(path),
      rest === undefined ? "" : encode(rest),
    ]),
  );

  // `shape` is given only for a key with a path of its own, and so not within a list or map.
  const rowsBelow = (value: unknown, node: Node | undefined, path: Path, shape?: Shape): Row[] =>
    stepsBelow(value, node).flatMap((step) => {
      const isField = typeof step === "string" && !!shape?.fields;
      const field = isField ? childShape(shape, step) : undefined;
      return rowOf(own(value, step), childNode(node, step), [...path, step], field) ?? [];
    });

  const rowOf = (
    value: unknown,
    node: Node | undefined,
    path: Path,
    shape?: Shape,
  ): Row | undefined => {
    const line = layer.locate?.(path)?.line ?? 0;
    const row: Row = { step: path.at(-1) as Row["step"], text: "", line, children: [] };
    if (withheld.size) row.withheld = withheld.get(formatPath(path));
    if (value !== undefined && value !== LEFT_OUT && !isContainer(value))
      return { ...row, text: encode(value) };

    row.children = rowsBelow(value, node, path, shape);
    if (value === LEFT_OUT) return { ...row, text: OVERRIDDEN };
    if (value === undefined) {
      // A table with no row in it would only tell that the file sets something private.
      const isWorthARow = shape && (!shape.fields || shape.rules || row.children.length);
      return isWorthARow ? { ...row, text: NO_VALUE } : undefined;
    }
    if (!row.children.length) return { ...row, text: encode(value) };
    // The keys of a table need rows of their own, to carry their shapes.
    if ((shape?.fields && !isList(value)) || !fitOnLine(row.children, line)) return row;
    const text = encode(value);
    return text.length <= SHORT ? { ...row, text, children: [] } : row;
  };

  return rowsBelow(layer.values, layer.root, [], rootShape);
}
