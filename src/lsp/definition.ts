import { existsSync } from "node:fs";
import path from "node:path";
import { Range, type Location } from "vscode-languageserver";
import { keyAt } from "../../generator/keys/key.js";
import { sectionDepth } from "../../generator/model/find-key.js";
import type { KeyPlace, RedactedKey } from "../../generator/model/redacted-key.js";
import type { RedactedModel } from "../../generator/model/redacted.js";
import type { Token } from "../../runtime/formats/outline/outline.js";
import { unquote } from "../../runtime/formats/outline/quotes.js";
import { IMPORTS, resolveImport } from "../../runtime/layers/document.js";
import { namedKey, tokenAt, type Cursor } from "./cursor.js";
import type { Workspace } from "./workspace.js";

/**
 * The places that the key at the cursor overrides: in each chain with the cursor's layer, the
 * nearest layer below that sets it.
 */
function overridden({ model, folder, file }: Cursor, token: Token, all: KeyPlace[]): KeyPlace[] {
  const name = folder.nameOf(file);
  const section = sectionDepth(model, token.path) ? token.path[0] : undefined;
  return model.environments.flatMap(({ layers }) => {
    const at = layers.findIndex((layer) => layer.file === name && layer.section === section);
    const below = layers.slice(0, Math.max(at, 0));
    return below
      .flatMap((layer) => all.find((each) => each.layer.name === layer.name) ?? [])
      .slice(-1);
  });
}

function placesOfOriginal(model: RedactedModel, { copyOf: [scope] }: RedactedKey): KeyPlace[] {
  const original = scope && keyAt(model.root, scope);
  return original ? [...placesOfOriginal(model, original), ...original.places] : [];
}

/**
 * Go to definition: from an import to its files, and from a key to what it overrides, or else to
 * where it is first set.
 */
export function definition(cursor: Cursor, workspace: Workspace): Location[] {
  const { folder, model, file } = cursor;
  const token = tokenAt(cursor);
  if (!token?.path.length) return [];
  const locate = (name: string, line = 1, column = 1): Location => ({
    uri: workspace.document(path.resolve(folder.dir, name)).uri,
    range: Range.create(line - 1, column - 1, line - 1, column - 1),
  });
  if (token.path[0] === IMPORTS && token.kind === "value") {
    const [importer, written] = [folder.nameOf(file), unquote(token.written)];
    const known = model.importedFiles(importer, written);
    const names = known.length ? known : [resolveImport(importer, written)];
    return names
      .filter((name) => existsSync(path.resolve(folder.dir, name)))
      .map((name) => locate(name));
  }
  const named = namedKey(cursor, token);
  // A list's items are not told apart by their positions, which differ from layer to layer.
  const isSame = (each: KeyPlace): boolean =>
    each.path.every((step, depth) => typeof step === "number" || step === named.path[depth]);
  const key = named.path.length ? keyAt(model.root, named.path) : undefined;
  const all = key?.places.filter(isSame) ?? [];
  const below = named.isReference ? [] : overridden(cursor, token, all);
  // A key of a table's copy is first set in the original.
  if (key && !key.isReference && !below.length) all.unshift(...placesOfOriginal(model, key));
  return [...new Set(below.length ? below : all.slice(0, 1))].map(({ layer, line, column }) =>
    locate(layer.file, line || 1, column || 1),
  );
}
