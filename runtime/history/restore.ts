import {
  children,
  childShape,
  configError,
  equal,
  formatPath,
  isContainer,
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

/** A part of the present config, and the same part masked. */
interface Present {
  real: unknown;
  masked: unknown;
}

function below({ real, masked }: Present, step: string | number): Present {
  return { real: own(real, step), masked: own(masked, step) };
}

function holdsSecret(value: unknown): boolean {
  if (typeof value === "string") return value.includes(MASK);
  return children(value).some(([, child]) => holdsSecret(child));
}

/** A value with a secret in it, or a list of nothing but secrets. */
function isOneSecret(value: unknown): boolean {
  if (!isList(value)) return !isContainer(value) && holdsSecret(value);
  return value.length > 0 && value.every((item) => item === MASK);
}

/**
 * Where each stored item stands in the present list; -1 if nowhere. Position alone would give one
 * server's password to another after a reordering.
 */
function pairItems(stored: unknown[], present: unknown[], shape: Shape | undefined): number[] {
  const tellsApart = (field: string): boolean =>
    [stored, present].every((items) => {
      const names = items.map((item) => own(item, field));
      return (
        new Set(names).size === items.length &&
        !names.some((name) => name === undefined || holdsSecret(name))
      );
    });
  const field = [mergeField(shape) ?? "name", "id"].find(tellsApart);
  const identity = (item: unknown): unknown => (field ? own(item, field) : item);
  const places = stored.map((item, index) =>
    equal(identity(item), identity(present[index]))
      ? index
      : present.findIndex((other) => equal(identity(item), identity(other))),
  );
  const moved = places.filter((place, index) => place !== index);
  const isEditInPlace = !field && stored.length === present.length && moved.join() === "-1";
  return isEditInPlace ? [...stored.keys()] : places;
}

class Restorer {
  /** One for each value that is masked now, so that it stays masked. */
  readonly secrets: Layer[] = [];

  restore(stored: unknown, present: Present, shape: Shape | undefined, path: Path): unknown {
    const isSecret = shape?.secret ?? (isOneSecret(stored) || isOneSecret(present.masked));
    // A key that every config must have was added after the version was saved.
    const isNew = stored === undefined && !shape?.optional;
    if (isSecret || isNew) return this.keep(present, path);
    if (isList(stored)) return this.restoreList(stored, present, shape, path);
    if (!isTable(stored)) return stored;
    const table: Table = {};
    const added = Object.keys(isTable(present.masked) ? present.masked : {}).filter(
      (key) => shape?.fields ?? isOneSecret(own(present.masked, key)),
    );
    for (const key of new Set([...Object.keys(stored), ...added])) {
      const child = childShape(shape, key);
      put(table, key, this.restore(own(stored, key), below(present, key), child, [...path, key]));
    }
    return table;
  }

  private restoreList(
    stored: unknown[],
    present: Present,
    shape: Shape | undefined,
    path: Path,
  ): unknown[] {
    const places = pairItems(stored, isList(present.masked) ? present.masked : [], shape);
    return stored.map((item, index) => {
      const [place = -1, at] = [places[index], [...path, index]];
      if (place >= 0 || !holdsSecret(item))
        return this.restore(item, below(present, place), childShape(shape, index), at);
      const key = formatPath(at);
      const message = `${key} held a secret, and the present config has no such item to take it from.`;
      const hint = "Add the item to the present config first.";
      throw configError("required", message, { key, hint });
    });
  }

  private keep({ real, masked }: Present, path: Path): unknown {
    walk(masked, (value, steps) => {
      if (value !== MASK) return;
      const values = valueAt(real, steps);
      this.secrets.push({
        source: "present secret",
        path: [...path, ...steps],
        values,
        secret: true,
      });
    });
    return real;
  }
}

/** The layers of a stored version, with the present config's secrets in place of its masks. */
export function restoredLayers(stored: Table, present: Present, shape: Shape): Layer[] {
  const restorer = new Restorer();
  const values = restorer.restore(stored, present, shape, []);
  return [{ values }, ...restorer.secrets];
}
