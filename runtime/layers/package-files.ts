// Finds the file that a package path in `pp_imports` names, such as `@acme/config/base.yaml`.

import { realpathSync } from "node:fs";
import path from "node:path";
import { exports as resolveExports } from "resolve.exports";
import { realPathOf, upwardsFrom } from "../disk/paths.js";
import { resolveImport } from "./document.js";

export interface PackageFile {
  /** The package's name and the file's path in it. This is the same wherever it is installed. */
  name: string;
  /** Where the file is, or would be. A link to the package, as pnpm makes, is followed. */
  path: string;
}

/** A file's bytes, or undefined if there is none. A watcher learns of each file through it. */
type ReadFile = (file: string) => Uint8Array | undefined;

/** The package that an import could name, and the path in it. */
export function splitPackagePath(written: string): [name: string, subpath: string] | undefined {
  const [, name, subpath] = /^((?:@[^/\\]+\/)?[^.@/\\][^/\\]*)\/(.+)$/.exec(written) ?? [];
  return name && subpath ? [name, subpath] : undefined;
}

/** Splits a path with forward slashes after its last installed package, which may be a link. */
export function splitAtPackage(
  file: string,
): { folder: string; name: string; rest: string } | undefined {
  const [, folder, name, rest] =
    /^((?:.*\/)?node_modules\/((?:@[^/]+\/)?[^/]+))(\/.*)$/.exec(file) ?? [];
  return folder && name && rest ? { folder, name, rest } : undefined;
}

/**
 * Where the package's `exports` lead a path. One that they do not list stays as it is, since few
 * packages think to export their data files.
 */
function exportedPath(manifest: Uint8Array, subpath: string): string {
  try {
    const parsed: unknown = JSON.parse(Buffer.from(manifest).toString());
    return resolveExports(parsed, `./${subpath}`)?.[0] ?? subpath;
  } catch {
    return subpath;
  }
}

/**
 * Looks in each `node_modules` above `importer`, as Node does. Undefined if `written` is no package
 * path, or the package is not installed. Node's own resolver will not do: it remembers its answers,
 * so a watcher would miss an install or an upgrade.
 */
export function findPackageFile(
  written: string,
  importer: string,
  read: ReadFile,
): PackageFile | undefined {
  const [name, subpath] = splitPackagePath(written) ?? [];
  if (!name || !subpath) return undefined;
  for (const folder of upwardsFrom(realPathOf(path.dirname(importer)))) {
    const root = path.join(folder, "node_modules", name);
    const manifest = read(path.join(root, "package.json"));
    if (!manifest) continue;
    const inner = resolveImport("", exportedPath(manifest, subpath));
    return { name: `${name}/${inner}`, path: path.join(realpathSync(root), inner) };
  }
  return undefined;
}
