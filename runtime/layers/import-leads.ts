// Where else an import of a file on disk may lead at load, if it names nothing beside that file.
import path from "node:path";
import type { DiskReader } from "../disk/disk-reader.js";
import { forwardSlashes } from "../disk/paths.js";
import { resolveImport, type Import } from "./document.js";
import { findPackageFile, splitPackagePath } from "./package-files.js";

/** One possible meaning of an import, be it a file or a glob. */
export interface Lead {
  /** What the generated code would call it. */
  name: string;
  /** Its absolute path, unless only the generated code may have it. */
  place?: string;
}

interface Surroundings {
  disk: DiskReader;
  /** The absolute path of the importing file. */
  importer: string;
  /** The folder from which files are named. */
  dir: string;
  /** The files that the build knew. */
  built: ReadonlySet<string>;
  /** What the importing file imported at build time. */
  builtImports: readonly Import[];
}

/** Where an import leads from the file at an absolute path. */
export function besideFile(importer: string, written: string): string {
  return path.resolve(importer, "..", resolveImport("", written));
}

/** The name of the file at an absolute path: its path from `dir`. */
export function nameFrom(dir: string, place: string): string {
  return forwardSlashes(path.relative(dir, place));
}

/**
 * The leads in order: to a package, and then beside the target of a symlink. Each is worked out
 * only when it is asked for, since a watcher follows all that this looks at.
 */
export function* otherLeads(wanted: Import, around: Surroundings): Generator<Lead> {
  const { file, written = "" } = wanted;
  const { disk, importer, dir, built, builtImports } = around;
  const installed = findPackageFile(written, importer, (manifest) => disk.bytes(manifest));
  if (installed) yield { name: installed.name, place: installed.path };
  yield { name: file };
  const [packageName, subpath] = splitPackagePath(written) ?? [];
  if (packageName && subpath) {
    // A deploy may lack the package, and then the generated code stands in.
    yield { name: written };
    // The package's `exports` may have led the build to a folder inside it.
    const [exported, other] = [...built].filter(
      (each) => each.startsWith(`${packageName}/`) && each.endsWith(`/${subpath}`),
    );
    if (exported && !other) yield { name: exported };
  }

  // If the build followed a symlink, its name for the file holds, even where a deploy has moved
  // the target or has copied it in place of the link.
  const ending = `/${resolveImport("", written).replace(/^(\.\.\/)+/, "")}`;
  const builtName = builtImports.find((each) => each.file.endsWith(ending))?.file;
  const place = besideFile(disk.realPath(importer), written);
  if (place !== besideFile(importer, written))
    yield { name: builtName ?? nameFrom(dir, place), place };
  else if (builtName) yield { name: builtName };
}
