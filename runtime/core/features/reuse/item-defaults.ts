// `@template`: gives each item or entry the fields that it lacks, once all layers are merged.
import { valueAt, type Path } from "../../data/path.js";
import { children, copy, isContainer, isTable, own, put } from "../../data/table.js";
import { decode } from "../../embedded/format-2/text.js";
import { convertLayer } from "../../load/layers.js";
import { merge } from "../../load/merge.js";
import type { Load } from "../../load/state.js";
import { childShape, shapeAt, type Shape } from "../../shape.js";
import type { Layer } from "../../source.js";
import type { DerivedOrigins } from "./origins.js";
import { isReference, reuseMerging } from "./reference.js";

interface Default {
  value: unknown;
  file: string | undefined;
}

/**
 * Each field that a template's converted values give a default, with its path. A table's default is
 * an empty one, which the defaults of its own fields then fill. Empty text is no default.
 */
export function defaultsIn(
  values: unknown,
  table: Shape | undefined,
  path: Path,
): [field: Shape, value: unknown, path: Path][] {
  return children(table?.fields && isTable(values) ? values : {}).flatMap(([name, value]) => {
    const field = childShape(table, name);
    const at = [...path, name];
    if (!field || value === "") return [];
    if (!field.fields || !isTable(value)) return [[field, value, at]];
    return [[field, {}, at], ...defaultsIn(value, field, at)];
  });
}

export class ItemDefaults {
  private readonly load: Load;
  private readonly origins: DerivedOrigins;
  /** From the templates of files that were read at load, which win over the embedded ones. */
  private readonly fromDisk = new Map<Shape, Default>();
  private readonly byTable = new Map<Shape, [name: string, Default][]>();

  constructor(load: Load, origins: DerivedOrigins) {
    this.load = load;
    this.origins = origins;
    for (const template of load.layers.flatMap((layer) => layer.templates ?? []))
      this.read(template);
  }

  private read(template: Layer): void {
    const { path = [], file } = template;
    const { values } = convertLayer(this.load, { ...template, source: "file" });
    for (const [field, value] of defaultsIn(
      valueAt(values, path),
      shapeAt(this.load.shape(), path),
      path,
    ))
      this.fromDisk.set(field, { value, file });
  }

  private defaultOf(field: Shape): Default | undefined {
    const { name } = this.load.environment;
    const built = field.defaults?.findLast(
      ({ environments }) => environments?.includes(name) ?? true,
    );
    return this.fromDisk.get(field) ?? (built && { value: decode(built.json), file: built.file });
  }

  /** The fields of a table that have a default. */
  private defaultsOf(table: Shape): [name: string, Default][] {
    let found = this.byTable.get(table);
    if (found) return found;
    found = [];
    for (const [name, field] of Object.entries(table.fields ?? {})) {
      const given = this.defaultOf(field);
      if (given) found.push([name, given]);
    }
    this.byTable.set(table, found);
    return found;
  }

  /** The defaults of all keys below one. */
  valuesBelow(shape: Shape | undefined): unknown[] {
    const below = [...Object.values(shape?.fields ?? {}), shape?.item, shape?.entry];
    return below.flatMap((each) =>
      each ? [this.defaultOf(each)?.value, ...this.valuesBelow(each)] : [],
    );
  }

  /** Fills in the defaults within `value`, in place. `list` is the nearest list or map above it. */
  fill(value: unknown, shape: Shape | undefined, path: Path, list?: Path): void {
    if (!shape || shape.types[0] === "unknown" || !isContainer(value)) return;
    const isFixed = !!shape.fields && isTable(value);
    for (const [name, given] of isFixed ? this.defaultsOf(shape) : []) {
      const present = own(value, name);
      const field = childShape(shape, name);
      if (present === undefined) {
        put(value, name, copy(given.value));
        this.noteOrigin([...path, name], given, list ?? path);
      } else if (isTable(present) && (field?.entry ?? isReference(given.value)))
        put(value, name, merge(copy(given.value), present, field, reuseMerging));
    }
    for (const [step, child] of children(value))
      if (isContainer(child))
        this.fill(child, childShape(shape, step), [...path, step], isFixed ? list : path);
  }

  /** A default comes from the template's file, at the line of its list or map. */
  private noteOrigin(path: Path, { file }: Default, list: Path): void {
    this.origins.note(path, (_, inLayers) => {
      const [, place] = inLayers(list).find(([, each]) => each.file === file) ?? [];
      return place ?? { source: "file", file };
    });
  }
}
