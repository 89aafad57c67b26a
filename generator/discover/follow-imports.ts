// Leads each import to its files: beside the importing file, in a package, or beside the target of
// a symlink. An import that names no file in any of these places may be a glob.

import path from "node:path";
import { DiskReader } from "../../runtime/disk/disk-reader.js";
import { forwardSlashes, realPathOf } from "../../runtime/disk/paths.js";
import { isConfigFile, type Format } from "../../runtime/formats/parse.js";
import { resolveImport, type Import } from "../../runtime/layers/document.js";
import {
  expandGlob,
  globIn,
  hasMatches,
  matchesAmong,
  matchesOnDisk,
  movedGlob,
  type Glob,
} from "../../runtime/layers/import-globs.js";
import { besideFile, nameFrom } from "../../runtime/layers/import-leads.js";
import { findPackageFile, splitAtPackage } from "../../runtime/layers/package-files.js";

/** What following an import needs of the config folder. Files are named by their path from it. */
interface Files {
  dir: string;
  formats: readonly Format[] | undefined;
  /** The files whose text is given in place of what the disk has, if it has them. */
  overlaid(): string[];
  exists(file: string): boolean;
  content(file: string): Uint8Array | undefined;
  onFile(file: string): void;
}

/** One place where an import may lead. */
interface Lead {
  file: string;
  packagePath?: string | undefined;
}

export class ImportFollower {
  /** The package path of each file that is imported from a package. */
  readonly packagePaths = new Map<string, string>();
  private readonly files: Files;

  constructor(files: Files) {
    this.files = files;
  }

  /** The import under its file's name, or a glob with its matches. A missing one stays as it is. */
  follow(wanted: Import, importer: string): Import[] {
    for (const lead of this.leads(wanted, importer)) {
      this.files.onFile(lead.file);
      if (!this.files.overlaid().includes(lead.file) && !this.files.exists(lead.file)) continue;
      this.notePackagePath(lead);
      return [{ ...wanted, file: lead.file }];
    }
    const glob = globIn(wanted.file, importer);
    if (!glob) return [wanted];
    let withoutMatches: Import[] | undefined;
    for (const lead of this.leads(wanted, importer)) {
      const imports = this.expand(wanted, glob, lead, importer);
      if (hasMatches(imports)) return imports;
      withoutMatches ??= imports;
    }
    return withoutMatches ?? [];
  }

  /** Each is worked out only when it is asked for, since a watcher follows all that is looked at. */
  private *leads({ file, written = "" }: Import, importer: string): Generator<Lead> {
    const { dir } = this.files;
    const inPackage = this.packagePaths.get(importer);
    yield { file, packagePath: inPackage && resolveImport(inPackage, written) };

    const place = path.join(dir, importer);
    const found = findPackageFile(written, place, (manifest) => {
      this.files.onFile(nameFrom(dir, manifest));
      return this.files.content(nameFrom(dir, manifest));
    });
    if (found) yield { file: nameFrom(dir, found.path), packagePath: found.name };

    const target = besideFile(realPathOf(place), written);
    if (target === besideFile(place, written)) return;
    const installed = splitAtPackage(forwardSlashes(target));
    yield {
      file: this.nameOfReal(target),
      packagePath: installed && installed.name + installed.rest,
    };
  }

  /**
   * The name of a path in which every symlink is followed. The config folder may itself lie behind
   * one, as a whole project may, and the name must not depend on that.
   */
  private nameOfReal(place: string): string {
    const { dir } = this.files;
    const name = nameFrom(realPathOf(dir), place);
    const steps = /^(\.\.\/)*/.exec(name)?.[0] ?? "";
    const leadsThere =
      realPathOf(path.resolve(dir, steps)) === path.resolve(realPathOf(dir), steps);
    return leadsThere ? name : nameFrom(dir, place);
  }

  private expand(wanted: Import, written: Glob, lead: Lead, importer: string): Import[] {
    const { dir, formats } = this.files;
    const glob = movedGlob(written, lead.file);
    const onFolder = (folder: string): void =>
      this.files.onFile(`${nameFrom(dir, folder) || "."}/`);
    const search = { disk: new DiskReader(), formats, onFolder };
    const matches = [
      ...matchesOnDisk(glob, path.resolve(dir, glob.folder), search),
      ...matchesAmong(glob, this.files.overlaid()).filter((file) => isConfigFile(file, formats)),
    ];
    const packagePath = lead.file.startsWith("../") ? lead.packagePath : undefined;
    if (packagePath === undefined)
      return expandGlob({ ...wanted, file: lead.file }, matches, importer);
    const { folder } = movedGlob(written, packagePath);
    for (const file of matches)
      this.notePackagePath({ file, packagePath: folder + file.slice(glob.folder.length) });
    // The glob opens no file, so it goes by the name that the generated code needs.
    return expandGlob({ ...wanted, file: packagePath }, matches, importer);
  }

  private notePackagePath({ file, packagePath }: Lead): void {
    if (packagePath === undefined) return;
    // Two versions of a package may both be imported, and each file needs a name of its own.
    const isTaken = [...this.packagePaths.values()].includes(packagePath);
    if (file.startsWith("../") && !isTaken && !this.packagePaths.has(file))
      this.packagePaths.set(file, packagePath);
  }
}
