// Warns of a literal that is masked for its name or its text, and reaches an environment that is
// not local. The mask makes it look protected, but only `@secret` keeps it out of a deploy.

import {
  formatPath,
  isTemplate,
  laterChanges,
  looksLikeSecretName,
  parseTemplate,
  passwordsIn,
  placeholdersOf,
  placeIn,
  placeOf,
  shapeAt,
  upperSnakeCase,
  valueAt,
  valuesFor,
  walk,
  warning,
} from "../../runtime/core/internal.js";
import type { Issue, Load, Part, Path, Place } from "../../runtime/core/internal.js";
import { encryptedValue } from "../../runtime/formats/read/encrypted.js";
import { namesSecret } from "../../runtime/formats/read/lost-spelling.js";
import { literalText, PLACEHOLDER_MARK } from "../../runtime/layers/literal-secrets.js";
import { variableForKey } from "../../runtime/layers/variable-for-key.js";
import { keyAt, namesBelowPublicTag, type Key } from "../keys/key.js";
import type { TypedLayer } from "./convert-layers.js";

/** The end of a name that says where a secret is or how it is used: `passwordFile`, `tokenType`. */
const DESCRIBING_NAME =
  /(^|_)(FILE|PATH|DIR|UR[LI]|ENDPOINT|HOST|REGION|ARN|NAME|USER(NAME)?|ID|TYPE|HEADER|FIELD|PREFIX|PROVIDER|ALGORITHM|ISSUER|AUDIENCE|SCOPE|EXPIRY|EXPIRATION|EXPIRES_IN|LIFETIME|TTL|TIMEOUT)S?$/;

/** Text that is a setting under any name: a switch, or a mode of `fetch`'s option `credentials`. */
const SETTINGS = ["true", "false", "include", "omit", "same-origin"];

/** Whether the names that lead to a literal, its own being the last, say that it is a secret. */
function isSecretByName(names: readonly string[], text: string, key: Key | undefined): boolean {
  if (!names.some(looksLikeSecretName) || text.includes(PLACEHOLDER_MARK)) return false;
  const words = upperSnakeCase(names.at(-1) ?? "");
  const isChoice = !!key?.choices || SETTINGS.includes(text);
  if (!text || isChoice || DESCRIBING_NAME.test(words)) return false;
  const types = key?.shape.types ?? [];
  if (types.includes("string") || types.includes("unknown")) return true;
  // A number near a secret's name is mostly a count or a limit, as in `tokenBudget`.
  return !types.includes("boolean") && namesSecret(words);
}

/** The parts as they are filled in when no variable is set. */
function withDefaults(parts: readonly Part[]): Part[] {
  return parts.flatMap((part): Part[] => {
    if (typeof part === "string") return [part];
    if (part.kind === "url") return [{ ...part, content: withDefaults(part.content) }];
    return part.kind === "variable" && part.fallback ? withDefaults(part.fallback) : [part];
  });
}

/** Whether a template gives a secret variable a literal default, as `${DB_PASSWORD:-x}` does. */
function hasLiteralSecretDefault(value: unknown, key: Key | undefined): boolean {
  return placeholdersOf(value).some(
    (part) =>
      part.kind === "variable" &&
      isSecretByName([part.name], literalText(part.fallback ?? []), key),
  );
}

/** The text that a file gives a value, with placeholders' defaults filled in. */
function writtenText(value: unknown): string {
  if (isTemplate(value)) return literalText(withDefaults(parseTemplate(value.text) ?? []));
  return ["string", "number", "bigint"].includes(typeof value) ? String(value) : "";
}

/** Why a value seems to be a literal secret, as the rest of a sentence that starts with its key. */
function reasonToWarn(value: unknown, path: Path, root: Key): string | undefined {
  const text = writtenText(value);
  const names = text ? namesBelowPublicTag(root, path) : [];
  if (!names.length) return undefined;
  const key = keyAt(root, path);
  if (passwordsIn(text).some((password) => !password.includes(PLACEHOLDER_MARK)))
    return "holds a password or token that is written in a file";
  if (isSecretByName(names, text, key))
    return "is named like a secret, and its value is written in a file";
  if (isTemplate(value) && hasLiteralSecretDefault(value, key))
    return "gives a secret variable a default that is written in a file";
  return undefined;
}

function remedy(load: Load, path: Path, isReadLocally: boolean): string {
  const variable = variableForKey(load.definition, load.shape(), path);
  const supply = `${variable ? `set ${variable}` : "supply it"} at deploy`;
  // A tagged value gets here only if it has placeholders, between which its password is not certain.
  if (shapeAt(load.shape(), path)?.secret)
    return "Write a placeholder in place of the password, since @secret does not withhold this one.";
  return isReadLocally
    ? `Tag it @secret, which keeps it to local environments, and ${supply}.`
    : `Tag it @secret, and either leave it empty and ${supply}, or use confold encrypt.`;
}

/** The warnings for one environment that is not local. `load` holds its `layers`, merged. */
export function untaggedSecrets(load: Load, layers: readonly TypedLayer[], root: Key): Issue[] {
  const issues: Issue[] = [];
  const search = (values: unknown, base: Path, locate: (path: Path) => Place | undefined): void => {
    const visit = (value: unknown, path: Path): void => {
      // What later layers set in a `${ref:…}` is kept beside it until the copy is made.
      for (const change of laterChanges(value)) search(change.values, path, locate);
      const reason = reasonToWarn(value, path, root);
      // Another tool's ciphertext is safe to commit, and has a warning of its own.
      if (!reason || encryptedValue(writtenText(value), path)) return;
      const [key, place] = [formatPath(path), locate(path)];
      const isReadLocally = layers.some(({ file, isLocal }) => isLocal && file === place?.file);
      const hint = `${remedy(load, path, isReadLocally)} If it is no secret, ignore untagged-secret for this key in confold.json.`;
      issues.push(warning("untagged-secret", `${key} ${reason}.`, { ...place, key, hint }));
    };
    walk(values, visit, base);
  };
  search(load.values, [], (path) => placeOf(load, path));
  for (const template of layers.flatMap(({ typedTemplates }) => typedTemplates)) {
    const defaults = valuesFor(false, template.values, template.withheld);
    search(valueAt(defaults, template.path), template.path, (path) => placeIn(template, path));
  }
  return issues;
}
