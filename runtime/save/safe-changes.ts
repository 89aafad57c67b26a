import {
  equal,
  error,
  formatPath,
  isContainer,
  isList,
  isSecret,
  isTable,
  isTemplate,
  leaves,
  mask,
  MASK,
  shapeAt,
  throwErrors,
  valueAt,
  walk,
} from "../core/internal.js";
import type { Issue, Load, Path } from "../core/internal.js";
import type { ValuesBeforeEdit } from "./trial-load.js";

interface Save {
  file: string;
  /** The name of the layer that is edited. */
  layer: string;
  path: Path;
  /** As a load would read it from the file: with templates, and without escapes. */
  value: unknown;
}

/** A scalar or template, with the field that it fills. A list's items may move, so share a field. */
interface Part {
  path: Path;
  field: Path;
  value: unknown;
}

function partsOf(whole: unknown, base: Path): Part[] {
  const parts: Part[] = [];
  const add = (value: unknown, below: Path): void => {
    if (isContainer(value) || value === undefined) return;
    const field = below.map((step) => (typeof step === "number" ? 0 : step));
    parts.push({ path: [...base, ...below], field, value });
  };
  walk(whole, add);
  return parts;
}

function holds(parts: readonly Part[], { field, value }: Part): boolean {
  return parts.some((part) => equal(part.value, value) && equal(part.field, field));
}

/** The placeholder that gives a table above `path`. */
function placeholderAbove(load: Load, path: Path): Path | undefined {
  return path
    .map((_, end) => path.slice(0, end))
    .find((above) => isTemplate(valueAt(load.values, above)));
}

/** The placeholder at or below `path` whose result `value` may hold in its stead. */
function placeholderWithin(load: Load, path: Path, value: unknown): Path | undefined {
  const [old, now] = [partsOf(valueAt(load.values, path), path), partsOf(value, path)];
  const fills = ({ field }: Part, part: Part): boolean =>
    equal(part.field.slice(0, field.length), field) && !isTemplate(part.value) && !holds(old, part);
  return old.find(
    (each) => isTemplate(each.value) && !holds(now, each) && now.some((part) => fills(each, part)),
  )?.path;
}

/** Whether a file that leaves `path` out keeps the inherited value. */
function isInherited(load: Load, path: Path): boolean {
  return path.every((_, end) => shapeAt(load.shape(), path.slice(0, end))?.merge !== "replace");
}

/**
 * The paths to write. A table or list is often a loaded one with a change, and so holds this
 * machine's variables and secrets. Those must not reach the file, unless their own key is saved.
 */
export function safeChanges(save: Save, { shared, withPrivate }: ValuesBeforeEdit): Path[] {
  const { file, path, value } = save;
  const loads = [shared, withPrivate];
  const issues = new Map<string, Issue>();
  const refuse = (code: Issue["code"], at: Path, reason: string, hint: string): void => {
    const key = formatPath(at);
    if (!issues.has(key)) issues.set(key, error(code, `${key} ${reason}`, { file, key, hint }));
  };
  const remedy = (at: Path, leaf: Path): string =>
    at.length > leaf.length || at.length <= path.length
      ? "Save single values, give placeholders, or edit the file by hand."
      : `Leave it out, or save ${formatPath(at)} by itself.`;
  const isMasked = (part: Part): boolean =>
    !isTemplate(part.value) &&
    loads.some((load) => !equal(mask(load, part.value, part.path), part.value));
  const isNamed =
    !isTable(value) && (!isList(value) || (isSecret(shared, path) && !value.some(isContainer)));
  const ownLayers = shared.layers.filter(({ name }) => name === save.layer);

  const isWritten = ([at, leaf]: [Path, unknown]): boolean => {
    const parts = partsOf(leaf, at);
    for (const part of parts) {
      if (String(isTemplate(part.value) ? part.value.text : part.value).includes(MASK)) {
        const reason = `holds ${MASK}, which only stands for a masked value.`;
        refuse("usage", part.path, reason, "Leave it out, or give the real value.");
      }
    }
    for (const load of loads) {
      const given =
        (load === shared || isContainer(value) ? placeholderAbove(load, at) : undefined) ??
        (isContainer(value) ? placeholderWithin(load, at, leaf) : undefined);
      const reason = "comes from a placeholder, which this save would replace.";
      if (given) refuse("usage", given, reason, remedy(given, at));
    }
    const secrets = isNamed ? [] : parts.filter(isMasked);
    if (!secrets.length) return true;
    const isUnchanged = loads.some((load) => equal(valueAt(load.values, at), leaf));
    if (isUnchanged && isInherited(shared, at)) return false;
    const own = ownLayers.flatMap(({ values }) => partsOf(valueAt(values, at), at));
    for (const secret of secrets.filter((part) => !holds(own, part))) {
      const reason = "is a secret, and is not written as a part of a table or list.";
      refuse("committed-secret", secret.path, reason, remedy(secret.path, at));
    }
    return true;
  };
  const written = leaves(value, path).filter(isWritten);
  throwErrors([...issues.values()]);
  return written.map(([at]) => at);
}
