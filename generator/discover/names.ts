// What the name of a file or folder says about its role. Paths start at the config folder.

import { MAPPING } from "../../runtime/node-config/file-order.js";

const COMMON_ENVIRONMENTS =
  /^(dev|development|test|testing|qa|uat|stage|staging|preview|prod|production)$/i;

/** Whether a name is one that projects commonly give an environment, such as dev or prod. */
export function isCommonEnvironmentName(name: string): boolean {
  return COMMON_ENVIRONMENTS.test(name);
}

/** A file's name without its folders and extension. */
export function stemOf(file: string): string {
  return file.replace(/^.*\//, "").replace(/\.[^.]*$/, "");
}

export function isTopLevel(file: string): boolean {
  return !file.includes("/");
}

/** `base.*` or `default.*`, which all environments inherit if no file has `pp_imports`. */
export function isBase(file: string): boolean {
  return isTopLevel(file) && /^(default|base)$/i.test(stemOf(file));
}

/** node-config's map from keys to variable names. */
export function isVariableMap(file: string): boolean {
  return isTopLevel(file) && stemOf(file) === MAPPING;
}

/**
 * The environment that a path seems to name: `production` for `env/config.production.json`, and
 * `prod` for `prod/db.yaml`. The rest of the name is kept, as in `development.docker`.
 */
export function environmentInPath(file: string): string | undefined {
  const withoutSeparator = (text: string): string => text.replace(/^[._-]/, "");
  // Each word keeps the separator before it: `config`, `.production`.
  const words = stemOf(file).split(/(?=[._-])/);
  const start = words.findIndex((word) => isCommonEnvironmentName(withoutSeparator(word)));
  if (start >= 0) return withoutSeparator(words.slice(start).join(""));
  return file.split("/").slice(0, -1).find(isCommonEnvironmentName);
}

/** A file that is there to be copied, such as `default.example.yml`. */
export function isSample(file: string): boolean {
  return /[._-](example|sample|template|dist|tpl)$/i.test(stemOf(file));
}
