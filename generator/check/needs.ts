// What a deploy must supply for an environment to load, and what would bring its optional tables.

import {
  children,
  childShape,
  describeSecret,
  formatPath,
  inputsOf,
  isOptionalPart,
  isSecret,
  isTable,
  isUnfilled,
  own,
  parsePath,
  parseTemplate,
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

/** What is still missing from a load that ran with no variables and no secret store. */
export function needsOf(load: Load): Need[] {
  const empty = load.issues.filter((issue) => issue.code === "required");
  return [
    ...empty.map(({ key = "" }) => needOfEmptyKey(load, parsePath(key) as Path)),
    ...needsOfPlaceholders(load, load.values, []),
  ];
}

/** The tables that `merged` has, and that the checked load has left out. */
export function optionalTablesOf(merged: Load, checked: Load): OptionalTable[] {
  const tables: OptionalTable[] = [];
  const needsIn = (value: unknown, shape: Shape | undefined, path: Path): Need[] => {
    if (isUnfilled(merged, value, shape)) return [needOfEmptyKey(merged, path)];
    if (!isTable(value))
      return shape && isOptionalPart(shape) ? [] : needsOfPlaceholders(merged, value, path);
    const names = new Set([...Object.keys(value), ...Object.keys(shape?.fields ?? {})]);
    const needs = [...names].flatMap((name) =>
      needsIn(own(value, name), childShape(shape, name), [...path, name]),
    );
    if (!shape || !isOptionalPart(shape)) return needs;
    if (needs.length) tables.push({ key: formatPath(path), needs });
    return [];
  };
  const compare = (before: unknown, after: unknown, shape: Shape | undefined, path: Path): void => {
    // Items that were left out have moved the others, so the two lists cannot be compared.
    if (children(before).length > children(after).length && Array.isArray(before)) return;
    if (isTable(before) && after === undefined) needsIn(before, shape, path);
    else
      for (const [step, child] of children(before))
        compare(child, own(after, step), childShape(shape, step), [...path, step]);
  };
  compare(merged.values, checked.values, merged.shape(), []);
  return tables;
}
