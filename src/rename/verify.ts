// Checks a planned rename against the real readers and the real build, so that a wrong edit is
// refused and never written.
//
import { formatScope, hasTag, keyAt, keysBelow } from "../../generator/keys/key.js";
import type { Model } from "../../generator/model/model.js";
import type { RedactedModel } from "../../generator/model/redacted.js";
import {
  equal,
  formatPath,
  isList,
  isTable,
  isTemplate,
  template,
  walk,
} from "../../runtime/core/internal.js";
import type { Issue, Path, Scope } from "../../runtime/core/internal.js";
import { parseFile } from "../../runtime/formats/parse.js";
import { toPlain } from "../../runtime/formats/read/plain.js";
import { UNSET } from "../../runtime/layers/document.js";
import { withRenamedPlaceholders } from "./references.js";
import { refusal, type Renaming } from "./renaming.js";

type Flat = Map<string, unknown>;

/** Each value by its path. Tables do not count, since a move may add or empty one. */
function flatten(
  values: unknown,
  move = (path: Path): Path => path,
  change = (value: unknown): unknown => value,
): Flat {
  const flat: Flat = new Map();
  walk(values, (value, path) => {
    if (!isTable(value) && !path.includes(UNSET))
      flat.set(formatPath(move(path)), isList(value) ? value.length : change(value));
  });
  return flat;
}

function firstDifference(wanted: Flat, found: Flat): string | undefined {
  return [...wanted.keys(), ...found.keys()].find((key) => !equal(wanted.get(key), found.get(key)));
}

/** The real parser reads the new text, and must find the old values under their new paths. */
export async function verifyFile(
  renaming: Renaming,
  file: string,
  before: string,
  after: string,
): Promise<Issue[]> {
  const read = async (text: string): Promise<unknown> =>
    toPlain((await parseFile(text, { file })).root);
  const wanted = flatten(
    await read(before),
    (path) => renaming.withCopies.reduce((moved, each) => each.applyInFile(moved), path),
    (value) => (typeof value === "string" ? withRenamedPlaceholders(renaming, value) : value),
  );
  // The reader's own error is dropped, since it points into a text that is never written.
  const found = await read(after).then(flatten, () => undefined);
  const key = found && firstDifference(wanted, found);
  if (found && !key) return [];
  const problem = key
    ? `${key} would not have the value that it should`
    : "it would no longer be valid";
  const hint = /(^|\s)[&*][\w-]/.test(before)
    ? "If the key is shared through a YAML anchor, write it out in full first."
    : "Write the key on a line of its own first, or rename it by hand.";
  return [refusal(`This file cannot be edited safely: ${problem}.`, { file, hint })];
}

/** What a key takes from the tables above it, and so may lose or gain in a move. */
function inheritedTraits(model: Model, scope: Scope): Record<string, unknown> {
  const shape = keyAt(model.root, scope)?.shape;
  const above = scope.flatMap((_, depth) => keyAt(model.root, scope.slice(0, depth + 1)) ?? []);
  return {
    type: shape?.types,
    "@secret tag": !!shape?.secret,
    "@public tag": above.some((key) => hasTag(key, "public")),
    rules:
      shape?.rules?.map(({ name, environments = [] }) => [name, ...environments].join()).sort() ??
      [],
  };
}

/** Every environment must hold the same values, and every key mean the same, under the new name. */
export function verifyModel(renaming: Renaming, renamed: RedactedModel): Issue[] {
  const [before, after] = [renaming.model.unredacted, renamed.unredacted];
  const change = (value: unknown): unknown =>
    isTemplate(value) ? template(withRenamedPlaceholders(renaming, value.text)) : value;
  const hint =
    "The old or new table may have a tag or a pp_unset that bears on it. Rename it by hand.";
  const values = before.environments.flatMap(({ name, load, values: merged }) => {
    const now = after.environments.find((each) => each.name === name);
    const differs = (old: unknown, found: unknown): string | undefined =>
      firstDifference(
        flatten(old, (path) => renaming.applyWithCopies(path), change),
        flatten(found),
      );
    const key = differs(merged, now?.values) ?? differs(load.values, now?.load.values);
    return key ? refusal(`In ${name}, ${key} would not keep its value.`, { key, hint }) : [];
  });
  if (values.length) return values;
  return [...keysBelow(before.root)].flatMap(({ scope, fields, shape }) => {
    if (fields && !shape.rules) return [];
    const [old, now] = [
      inheritedTraits(before, scope),
      inheritedTraits(after, renaming.applyWithCopies(scope)),
    ];
    const trait = Object.keys(old).find((name) => !equal(old[name], now[name]));
    const key = formatScope(scope);
    return trait ? refusal(`The ${trait} of ${key} would change.`, { key, hint }) : [];
  });
}
