import {
  error,
  formatPath,
  holdsPassword,
  isCelRule,
  isTemplate,
  looksLikeSecretName,
  placeholdersOf,
  placeIn,
  valueAt,
  walk,
} from "../../runtime/core/internal.js";
import type { Issue, Path } from "../../runtime/core/internal.js";
import type { BuiltLayer } from "../check/convert-layers.js";
import { fixedPart, hasTag, keyAt, keysBelow, samplePath, tagsNamed } from "../keys/key.js";
import type { Key, KeyTag } from "../keys/key.js";
import { invalidTag } from "../tags/comment.js";
import type { Exposure } from "./exposure.js";

const nameOf = (key: Key): string => formatPath(samplePath(key.scope));

/** A `@public` tag that cannot be kept to what it stands on. */
export function misplacedTags(exposure: Exposure, layers: readonly BuiltLayer[]): Issue[] {
  const isPlainTable = (key: Key): boolean =>
    key.shape.types.every((type) => type === "table" || type === "null") &&
    !layers.some(({ values }) => isTemplate(valueAt(values, key.scope as Path)));
  return [...exposure.leading]
    .filter((key) => !key.scope.includes(null) && !isPlainTable(key))
    .map((key) =>
      invalidTag(
        [...keysBelow(key)].flatMap((each) => tagsNamed(each, "public"))[0] as KeyTag,
        `cannot show only a part of ${nameOf(key)}, which is not always a table of fixed keys.`,
        { hint: `Tag ${nameOf(key)} itself, or move the public value out of it.` },
      ),
    );
}

/** Public keys that are secret, or whose rules read a private key. */
export async function leakingKeys(exposure: Exposure): Promise<Issue[]> {
  const issues: Issue[] = [];
  for (const key of exposure.whole) {
    for (const tag of key.shape.secret
      ? [...tagsNamed(key, "secret"), ...tagsNamed(key, "public")].slice(0, 1)
      : []) {
      const hint =
        "Anyone can read a public file. Remove @public, or move the secret out of the public table.";
      issues.push({
        ...invalidTag(tag, `makes ${nameOf(key)} both public and secret.`, { hint }),
        key: nameOf(key),
      });
    }
    for (const { argument } of key.shape.rules?.filter(({ name }) => isCelRule(name)) ?? []) {
      const { readCel, referencedScope } = await import("../../runtime/cel/references.js");
      const tag = key.tags.find(
        (each) => isCelRule(each.name) && each.argument === argument,
      ) as KeyTag;
      // A key that is chosen at load counts as its whole table.
      const read = readCel(tag.argument, key.scope).references.map(referencedScope).map(fixedPart);
      for (const path of read.filter((each) => !exposure.isPublic(each))) {
        const problem = `of the public key ${nameOf(key)} reads ${formatPath(["config", ...path])}, which is not public.`;
        issues.push({
          ...invalidTag(tag, problem, {
            hint: "Tag that key @public too, or move the rule to it.",
          }),
          key: nameOf(key),
        });
      }
    }
  }
  return issues;
}

/** Whether a value would be masked, and is public only because its table is. */
function looksSecret(root: Key, path: Path, text: string): boolean {
  const tagged = path.findLastIndex((_, at) => {
    const key = keyAt(root, path.slice(0, at + 1));
    return !!key && hasTag(key, "public");
  });
  const below = path.slice(tagged + 1).filter((step) => typeof step === "string");
  const isMasked = below.some(looksLikeSecretName) || holdsPassword(text);
  return text !== "" && below.length > 0 && isMasked;
}

/** What the public values of a layer would give away. */
export function leakingValues(layer: BuiltLayer, root: Key, exposure: Exposure): Issue[] {
  const issues: Issue[] = [];
  walk(layer.values, (value, path) => {
    const refuse = (code: Issue["code"], problem: string, hint: string): void => {
      const key = formatPath(path);
      issues.push(
        error(code, `${key} is public, but ${problem}.`, { ...placeIn(layer, path), key, hint }),
      );
    };
    const written = isTemplate(value) ? value.text : value;
    if (typeof written !== "string" && typeof written !== "number" && typeof written !== "bigint")
      return;
    const text = String(written);
    if (!keyAt(root, path)?.shape.secret && looksSecret(root, path, text))
      refuse(
        "committed-secret",
        "looks like a secret",
        "Move it out of the public table. If anyone may read it, tag it @public itself.",
      );
    for (const part of isTemplate(value) ? placeholdersOf(value) : []) {
      if (part.kind === "secret")
        refuse("invalid-placeholder", "is built from a secret", "Remove @public, or the secret.");
      else if (part.kind === "key" && !exposure.isPublic(part.path))
        refuse(
          "invalid-placeholder",
          `refers to ${formatPath(part.path)}, which is not`,
          "Tag that key @public too, or write the value out.",
        );
    }
  });
  return issues;
}
