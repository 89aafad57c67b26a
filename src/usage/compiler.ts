import { readFileSync } from "node:fs";
import path from "node:path";
import { ts } from "ts-morph";
import { upwardsFrom } from "../../runtime/disk/paths.js";

// Questions to the TypeScript compiler about symbols, types and constants. None is about keys.

/** How many wrappers and constants are followed. Constants may refer to each other in a cycle. */
const MAX_DEPTH = 10;

const isConfoldFile = new WeakMap<ts.SourceFile, boolean>();

/** The name in the nearest package.json that has one. The CommonJS build's own has none. */
function packageNameOf(file: string): unknown {
  for (const folder of upwardsFrom(path.dirname(file))) {
    try {
      const manifest = readFileSync(path.join(folder, "package.json"), "utf8");
      const { name } = JSON.parse(manifest) as { name?: unknown };
      if (name !== undefined) return name;
    } catch {
      // Most folders have no package.json.
    }
  }
  return undefined;
}

/**
 * Whether a declaration is in confold's own `.d.ts` files. It goes by the nearest package.json and
 * not by the path, since a linked package may lie in any folder.
 */
export function isDeclaredByConfold(declaration: ts.Node | undefined): boolean {
  const source = declaration?.getSourceFile();
  if (!source?.isDeclarationFile) return false;
  const answer = isConfoldFile.get(source) ?? packageNameOf(source.fileName) === "confold";
  isConfoldFile.set(source, answer);
  return answer;
}

/** Whether a type has properties of its own: an object type, or an intersection. */
export function isObjectLike({ flags }: ts.Type): boolean {
  return !!(flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection));
}

/** The members of a union type, or else the type alone. */
export function unionMembers(type: ts.Type): readonly ts.Type[] {
  return type.isUnion() ? type.types : [type];
}

/** A property of an object literal that has a value: `{ port: 80 }` or `{ port }`. */
export type LiteralProperty = ts.PropertyAssignment | ts.ShorthandPropertyAssignment;

export function isLiteralProperty(node: ts.Node): node is LiteralProperty {
  return ts.isPropertyAssignment(node) || ts.isShorthandPropertyAssignment(node);
}

/** One name in the braces of an import or export. */
export function isSpecifier(node: ts.Node): node is ts.ImportSpecifier | ts.ExportSpecifier {
  return ts.isImportSpecifier(node) || ts.isExportSpecifier(node);
}

/** The symbol that an import or a re-export stands for. Any other symbol stands for itself. */
export function resolveAlias(checker: ts.TypeChecker, symbol: ts.Symbol): ts.Symbol {
  return symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

/** Where the value that a name refers to is declared. In `{ port }`, that is the variable. */
export function declarationOf(checker: ts.TypeChecker, node: ts.Node): ts.Declaration | undefined {
  const symbol = ts.isShorthandPropertyAssignment(node.parent)
    ? checker.getShorthandAssignmentValueSymbol(node.parent)
    : checker.getSymbolAtLocation(node);
  return symbol && resolveAlias(checker, symbol).valueDeclaration;
}

/**
 * Traces an expression back through constants, casts, conditionals and list items, to the
 * expressions that supply its value. What cannot be traced is returned as it is.
 *
 *     const PORT = "server.port";
 *     [PORT, isTls ? "tls.key" : other()]  // "server.port", "tls.key" and other()
 */
export function traceValue(checker: ts.TypeChecker, node: ts.Node, depth = 0): ts.Node[] {
  if (depth > MAX_DEPTH || ts.isStringLiteralLike(node)) return [node];
  const trace = (inner: ts.Node): ts.Node[] => traceValue(checker, inner, depth + 1);
  const isWrapper =
    ts.isParenthesizedExpression(node) ||
    ts.isAsExpression(node) ||
    ts.isSatisfiesExpression(node) ||
    ts.isSpreadElement(node);
  if (isWrapper) return trace(node.expression);
  if (ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse].flatMap(trace);
  if (ts.isArrayLiteralExpression(node)) return node.elements.flatMap(trace);
  const declaration = declarationOf(checker, node);
  const mayHaveValue =
    declaration &&
    (ts.isVariableDeclaration(declaration) ||
      ts.isPropertyAssignment(declaration) ||
      ts.isEnumMember(declaration));
  return mayHaveValue && declaration.initializer ? trace(declaration.initializer) : [node];
}

/** The string literals that an expression traces back to. They are what a rename has to edit. */
export function literalsOf(checker: ts.TypeChecker, node: ts.Node): ts.StringLiteralLike[] {
  return traceValue(checker, node).filter(ts.isStringLiteralLike);
}

/**
 * The type that an expression is expected to have. For an argument it is the parameter's type as
 * declared: given `read<P extends keyof Paths>(path: P)`, it is `P` and not the literal passed.
 */
export function expectedType(checker: ts.TypeChecker, node: ts.Expression): ts.Type | undefined {
  const { parent } = node;
  if (!ts.isCallExpression(parent)) return checker.getContextualType(node);
  const callee = checker.getResolvedSignature(parent)?.declaration;
  const parameter = callee?.parameters[parent.arguments.indexOf(node)];
  return parameter && checker.getTypeAtLocation(parameter);
}

/** What a text imports or requires. It needs no valid syntax, so it serves a Vue file too. */
export function specifiersIn(code: string): string[] {
  return ts.preProcessFile(code, true, true).importedFiles.map(({ fileName }) => fileName);
}
