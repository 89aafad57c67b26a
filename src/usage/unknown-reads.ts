import { readFileSync } from "node:fs";
import path from "node:path";
import { ts } from "ts-morph";
import { configError } from "../../runtime/core/internal.js";
import { isGenerated, placeOfCode, type App, type CodePlace } from "./app.js";
import { specifiersIn } from "./compiler.js";
import type { KeyReferences } from "./key-references.js";
import { componentFilesIn } from "./source-files.js";

// The limits of the analysis: `confold usage` lists these places as "Unknown", and `confold rename`
// warns of them.

/** A place that may read keys, though the analysis cannot tell which. */
export interface UnknownRead extends CodePlace {
  reason: string;
}

const REASONS = {
  dynamic: "The path is known only at run time.",
  unresolved: "This import is not resolved. Name the tsconfig that maps it with --project.",
  otherGenerated: "This imports another generated file, whose uses are not followed.",
  build:
    "This imports a package's build, whose source is not found. Give its tsconfig an outDir and a rootDir.",
  component: "This file uses the config, but is not TypeScript or JavaScript.",
};

interface Import {
  specifier: ts.StringLiteral;
  /** The file that it resolves to, if any. */
  source: ts.SourceFile | undefined;
}

/** `config.gen` for both `./config.gen.js` and `/app/config/config.gen.ts`. */
function moduleName(file: string): string {
  return path.basename(file).replace(/\.[cm]?[jt]s$/, "");
}

/** Every import and re-export statement in the app. */
function importsOf({ sources, checker }: App): Import[] {
  return sources
    .flatMap(({ statements }) => statements)
    .filter((statement) => ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement))
    .map(({ moduleSpecifier }) => moduleSpecifier as ts.StringLiteral | undefined)
    .filter((specifier) => specifier !== undefined)
    .map((specifier) => {
      const source = checker.getSymbolAtLocation(specifier)?.valueDeclaration?.getSourceFile();
      return { specifier, source };
    });
}

/** Another package of the workspace may import a generated file of its own, which is no mistake. */
function isOtherGenerated(app: App, { specifier, source }: Import): boolean {
  if (!source || app.generated.includes(source) || !isGenerated(source)) return false;
  return !app.isInOtherPackage(specifier.getSourceFile());
}

/**
 * Fails if the app imports some other generated file and never an expected one, as when `--out`
 * is forgotten. Every key would then seem unread, and a rename would change no code.
 */
export function requireGeneratedInUse(app: App): void {
  const imports = importsOf(app);
  const other = imports.find((each) => isOtherGenerated(app, each))?.source;
  if (!other || imports.some(({ source }) => source && app.generated.includes(source))) return;
  const shown = (file: string): string => path.relative(app.root, file);
  const expected = app.outputs.map(({ file }) => shown(file)).join(" or ");
  const message = `The app imports ${shown(other.fileName)}, and never ${expected}.`;
  const hint = "If generate is run with --out, give the same --out here.";
  throw configError("usage", message, { hint });
}

function importsPackage(code: string, names: readonly string[]): boolean {
  return specifiersIn(code).some((specifier) => names.includes(specifier));
}

/** Every place that may read keys unseen, for one of the `REASONS`. */
export function findUnknownReads(app: App, { dynamicReads }: KeyReferences): UnknownRead[] {
  const generatedNames = app.outputs.map(({ file }) => moduleName(file));
  const places: UnknownRead[] = [];
  for (const node of new Set(dynamicReads))
    places.push({ ...placeOfCode(node), reason: REASONS.dynamic });
  for (const { specifier, source } of importsOf(app)) {
    const { text } = specifier;
    const mayBeConfig =
      generatedNames.includes(moduleName(text)) || app.packageNames.includes(text);
    if (!source && mayBeConfig)
      places.push({ ...placeOfCode(specifier), reason: REASONS.unresolved });
    if (source && app.isUnfollowedBuild(source))
      places.push({ ...placeOfCode(specifier), reason: REASONS.build });
    if (isOtherGenerated(app, { specifier, source }))
      places.push({ ...placeOfCode(specifier), reason: REASONS.otherGenerated });
  }
  // The compiler cannot parse these files, so they are only searched for the name of the generated
  // file or of its package.
  for (const file of new Set(app.roots.flatMap(componentFilesIn))) {
    const text = readFileSync(file, "utf8");
    if (
      generatedNames.some((name) => text.includes(name)) ||
      importsPackage(text, app.packageNames)
    )
      places.push({ file: path.resolve(file), line: 1, column: 1, reason: REASONS.component });
  }
  return places;
}
