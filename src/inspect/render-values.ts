import { stringify as toToml } from "smol-toml";
import { Document, isScalar, type Node, type Pair, type YAMLMap } from "yaml";
import { shellQuote } from "../../generator/emit/shell-quote.js";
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
import { toJson } from "../text.js";

// The output of `confold print`, as YAML, TOML or shell variables.

export interface Rendering {
  preview: Preview;
  /** The preview's values: masked, unless `reveal` is set. */
  values: Table;
  reveal: boolean;
  /** Whether to add comments that say where each value comes from. */
  withOrigins: boolean;
}

/** Where each value comes from: `{ "server.port": "base.yaml:3" }`. */
export function originsByKey({ preview, values }: Rendering): Record<string, string> {
  return Object.fromEntries(
    leaves(values).map(([path]) => [formatPath(path), printable(preview.origin(path))]),
  );
}

/** Turns tables into Maps: in an object, the yaml library treats `toJSON` or `__proto__` apart. */
function toMaps(value: unknown): unknown {
  if (isTable(value)) return new Map(children(value).map(([key, child]) => [key, toMaps(child)]));
  return isList(value) ? value.map(toMaps) : value;
}

export function renderYaml({ preview, values, withOrigins }: Rendering): string {
  // `compat` quotes the strings that a YAML 1.1 reader would take for other types, such as "no".
  const options = { aliasDuplicateObjects: false, compat: "yaml-1.1" };
  const document = new Document(toMaps(values), options);
  const addOrigins = (map: YAMLMap, tablePath: Path): void => {
    for (const pair of map.items as Pair<Node & { value: string }, Node>[]) {
      const path = [...tablePath, pair.key.value];
      const value = valueAt(values, path);
      const hasChildren = children(value).length > 0;
      // A list takes several lines, so its comment goes beside its key.
      const commented = hasChildren && !isScalar(pair.value) ? pair.key : (pair.value as Node);
      if (hasChildren && isTable(value)) addOrigins(pair.value as YAMLMap, path);
      else commented.comment = ` ${printable(preview.origin(path))}`;
    }
  };
  if (withOrigins) addOrigins(document.contents as YAMLMap, []);
  return document.toString({ lineWidth: 0 }).trimEnd();
}

/** A copy with no nulls in its lists and tables. `mapChildren` leaves out what is undefined. */
function withoutNulls(value: unknown): unknown {
  if (isList(value)) return value.filter((item) => item !== null).map(withoutNulls);
  return isTable(value) ? mapChildren(value, withoutNulls) : (value ?? undefined);
}

/** TOML, with comments at the end for the origins, and for each null, which TOML cannot hold. */
export function renderToml(rendering: Rendering): string {
  const { values, withOrigins } = rendering;
  const notes: string[] = [];
  walk(values, (value, path) => {
    if (value !== null) return;
    notes.push(`# ${printable(formatPath(path))} is null, which TOML cannot hold.`);
  });
  const origins = withOrigins ? Object.entries(originsByKey(rendering)) : [];
  for (const [key, origin] of origins) notes.push(`# ${printable(key)}: ${origin}`);
  return [toToml(withoutNulls(values)).trim(), notes.join("\n")].filter(Boolean).join("\n\n");
}

/** Splits a value into the parts that each have a variable. A list or a map is one part. */
function byVariable(value: unknown, shape: Shape | undefined, path: Path): [Path, unknown][] {
  if (!shape?.fields || !isTable(value)) return [[path, value]];
  return children(value).flatMap(([key, child]) =>
    byVariable(child, childShape(shape, key), [...path, key]),
  );
}

/** A value as the text of a variable. A list or a map is JSON. */
function variableText(value: unknown): string {
  if (isContainer(value)) return toJson(value, 0);
  return isDate(value) ? value.toISOString() : String(value);
}

/**
 * `NAME='value'` lines that a POSIX shell reads back exactly. A value that cannot be given exactly,
 * such as a masked secret, gets a comment in place of its line.
 */
export function renderEnv(rendering: Rendering, model: RedactedModel): string {
  const { preview, values, reveal, withOrigins } = rendering;
  const lines = byVariable(values, model.root.shape, []).map(([path, value]) => {
    const [name = ""] = model.variables(path);
    const text = variableText(value);
    const isShellName = /^[A-Za-z_]\w*$/.test(name);
    if (!isShellName || text.includes("\0"))
      return `# ${printable(formatPath(path))} cannot be set from a shell.`;
    const hidden = preview.hides(path);
    if (hidden === "placeholder") return `# ${name} has a placeholder with no value yet.`;
    if (hidden === "secret" && !reveal) return `# ${name} holds a secret. --reveal shows it.`;
    const origin = withOrigins ? ` # ${printable(preview.origin(path))}` : "";
    return `${name}=${shellQuote(text)}${origin}`;
  });
  return lines.join("\n");
}
