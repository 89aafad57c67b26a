// Puts each key's shape on the first row that names the key, where its file has the comment that
// it mostly comes from. A key with no tags or docs needs nothing there: its value implies its type.

import { addToGroup, encode, impliedType, NO_VALUE } from "../../runtime/core/internal.js";
import type { Rule, Shape } from "../../runtime/core/internal.js";
import type { Row } from "./layer-text.js";

/** A layer's row for one key. */
export interface RowInLayer {
  layer: { name: string; file: string };
  row: Row;
}

/**
 * A rule's place as a layer and a distance from the key's line in it, so that an edit higher up in
 * the file leaves it alone. Of a file's sections, the one with the nearest line is taken.
 */
function relativePlace({ at }: Rule, rows: readonly RowInLayer[]): [string, number] | string {
  const [, file, line] = /^(.*):(\d+)$/s.exec(at) ?? [];
  const places = rows
    .filter(({ layer }) => layer.file === file)
    .map(({ layer, row }): [string, number] => [layer.name, Number(line) - row.line]);
  return places.sort(([, a], [, b]) => Math.abs(a) - Math.abs(b))[0] ?? at;
}

/** A shape as JSON. Each key inside a list's item or a map's entry starts a line of its own. */
function shapeJson(shape: Partial<Shape>, rows: readonly RowInLayer[]): string {
  const { fields, item, entry, rules, ...others } = shape;
  const placed = rules?.map((rule) => ({ ...rule, at: relativePlace(rule, rows) }));
  const members = Object.entries({ ...others, ...(placed && { rules: placed }) }).map(
    ([name, value]) => `"${name}":${encode(value)}`,
  );
  if (item) members.push(`"item":${shapeJson(item, rows)}`);
  if (entry) members.push(`"entry":${shapeJson(entry, rows)}`);
  if (fields) {
    const lines = Object.entries(fields).map(
      ([name, field]) => `\n  ${JSON.stringify(name)}:${shapeJson(field, rows)}`,
    );
    members.push(`"fields":{${lines.join()}}`);
  }
  return `{${members.join()}}`;
}

/** Declares a key on `first`, with all that the row and those below it do not tell. */
function declare(first: Row, shape: Shape, rows: readonly RowInLayer[]): void {
  const declared: Partial<Shape> = { ...shape };
  delete declared.fields;
  if (shape.types.join() === impliedType(first.text)) delete declared.types;
  if (Object.keys(declared).length) first.shape = shapeJson(declared, rows).split("\n");
}

/**
 * Declares the keys in `table`, whose own row in each layer is among `tableRows`. It returns rows
 * for the keys that no layer names, such as another environment's under `--only`.
 */
export function declareKeys(table: Shape, tableRows: readonly RowInLayer[]): Row[] {
  const rowsByName = new Map<Row["step"], RowInLayer[]>();
  for (const { layer, row: parent } of tableRows)
    for (const row of parent.children) addToGroup(rowsByName, row.step, { layer, row });

  return Object.entries(table.fields ?? {}).flatMap(([name, shape]) => {
    const rows = rowsByName.get(name) ?? [];
    const children = declareKeys(shape, rows);
    const unnamed: Row = { step: name, text: shape.fields ? "" : NO_VALUE, line: 0, children };
    declare(rows[0]?.row ?? unnamed, shape, rows);
    return rows.length && !children.length ? [] : unnamed;
  });
}
