// Keeps a save from leaking. Apps often save a loaded table with one change, and a loaded table
// holds this machine's variables and secrets, which must not reach a committed file.
//
import {
  equal,
  error,
  formatPath,
  isCertainSecretName,
  isContainer,
  isList,
  isSecret,
  isTable,
  isTemplate,
  leaves,
  mask,
  MASK,
  shapeAt,
  targetOf,
  throwErrors,
  valueAt,
  walk,
} from "../core/internal.js";
import type { Issue, Load, Path } from "../core/internal.js";
import { certainPasswordsIn } from "../layers/certain-secrets.js";
import type { ValuesBeforeEdit } from "./trial-load.js";

interface Save {
  file: string;
  /** The name of the layer that is edited. */
  layer: string;
  path: Path;
  /** As a load would read it from the file: with templates, and without escapes. */
  value: unknown;
}

/** A scalar or a template within a value. */
interface Scalar {
  path: Path;
  /** The path within the value, with every position as 0, since a list's items may be reordered. */
  field: Path;
  value: unknown;
}

function scalarsOf(whole: unknown, base: Path): Scalar[] {
  const scalars: Scalar[] = [];
  const add = (value: unknown, below: Path): void => {
    if (isContainer(value) || value === undefined) return;
    const field = below.map((step) => (typeof step === "number" ? 0 : step));
    scalars.push({ path: [...base, ...below], field, value });
  };
  walk(whole, add);
  return scalars;
}

function includesScalar(scalars: readonly Scalar[], { field, value }: Scalar): boolean {
  return scalars.some((scalar) => equal(scalar.value, value) && equal(scalar.field, field));
}

/** The path of a placeholder that supplies a whole table above `path`, if there is one. */
function placeholderAbove(
  load: Load,
  path: Path,
  mayChange: (table: Path) => boolean,
): Path | undefined {
  return path
    .map((_, end) => path.slice(0, end))
    .find((above) => isTemplate(valueAt(load.values, above)) && !mayChange(above));
}

/**
 * The path of a placeholder at or below `path` that `value` would replace with a literal, which is
 * likely the placeholder's result.
 */
function placeholderWithin(load: Load, path: Path, value: unknown): Path | undefined {
  const [old, now] = [scalarsOf(valueAt(load.values, path), path), scalarsOf(value, path)];
  const fills = ({ field }: Scalar, scalar: Scalar): boolean =>
    equal(scalar.field.slice(0, field.length), field) &&
    !isTemplate(scalar.value) &&
    !includesScalar(old, scalar);
  return old.find(
    (each) =>
      isTemplate(each.value) &&
      !includesScalar(now, each) &&
      now.some((scalar) => fills(each, scalar)),
  )?.path;
}

/** Whether a file that leaves `path` out keeps the inherited value. */
function isInherited(load: Load, path: Path): boolean {
  return path.every((_, end) => shapeAt(load.shape(), path.slice(0, end))?.merge !== "replace");
}

/** Whether a scalar is masked, and for a reason that is sure enough to refuse a save. */
function isCertainSecret(load: Load, { path, value }: Scalar): boolean {
  if (isTemplate(value) || equal(mask(load, value, path), value)) return false;
  return isSecret(load, path, isCertainSecretName) || certainPasswordsIn(String(value)).length > 0;
}

/**
 * The paths of the leaves to write. Throws if one would replace a placeholder or give away a
 * secret.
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
  // A secret may be written when the caller names its own key, and not a table around it.
  const isSavedByName =
    !isTable(value) && (!isList(value) || (isSecret(shared, path) && !value.some(isContainer)));
  const ownLayers = shared.layers.filter(({ name }) => name === save.layer);

  // One value may go on top of a table's copy, unless this very file holds the reference.
  const isInheritedCopy = (table: Path): boolean =>
    !isContainer(value) &&
    !!targetOf(valueAt(shared.values, table)) &&
    !ownLayers.some(({ values }) => isTemplate(valueAt(values, table)));

  const shouldWrite = ([at, leaf]: [Path, unknown]): boolean => {
    const scalars = scalarsOf(leaf, at);
    for (const scalar of scalars) {
      if (String(isTemplate(scalar.value) ? scalar.value.text : scalar.value).includes(MASK)) {
        const reason = `holds ${MASK}, which only stands for a masked value.`;
        refuse("usage", scalar.path, reason, "Leave it out, or give the real value.");
      }
    }
    for (const load of loads) {
      const given =
        (load === shared || isContainer(value)
          ? placeholderAbove(load, at, isInheritedCopy)
          : undefined) ?? (isContainer(value) ? placeholderWithin(load, at, leaf) : undefined);
      const reason = "comes from a placeholder, which this save would replace.";
      if (given) refuse("usage", given, reason, remedy(given, at));
    }
    const secrets = isSavedByName
      ? []
      : scalars.filter((scalar) => loads.some((load) => isCertainSecret(load, scalar)));
    if (!secrets.length) return true;
    // A secret that the save does not change is left out, if the file then still inherits it.
    const isUnchanged = loads.some((load) => equal(valueAt(load.values, at), leaf));
    if (isUnchanged && isInherited(shared, at)) return false;
    // Otherwise the only secrets that may be written are those that the file has already.
    const own = ownLayers.flatMap(({ values }) => scalarsOf(valueAt(values, at), at));
    for (const secret of secrets.filter((scalar) => !includesScalar(own, scalar))) {
      const reason = "is a secret, and is not written as a part of a table or list.";
      refuse("committed-secret", secret.path, reason, remedy(secret.path, at));
    }
    return true;
  };
  const written = leaves(value, path).filter(shouldWrite);
  throwErrors([...issues.values()]);
  return written.map(([at]) => at);
}
