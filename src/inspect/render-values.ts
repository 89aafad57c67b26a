import { stringify as toToml } from "smol-toml";
import { Document, isScalar, type Node, type Pair, type YAMLMap } from "yaml";
import type { VariableNames } from "../../generator/model/variable-names.js";
import {
  children,
  childShape,
  describePlace,
  equal,
  formatPath,
  holdsTemplate,
  isContainer,
  isDate,
  isList,
  isTable,
  isTemplate,
  leaves,
  mapChildren,
  mask,
  placeOf,
  printable,
  valueAt,
  walk,
} from "../../runtime/core/internal.js";
import type { Load, Path, Shape, Table } from "../../runtime/core/internal.js";
import { toJson } from "../cli/terminal.js";

export interface Rendering {
  load: Load;
  reveal: boolean;
  sources: boolean;
}

function revealed(value: unknown): unknown {
  if (isContainer(value)) return mapChildren(value, revealed);
  return isTemplate(value) ? value.text : value;
}

export function shownValues({ load, reveal }: Rendering): Table {
  return (reveal ? revealed(load.values) : mask(load, load.values, [])) as Table;
}

function originOf(load: Load, path: Path): string {
  return printable(describePlace(placeOf(load, path) ?? {}) ?? "");
}

export function originsOf(load: Load): Record<string, string> {
  return Object.fromEntries(
    leaves(load.values).map(([path]) => [formatPath(path), originOf(load, path)]),
  );
}

export function renderYaml(rendering: Rendering): string {
  // As Maps, since the library would take a key named `toJSON` or `__proto__` for more than data.
  const toMaps = (value: unknown): unknown =>
    isTable(value)
      ? new Map(children(value).map(([key, child]) => [key, toMaps(child)]))
      : isList(value)
        ? value.map(toMaps)
        : value;
  const values = shownValues(rendering);
  const document = new Document(toMaps(values), {
    aliasDuplicateObjects: false,
    compat: "yaml-1.1",
  });
  const annotate = (map: YAMLMap, path: Path): void => {
    for (const { key, value } of map.items as Pair<Node & { value: string }, Node>[]) {
      const at = [...path, key.value];
      const held = valueAt(values, at);
      if (isTable(held) && children(held).length) annotate(value as YAMLMap, at);
      else
        (isScalar(value) || !children(held).length ? (value as Node) : key).comment =
          ` ${originOf(rendering.load, at)}`;
    }
  };
  if (rendering.sources) annotate(document.contents as YAMLMap, []);
  return document.toString({ lineWidth: 0 }).trimEnd();
}

export function renderToml(rendering: Rendering): string {
  const notes: string[] = [];
  const values = shownValues(rendering);
  walk(
    values,
    (value, path) =>
      value === null &&
      notes.push(`# ${printable(formatPath(path))} is null, which TOML cannot hold.`),
  );
  const withoutNull = (value: unknown): unknown => {
    if (isList(value)) return value.filter((item) => item !== null).map(withoutNull);
    return isTable(value) ? mapChildren(value, withoutNull) : (value ?? undefined);
  };
  const origins = rendering.sources ? Object.entries(originsOf(rendering.load)) : [];
  notes.push(...origins.map(([key, origin]) => `# ${printable(key)}: ${origin}`));
  return [toToml(withoutNull(values)).trim(), notes.join("\n")].filter(Boolean).join("\n\n");
}

/** The values that each have a variable: a list or map is one. */
function settable(value: unknown, shape: Shape | undefined, path: Path): [Path, unknown][] {
  if (!shape?.fields || !isTable(value)) return [[path, value]];
  return children(value).flatMap(([key, child]) =>
    settable(child, childShape(shape, key), [...path, key]),
  );
}

/** Lines that a POSIX shell reads back exactly. What cannot be given faithfully is a comment. */
export function renderEnv({ load, reveal, sources }: Rendering, names: VariableNames): string {
  const lines = settable(load.values, load.shape(), []).map(([path, value]) => {
    const [name = ""] = names.of(path);
    const text = isContainer(value)
      ? toJson(value, 0)
      : isDate(value)
        ? value.toISOString()
        : String(value);
    if (!/^[A-Za-z_]\w*$/.test(name) || text.includes("\0"))
      return `# ${printable(formatPath(path))} cannot be set from a shell.`;
    if (holdsTemplate(value)) return `# ${name} has a placeholder with no value yet.`;
    if (!reveal && !equal(mask(load, value, path), value))
      return `# ${name} holds a secret. --reveal shows it.`;
    return `${name}='${text.replaceAll("'", "'\\''")}'${sources ? ` # ${originOf(load, path)}` : ""}`;
  });
  return lines.join("\n");
}
