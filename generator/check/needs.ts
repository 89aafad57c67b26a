// What a deploy must supply for an environment to load, and what would bring its optional tables.

import {
  childShape,
  describeSecret,
  formatPath,
  inputsOf,
  isOptionalPart,
  isSecret,
  isTable,
  isUnfilled,
  leftOutOf,
  own,
  parsePath,
  parseTemplate,
  placeholdersOf,
  shapeAt,
  walkTemplates,
} from "../../runtime/core/internal.js";
import type { Load, Path, Shape } from "../../runtime/core/internal.js";
import { variableForKey } from "../../runtime/layers/variable-for-key.js";

/** Something that a deploy must supply. */
export interface Need {
  key: string;
  /** A variable's name, `${secret:name}`, or for a key with `@noEnv`, "(no variable)". */
  name: string;
  kind: "variable" | "secret" | "source";
  /** Whether the key is masked. */
  secret: boolean;
}

/** A table that is absent unless the deploy supplies its needs, which are then all required. */
export interface OptionalTable {
  key: string;
  needs: Need[];
}

function need(load: Load, path: Path, name: string, kind: Need["kind"]): Need {
  return { key: formatPath(path), kind, name, secret: isSecret(load, path) };
}

function needOfEmptyKey(load: Load, path: Path): Need {
  const name = variableForKey(load.definition, load.shape(), path);
  return need(load, path, name ?? "(no variable)", name ? "variable" : "source");
}

/** `${A:-${B}}` needs B, and `${A:-1}` nothing. */
function needsOfPlaceholders(load: Load, value: unknown, base: Path): Need[] {
  const needs: Need[] = [];
  walkTemplates(
    value,
    ({ text }, path) => {
      for (const input of inputsOf(parseTemplate(text) ?? []).flatMap((inputs) => inputs.slice(-1)))
        needs.push(
          need(
            load,
            path,
            input.kind === "secret" ? describeSecret(input.name) : input.name,
            input.kind,
          ),
        );
    },
    base,
  );
  return needs;
}

/** What a table lacks, given the value that it had when it was left out. */
function needsOfTable(load: Load, value: unknown, shape: Shape | undefined, path: Path): Need[] {
  if (isUnfilled(load, value, shape)) return [needOfEmptyKey(load, path)];
  if (!isTable(value))
    return shape && isOptionalPart(shape) ? [] : needsOfPlaceholders(load, value, path);
  const names = new Set([...Object.keys(value), ...Object.keys(shape?.fields ?? {})]);
  return [...names].flatMap((name) =>
    needsOfTable(load, own(value, name), childShape(shape, name), [...path, name]),
  );
}

/** The optional tables that some other key reads with `${key:…}`, and so cannot do without. */
function tablesThatAreRead(load: Load): Set<string> {
  const tables = new Set<string>();
  walkTemplates(load.values, (template) => {
    for (const part of placeholdersOf(template)) {
      const [table] = (part.kind === "key" && leftOutOf(load).partAround(part.path)) || [];
      if (table) tables.add(formatPath(table));
    }
  });
  return tables;
}

/** What is still missing from a load that ran with no variables and no secret store. */
export function needsOf(load: Load): { needs: Need[]; optionalTables: OptionalTable[] } {
  const empty = load.issues.filter((issue) => issue.code === "required");
  const tables = leftOutOf(load)
    .all()
    .filter(([, value]) => isTable(value))
    .map(([path, value]) => ({
      key: formatPath(path),
      needs: needsOfTable(load, value, shapeAt(load.shape(), path), path),
    }));
  const read = tablesThatAreRead(load);
  const needs = [
    ...empty.map(({ key = "" }) => needOfEmptyKey(load, parsePath(key) as Path)),
    ...needsOfPlaceholders(load, load.values, []),
    ...tables.filter(({ key }) => read.has(key)).flatMap((table) => table.needs),
  ];
  return { needs, optionalTables: tables.filter(({ key }) => !read.has(key)) };
}
