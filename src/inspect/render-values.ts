import { stringify as toToml } from "smol-toml";
import { Document, isScalar, type Node, type Pair, type YAMLMap } from "yaml";
import type { Preview } from "../../generator/model/preview.js";
import type { RedactedModel } from "../../generator/model/redacted.js";
import {
  children,
  childShape,
  formatPath,
  isContainer,
  isDate,
  isList,
  isTable,
  leaves,
  mapChildren,
  printable,
  valueAt,
  walk,
} from "../../runtime/core/internal.js";
import type { Path, Shape, Table } from "../../runtime/core/internal.js";
import { toJson } from "../cli/terminal.js";

export interface Rendering {
  preview: Preview;
  /** The preview's values: masked, unless `reveal` is set. */
  values: Table;
  reveal: boolean;
  /** Whether to say where each value comes from. */
  sources: boolean;
}

export function originsOf({ preview, values }: Rendering): Record<string, string> {
  return Object.fromEntries(
    leaves(values).map(([path]) => [formatPath(path), printable(preview.origin(path))]),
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
  const { values } = rendering;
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
          ` ${printable(rendering.preview.origin(at))}`;
    }
  };
  if (rendering.sources) annotate(document.contents as YAMLMap, []);
  return document.toString({ lineWidth: 0 }).trimEnd();
}

export function renderToml(rendering: Rendering): string {
  const notes: string[] = [];
  const { values } = rendering;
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
  const origins = rendering.sources ? Object.entries(originsOf(rendering)) : [];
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
export function renderEnv(rendering: Rendering, model: RedactedModel): string {
  const { preview, values, reveal, sources } = rendering;
  const lines = settable(values, model.root.shape, []).map(([path, value]) => {
    const [name = ""] = model.variables(path);
    const scalarText = (): string => (isDate(value) ? value.toISOString() : String(value));
    const text = isContainer(value) ? toJson(value, 0) : scalarText();
    if (!/^[A-Za-z_]\w*$/.test(name) || text.includes("\0"))
      return `# ${printable(formatPath(path))} cannot be set from a shell.`;
    const hidden = preview.hides(path);
    if (hidden === "placeholder") return `# ${name} has a placeholder with no value yet.`;
    if (hidden && !reveal) return `# ${name} holds a secret. --reveal shows it.`;
    const origin = sources ? ` # ${printable(preview.origin(path))}` : "";
    return `${name}='${text.replaceAll("'", "'\\''")}'${origin}`;
  });
  return lines.join("\n");
}
