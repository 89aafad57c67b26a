import { ts } from "ts-morph";

function exportsOf(checker: ts.TypeChecker, module: ts.Node | undefined): ts.Symbol[] {
  const symbol = module && checker.getSymbolAtLocation(module);
  return symbol ? checker.getExportsOfModule(symbol) : [];
}

/** What a node takes from another file. A re-export takes nothing: it only offers it again. */
function importedBy(checker: ts.TypeChecker, node: ts.Node): (ts.Symbol | undefined)[] {
  if (ts.isImportSpecifier(node) || ts.isImportClause(node) || ts.isNamespaceImport(node)) {
    if (!node.name || ts.isTypeOnlyImportDeclaration(node)) return [];
    return ts.isNamespaceImport(node)
      ? exportsOf(checker, node.parent.parent.moduleSpecifier)
      : [checker.getSymbolAtLocation(node.name)];
  }
  const isImport =
    ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword;
  return isImport ? exportsOf(checker, node.arguments[0]) : [];
}

/** Follows imports and re-exports. The compiler would go on from `export default values.db` to the key itself. */
function originOf(checker: ts.TypeChecker, symbol: ts.Symbol | undefined): ts.Declaration[] {
  const seen = new Set<ts.Symbol>();
  for (let each = symbol; each && !seen.has(each); each = checker.getImmediateAliasedSymbol(each)) {
    seen.add(each);
    const declaration = each.valueDeclaration ?? each.declarations?.find(ts.isExportAssignment);
    const isValue =
      declaration && ts.isExportAssignment(declaration) && !ts.isIdentifier(declaration.expression);
    if (isValue || !(each.flags & ts.SymbolFlags.Alias)) return declaration ? [declaration] : [];
  }
  return [];
}

/** Exports that nothing in the app imports. A tool or another package reads them, as with a knexfile. */
export function outwardExports(
  checker: ts.TypeChecker,
  sources: ReadonlySet<ts.SourceFile>,
): ts.Declaration[] {
  const origin = (symbol: ts.Symbol | undefined): ts.Declaration[] => originOf(checker, symbol);
  const offered = new Set([...sources].flatMap((each) => exportsOf(checker, each)).flatMap(origin));
  const visit = (node: ts.Node): void => {
    for (const declaration of importedBy(checker, node).flatMap(origin))
      offered.delete(declaration);
    ts.forEachChild(node, visit);
  };
  sources.forEach(visit);
  return [...offered].filter((each) => !ts.isSourceFile(each) && sources.has(each.getSourceFile()));
}
