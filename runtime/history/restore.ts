import {
  children,
  childShape,
  configError,
  equal,
  formatPath,
  isList,
  isTable,
  MASK,
  mergeField,
  own,
  put,
  valueAt,
  walk,
} from "../core/internal.js";
import type { Layer, Path, Shape, Table } from "../core/internal.js";

// A stored version holds `[secret]` in place of each secret. A rollback walks the version and the
// present config side by side, and takes each secret from the present config.

/** One part of the present config, both as it is and with its secrets masked. */
interface Present {
  real: unknown;
  masked: unknown;
}

/** The position of a stored list item that the present list lacks. */
const NOWHERE = -1;

/** The layers of a stored version, with the present config's secrets in place of its masks. */
export function restoredLayers(version: Table, config: Present, root: Shape): Layer[] {
  /** A layer for each value that is masked in the present config, so that it stays masked. */
  const secretLayers: Layer[] = [];

  function restore(stored: unknown, present: Present, path: Path, shape?: Shape): unknown {
    // A value may be masked without a `@secret` tag, such as one that a secret store gave.
    const isSecret = shape?.secret ?? (isOneSecret(stored) || isOneSecret(present.masked));
    // A key that every config must have was added after the version was saved.
    const isNewKey = stored === undefined && !shape?.optional;
    if (isSecret || isNewKey) return keepPresent(present, path);
    if (isList(stored)) return restoreList(stored, present, path, shape);
    return isTable(stored) ? restoreTable(stored, present, path, shape) : stored;
  }

  function restoreTable(stored: Table, present: Present, path: Path, shape?: Shape): Table {
    // A table may have gained keys since. A map goes back to its stored entries, plus its secrets.
    let presentKeys = isTable(present.masked) ? Object.keys(present.masked) : [];
    if (!shape?.fields)
      presentKeys = presentKeys.filter((key) => isOneSecret(own(present.masked, key)));
    const table: Table = {};
    for (const key of new Set([...Object.keys(stored), ...presentKeys])) {
      const child = childShape(shape, key);
      put(table, key, restore(own(stored, key), childOf(present, key), [...path, key], child));
    }
    return table;
  }

  function restoreList(stored: unknown[], present: Present, path: Path, shape?: Shape): unknown[] {
    const positions = matchItems(stored, isList(present.masked) ? present.masked : [], shape);
    return stored.map((item, index) => {
      const position = positions[index] ?? NOWHERE;
      const itemPath = [...path, index];
      if (position !== NOWHERE || !holdsSecret(item))
        return restore(item, childOf(present, position), itemPath, childShape(shape, index));
      const key = formatPath(itemPath);
      const message = `${key} held a secret, and the present config has no such item to take it from.`;
      const hint = "Add the item to the present config first.";
      throw configError("required", message, { key, hint });
    });
  }

  function keepPresent({ real, masked }: Present, path: Path): unknown {
    walk(masked, (value, steps) => {
      if (value !== MASK) return;
      const layer = { path: [...path, ...steps], values: valueAt(real, steps) };
      secretLayers.push({ source: "present secret", ...layer, secret: true });
    });
    return real;
  }

  const values = restore(version, config, [], root);
  return [{ values }, ...secretLayers];
}

function childOf({ real, masked }: Present, step: string | number): Present {
  return { real: own(real, step), masked: own(masked, step) };
}

/** Whether a mask is anywhere in a masked value, even within text such as a URL. */
function holdsSecret(value: unknown): boolean {
  if (typeof value === "string") return value.includes(MASK);
  return children(value).some(([, child]) => holdsSecret(child));
}

/** Whether a masked value is taken over whole: text with a mask in it, or a list of only masks. */
function isOneSecret(value: unknown): boolean {
  if (isList(value)) return value.length > 0 && value.every((item) => item === MASK);
  return typeof value === "string" && holdsSecret(value);
}

/**
 * The position of each stored item in the present list. Items are matched by a field that names
 * them, or else by their contents: after a reordering, position alone would give one server's
 * password to another.
 */
function matchItems(stored: unknown[], present: unknown[], shape: Shape | undefined): number[] {
  const field = [mergeField(shape) ?? "name", "id"].find(
    (candidate) => identifiesItems(candidate, stored) && identifiesItems(candidate, present),
  );
  const isSame = (a: unknown, b: unknown): boolean =>
    field ? equal(own(a, field), own(b, field)) : equal(a, b);
  const positions = stored.map((item, index) =>
    isSame(item, present[index]) ? index : present.findIndex((other) => isSame(item, other)),
  );
  // If items have no names and all but one are in their old positions, that one was edited.
  const moved = positions.filter((position, index) => position !== index);
  const isOneLost = moved.length === 1 && moved[0] === NOWHERE;
  const isEditInPlace = !field && stored.length === present.length && isOneLost;
  return isEditInPlace ? [...stored.keys()] : positions;
}

/** Whether every item has a value of its own in `field`, and none of those is masked. */
function identifiesItems(field: string, items: unknown[]): boolean {
  const names = items.map((item) => own(item, field));
  const areReadable = names.every((name) => name !== undefined && !holdsSecret(name));
  return areReadable && new Set(names).size === items.length;
}
