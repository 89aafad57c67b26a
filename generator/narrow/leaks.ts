// Finds the ways in which a `--public` build would give away something private.

import {
  error,
  fixedPart,
  formatPath,
  holdsPassword,
  isCelRule,
  isCertainSecretName,
  isTemplate,
  looksLikeSecretName,
  placeholdersOf,
  placeIn,
  valueAt,
  walk,
  warning,
} from "../../runtime/core/internal.js";
import type {
  ConvertedLayer,
  Issue,
  IssueCode,
  Path,
  PathPattern,
} from "../../runtime/core/internal.js";
import { holdsCertainPassword } from "../../runtime/layers/certain-secrets.js";
import type { TypedLayer } from "../check/convert-layers.js";
import {
  isConcrete,
  keyAt,
  keysBelow,
  namesBelowPublicTag,
  samplePath,
  tagsNamed,
} from "../keys/key.js";
import type { Key, KeyTag } from "../keys/key.js";
import { invalidTag } from "../tags/comment.js";
import type { Visibility } from "./visibility.js";

const nameOf = (key: Key): string => formatPath(samplePath(key.scope));

/**
 * Reports a `@public` tag inside a key that cannot be shown in part: a list, a map, or a table that
 * some layer sets with a placeholder.
 */
export function misplacedPublicTags(visibility: Visibility, layers: TypedLayer[]): Issue[] {
  const isPlainTable = (key: Key): boolean =>
    key.shape.types.every((type) => type === "table" || type === "null") &&
    !layers.some(({ values }) => isTemplate(valueAt(values, key.scope as Path)));
  const misplaced = [...visibility.parentTables].filter(
    (key) => isConcrete(key.scope) && !isPlainTable(key),
  );
  return misplaced.map((key) => {
    const [tag] = [...keysBelow(key)].flatMap((below) => tagsNamed(below, "public"));
    const problem = `cannot show only a part of ${nameOf(key)}, which is not always a table of fixed keys.`;
    const hint = `Tag ${nameOf(key)} itself, or move the public value out of it.`;
    return invalidTag(tag as KeyTag, problem, { hint });
  });
}

/** Reports public keys that are secret, or whose CEL rules read a private key. */
export function leakingKeys(visibility: Visibility): Issue[] {
  const issues: Issue[] = [];
  for (const key of visibility.publicKeys) {
    const refuse = (tag: KeyTag, problem: string, hint: string): unknown =>
      issues.push({ ...invalidTag(tag, problem, { hint }), key: nameOf(key) });
    // A key that has neither tag itself inherits both, and is reported at the table that does.
    const [ownTag] = [...tagsNamed(key, "secret"), ...tagsNamed(key, "public")];
    if (key.shape.secret && ownTag) {
      const hint =
        "Anyone can read a public file. Remove @public, or move the secret out of the public table.";
      refuse(ownTag, `makes ${nameOf(key)} both public and secret.`, hint);
    }
    for (const rule of key.shape.rules?.filter(({ name }) => isCelRule(name)) ?? []) {
      const celTags = key.tags.filter(({ name }) => isCelRule(name));
      const tag = celTags.find(({ argument }) => argument === rule.argument) as KeyTag;
      // `config.hosts[self]` picks its key at load, so it counts as reading all of `hosts`.
      for (const path of (rule.reads as PathPattern[]).map(fixedPart)) {
        if (visibility.isPublic(path)) continue;
        const problem = `of the public key ${nameOf(key)} reads ${formatPath(["config", ...path])}, which is not public.`;
        refuse(tag, problem, "Tag that key @public too, or move the rule to it.");
      }
    }
  }
  return issues;
}

/**
 * How sure it is that a value is a secret, by its name or its text, if it is public only because a
 * table above it is. A `@public` on the key itself says that it is safe.
 */
function secrecyOf(root: Key, path: Path, text: string): "certain" | "likely" | undefined {
  const names = namesBelowPublicTag(root, path);
  if (text === "" || !names.length) return undefined;
  if (names.some(isCertainSecretName) || holdsCertainPassword(text)) return "certain";
  return names.some(looksLikeSecretName) || holdsPassword(text) ? "likely" : undefined;
}

/**
 * Reports a layer's public values that look like secrets, or whose placeholders read private ones.
 */
export function leakingValues(layer: ConvertedLayer, root: Key, visibility: Visibility): Issue[] {
  const issues: Issue[] = [];
  walk(layer.values, (value, path) => {
    const report = (create: typeof error, code: IssueCode, problem: string, hint: string): void => {
      const key = formatPath(path);
      const message = `${key} is public, but ${problem}.`;
      issues.push(create(code, message, { ...placeIn(layer, path), key, hint }));
    };
    const written = isTemplate(value) ? value.text : value;
    if (!["string", "number", "bigint"].includes(typeof written)) return;
    // A key that is tagged `@secret` is reported by `leakingKeys`.
    const isTagged = keyAt(root, path)?.shape.secret;
    const secrecy = isTagged ? undefined : secrecyOf(root, path, String(written));
    if (secrecy) {
      const hint = "Move it out of the public table. If anyone may read it, tag it @public itself.";
      if (secrecy === "certain") report(error, "committed-secret", "looks like a secret", hint);
      else report(warning, "public-secret", "looks like a secret", hint);
    }
    for (const part of isTemplate(value) ? placeholdersOf(value) : []) {
      if (part.kind === "secret") {
        report(
          error,
          "invalid-placeholder",
          "is built from a secret",
          "Remove @public, or the secret.",
        );
      } else if (part.kind === "key" && !visibility.isPublic(part.path)) {
        const hint = "Tag that key @public too, or write the value out.";
        report(
          error,
          "invalid-placeholder",
          `refers to ${formatPath(part.path)}, which is not`,
          hint,
        );
      }
    }
  });
  return issues;
}
