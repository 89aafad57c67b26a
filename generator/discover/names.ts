const USUAL = /^(dev|development|test|testing|qa|uat|stage|staging|preview|prod|production)$/i;

export function isUsualName(name: string): boolean {
  return USUAL.test(name);
}

/** A file's name without its folders and extension. */
export function stemOf(file: string): string {
  return file.replace(/^.*\//, "").replace(/\.[^.]*$/, "");
}

export function isTopLevel(file: string): boolean {
  return !file.includes("/");
}

export function isBase(file: string): boolean {
  return isTopLevel(file) && /^(default|base)$/i.test(stemOf(file));
}

/** node-config's map from keys to variable names. */
export function isVariableMap(file: string): boolean {
  return isTopLevel(file) && stemOf(file) === "custom-environment-variables";
}

/** The environment that a path hints at: `env/config.production.json` or `prod/db.yaml`. */
export function hintedEnvironment(file: string): string | undefined {
  const folder = file.split("/").slice(0, -1).find(isUsualName);
  const words = stemOf(file).split(/(?=[._-])/);
  const start = words.findIndex((word) => isUsualName(word.replace(/^[._-]/, "")));
  return start < 0
    ? folder
    : words
        .slice(start)
        .join("")
        .replace(/^[._-]/, "");
}

/** Hidden folders and installed packages are never searched for config files. */
export function isSkippedFolder(name: string): boolean {
  return name.startsWith(".") || name === "node_modules";
}
