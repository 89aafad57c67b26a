// Resolves imports across a workspace, so that one program can hold several packages' code. Each
// file is resolved with its own package's options, and a package's build leads back to its source.

import { existsSync, readFileSync, realpathSync } from "node:fs";
import path from "node:path";
import { ts } from "ts-morph";
import { forwardSlashes, isInside } from "../../runtime/disk/paths.js";
import { splitAtPackage } from "../../runtime/layers/package-files.js";
import { readCompilerOptions } from "../usage/compiler-options.js";
import { specifiersIn } from "../usage/compiler.js";
import { codeFilesIn, componentFilesIn, findTsconfig } from "../usage/source-files.js";
import { packageOf, type Package } from "./packages.js";

/** Where packages commonly build to, if no tsconfig says so. */
const BUILD_FOLDERS = ["dist", "build", "lib"];

const SOURCE_EXTENSIONS = [".ts", ".tsx", ".mts", ".cts", ".js", ".jsx", ".mjs", ".cjs"];

/** It takes an import with or without an extension, and follows `exports`. */
const LENIENT: ts.CompilerOptions = {
  module: ts.ModuleKind.Preserve,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  allowJs: true,
};

export class WorkspaceResolver {
  readonly packages: readonly Package[];
  /** The files whose types came from a package's build, since no source was found for them. */
  readonly builds = new Set<string>();
  private readonly options = new Map<Package | undefined, ts.CompilerOptions>();

  /** `ownOptions` are those of the package at `root`, which `--project` may have named. */
  constructor(packages: readonly Package[], root: string, ownOptions: ts.CompilerOptions) {
    this.packages = packages;
    this.options.set(packageOf(packages, root), ownOptions).set(undefined, ownOptions);
  }

  optionsOf(owner: Package | undefined): ts.CompilerOptions {
    const options =
      this.options.get(owner) ?? readCompilerOptions(findTsconfig((owner as Package).root));
    this.options.set(owner, options);
    return options;
  }

  resolve(
    specifier: string,
    importer: string,
    host: ts.ModuleResolutionHost,
  ): ts.ResolvedModule | undefined {
    const own = this.optionsOf(packageOf(this.packages, importer));
    const options = {
      ...own,
      ...LENIENT,
      customConditions: ["node", ...(own.customConditions ?? [])],
    };
    const sourceOf = (file: string): string | undefined =>
      this.sourceOf(this.followLink(file), host);
    // A package need not have been built yet, and a generated file may be only in memory.
    const { resolvedModule } = ts.resolveModuleName(specifier, importer, options, {
      fileExists: (file) => host.fileExists(this.followLink(file)) || !!sourceOf(file),
      readFile: (file) => host.readFile(file),
      realpath: (file) =>
        existsSync(file) ? forwardSlashes(realpathSync(file)) : this.followLink(file),
    });
    const found = resolvedModule?.resolvedFileName;
    if (!found || found.includes("/node_modules/")) return resolvedModule;
    const source = sourceOf(found);
    // A `lib` folder is as often the source itself.
    const isBuilt = /\.d\.[cm]?ts$/.test(found) || !/\/lib\//.test(found);
    if (!source && isBuilt && this.placeInBuild(found) !== undefined) this.builds.add(found);
    return { resolvedFileName: source ?? found, isExternalLibraryImport: false };
  }

  /** These packages, and all that import code from them, directly or through one another. */
  withDependents(
    start: readonly (Package | undefined)[],
    host: ts.ModuleResolutionHost,
  ): Package[] {
    const imports = new Map(this.packages.map((each) => [each, this.importedBy(each, host)]));
    const found = new Set(start);
    // A set's iterator also visits what is added on the way.
    for (const reached of found)
      for (const [each, imported] of imports) if (imported.has(reached)) found.add(each);
    return this.packages.filter((each) => found.has(each));
  }

  /** A package's code, without that of the packages below it. */
  filesOf(owner: Package): string[] {
    const files = codeFilesIn(owner.root, this.optionsOf(owner));
    return files.filter((file) => packageOf(this.packages, file) === owner);
  }

  /** It goes by the code, since an alias or a relative path needs no entry in package.json. */
  private importedBy(owner: Package, host: ts.ModuleResolutionHost): Set<Package | undefined> {
    const imported = new Set<Package | undefined>();
    const seen = new Set<string>();
    const components = componentFilesIn(owner.root).filter(
      (file) => packageOf(this.packages, file) === owner,
    );
    for (const file of [...this.filesOf(owner), ...components]) {
      for (const specifier of specifiersIn(readFileSync(file, "utf8"))) {
        if (specifier.startsWith("."))
          imported.add(packageOf(this.packages, path.resolve(file, "..", specifier)));
        else if (!seen.has(specifier)) imported.add(this.packageNamedBy(specifier, file, host));
        seen.add(specifier);
      }
    }
    imported.delete(undefined);
    return imported;
  }

  private packageNamedBy(
    specifier: string,
    importer: string,
    host: ts.ModuleResolutionHost,
  ): Package | undefined {
    const named = this.packages.find(({ name }) => `${specifier}/`.startsWith(`${String(name)}/`));
    const file = named ? undefined : this.resolve(specifier, importer, host)?.resolvedFileName;
    return !file || file.includes("/node_modules/") ? named : packageOf(this.packages, file);
  }

  /** The real path of a file in a linked package of the workspace, even if it does not exist. */
  private followLink(file: string): string {
    const { folder: link = "", name, rest = "" } = splitAtPackage(file) ?? {};
    const isLinked = name && this.packages.some((each) => each.name === name) && existsSync(link);
    return isLinked ? forwardSlashes(realpathSync(link)) + rest : file;
  }

  /** A file's path from its package's build folder. Undefined if it is in none. */
  private placeInBuild(file: string): string | undefined {
    const owner = file.includes("/node_modules/") ? undefined : packageOf(this.packages, file);
    if (!owner) return undefined;
    const { outDir, declarationDir } = this.optionsOf(owner);
    const folder = [declarationDir ?? [], outDir ?? [], BUILD_FOLDERS]
      .flat()
      .map((each) => path.resolve(owner.root, each))
      .find((each) => isInside(file, each));
    return folder && forwardSlashes(path.relative(folder, file));
  }

  /** The source of a file that a package builds: `src/index.ts` for `dist/index.d.ts`. */
  private sourceOf(file: string, host: ts.ModuleResolutionHost): string | undefined {
    const place = this.placeInBuild(file);
    const stem = place && /^(.*?)(\.d\.[cm]?ts|\.[cm]?js)$/.exec(place)?.[1];
    if (!stem) return undefined;
    const owner = packageOf(this.packages, file) as Package;
    // A dual build puts a folder in between, as in `dist/esm/index.js`.
    const stems = [stem, stem.replace(/^(esm|cjs|mjs|types)\//, "")];
    const { rootDir, outDir } = this.optionsOf(owner);
    return [rootDir ?? [], "src", outDir ? "." : []]
      .flat()
      .flatMap((folder) =>
        stems.map((each) => forwardSlashes(path.resolve(owner.root, folder, each))),
      )
      .flatMap((each) => SOURCE_EXTENSIONS.map((extension) => each + extension))
      .find((candidate) => host.fileExists(candidate));
  }
}
