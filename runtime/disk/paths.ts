// Questions about paths on disk: what lies above one, and what lies inside it.

import { existsSync, realpathSync } from "node:fs";
import path from "node:path";

/** A folder and each one above it. */
export function upwardsFrom(dir: string): string[] {
  const parent = path.dirname(dir);
  return parent === dir ? [dir] : [dir, ...upwardsFrom(parent)];
}

/** The nearest file or folder of this name, in `dir` or above it. */
export function findUpwards(name: string, dir: string): string | undefined {
  return upwardsFrom(dir)
    .map((folder) => path.join(folder, name))
    .find((file) => existsSync(file));
}

/** The package that holds the config folder, or else the folder above it. */
export function appRoot(dir: string): string {
  const isPackage = (folder: string): boolean => existsSync(path.join(folder, "package.json"));
  return upwardsFrom(dir).find(isPackage) ?? path.dirname(dir);
}

/** Whether `file` is `folder`, or lies below it. Both are absolute. */
export function isInside(file: string, folder: string): boolean {
  return upwardsFrom(path.resolve(file)).includes(path.resolve(folder));
}

/** Where a file really is, once every symlink is followed. A missing one stays as it is. */
export function realPathOf(file: string): string {
  return existsSync(file) ? realpathSync(file) : file;
}

/** A file path with `/` between its parts, on Windows too. */
export function forwardSlashes(file: string): string {
  return file.replaceAll(path.sep, "/");
}
