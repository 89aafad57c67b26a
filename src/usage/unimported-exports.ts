import { ts } from "ts-morph";
import type { KeyTypes } from "./key-types.js";

// Finds the exports that nothing in the app imports. A tool or another package reads those, as with
// `export default values.database` in a knexfile, so every key that they hold counts as read.

/** The exports of a source file, or of the module that a specifier names. */
function exportsOf(checker: ts.TypeChecker, module: ts.Node | undefined): ts.Symbol[] {
  const symbol = module && checker.getSymbolAtLocation(module);
  return symbol ? checker.getExportsOfModule(symbol) : [];
}

/**
 * The values that a node imports. `import * as all` and `import("…")` take every export. A
 * re-export takes none: it only offers them again.
 */
function importedBy(checker: ts.TypeChecker, node: ts.Node): (ts.Symbol | undefined)[] {
  if (ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword)
    return exportsOf(checker, node.arguments[0]);
  const isImport =
    ts.isImportSpecifier(node) || ts.isImportClause(node) || ts.isNamespaceImport(node);
  if (!isImport || !node.name || ts.isTypeOnlyImportDeclaration(node)) return [];
  if (ts.isNamespaceImport(node)) return exportsOf(checker, node.parent.parent.moduleSpecifier);
  return [checker.getSymbolAtLocation(node.name)];
}

/**
 * Follows imports and re-exports to the declaration behind them. It goes one step at a time, since
 * the compiler would go on past `export default values.db` to the key's own declaration.
 */
function originalDeclaration(
  checker: ts.TypeChecker,
  symbol: ts.Symbol | undefined,
): ts.Declaration | undefined {
  const seen = new Set<ts.Symbol>();
  for (let step = symbol; step && !seen.has(step); step = checker.getImmediateAliasedSymbol(step)) {
    seen.add(step);
    const declaration = step.valueDeclaration ?? step.declarations?.find(ts.isExportAssignment);
    const exportsExpression =
      declaration && ts.isExportAssignment(declaration) && !ts.isIdentifier(declaration.expression);
    if (exportsExpression || !(step.flags & ts.SymbolFlags.Alias)) return declaration;
  }
  return undefined;
}

/** The app's declarations that are exported, and that none of its files imports. */
export function unimportedExports({ checker, sources }: KeyTypes): ts.Declaration[] {
  const exported = [...sources].flatMap((source) => exportsOf(checker, source));
  const unimported = new Set(exported.map((symbol) => originalDeclaration(checker, symbol)));
  const visit = (node: ts.Node): void => {
    for (const symbol of importedBy(checker, node))
      unimported.delete(originalDeclaration(checker, symbol));
    ts.forEachChild(node, visit);
  };
  sources.forEach(visit);
  return [...unimported]
    .filter((node) => node !== undefined)
    .filter((node) => !ts.isSourceFile(node) && sources.has(node.getSourceFile()));
}
