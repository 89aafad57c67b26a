import { readFileSync } from "node:fs";
import path from "node:path";
import { ts } from "ts-morph";
import { configError } from "../../runtime/core/internal.js";
import { filesIn, isGenerated, placeOfCode, type App, type CodePlace } from "./project.js";
import type { Survey } from "./survey.js";

/** A place that may read keys, though which ones cannot be told. */
export interface BlindSpot extends CodePlace {
  reason: string;
}

function stem(file: string): string {
  return path.basename(file).replace(/\.[cm]?[jt]s$/, "");
}

/** Each import or re-export, with the file that it leads to. */
function importsOf({ sources, checker }: App): [ts.StringLiteral, ts.SourceFile | undefined][] {
  return sources
    .flatMap(({ statements }) => statements)
    .filter((each) => ts.isImportDeclaration(each) || ts.isExportDeclaration(each))
    .flatMap(({ moduleSpecifier }) => (moduleSpecifier as ts.StringLiteral | undefined) ?? [])
    .map((name) => [name, checker.getSymbolAtLocation(name)?.valueDeclaration?.getSourceFile()]);
}

function unfollowedImports(app: App): BlindSpot[] {
  return importsOf(app).flatMap(([name, source]) => {
    const isOther = source && isGenerated(source) && source !== app.generated;
    if (!isOther && (source ?? stem(name.text) !== stem(app.out))) return [];
    const reason = isOther
      ? "This imports another generated file, whose uses are not followed."
      : "This import is not resolved. Name the tsconfig that maps it with --project.";
    return { ...placeOfCode(name), reason };
  });
}

/** With the wrong generated file in view, every key would seem unread and no code would be renamed. */
export function requireGeneratedInUse(app: App): void {
  const imported = importsOf(app).flatMap(([, source]) => source ?? []);
  const other = imported.find(isGenerated);
  if (!other || imported.includes(app.generated)) return;
  const shown = (file: string): string => path.relative(app.root, file);
  const message = `The app imports ${shown(other.fileName)}, and never ${shown(app.out)}.`;
  const hint = "If generate is run with --out, give the same --out here.";
  throw configError("usage", message, { hint });
}

export function blindSpots(app: App, { dynamic }: Survey): BlindSpot[] {
  const components = filesIn(app.root, "**/*.{vue,svelte,astro,mdx}").filter((file) =>
    readFileSync(file, "utf8").includes(stem(app.out)),
  );
  return [
    ...[...new Set(dynamic)].map((node) => ({
      ...placeOfCode(node),
      reason: "The path is known only at run time.",
    })),
    ...unfollowedImports(app),
    ...components.map((file) => ({
      file: path.resolve(file),
      line: 1,
      column: 1,
      reason: "This file uses the config, but is not TypeScript or JavaScript.",
    })),
  ];
}
