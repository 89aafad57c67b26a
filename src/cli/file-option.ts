import { existsSync } from "node:fs";
import path from "node:path";
import { isInside } from "../../runtime/disk/paths.js";

/** Whether a path starts with `./` or `../`, and so says that it is from the working directory. */
export function isExplicitlyRelative(given: string): boolean {
  return /^\.\.?[\\/]/.test(given);
}

/**
 * The absolute path that `--file` names: from the working directory, or from the config folder
 * `dir`. A new file goes in the config folder, unless its path starts with `.` or leads there anyway.
 */
export function resolveFileOption(given: string, dir: string): string {
  const [fromHere, fromFolder] = [path.resolve(given), path.resolve(dir, given)];
  if (existsSync(fromHere)) return fromHere;
  if (existsSync(fromFolder)) return fromFolder;
  return isExplicitlyRelative(given) || isInside(fromHere, dir) ? fromHere : fromFolder;
}
