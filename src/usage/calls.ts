import { ts } from "ts-morph";
import type { RedactedKey } from "../../generator/model/redacted-key.js";
import type { KeyTypes } from "./key-types.js";
import { isConfolds } from "./library.js";

/** A call that takes a path: the generated `get`, or a method of a config or of what `watch` gives. */
export interface PathCall {
  method: string;
  /** The table that the path starts from; undefined if the types do not tell. */
  base: RedactedKey | undefined;
}

const METHODS = new Set(["get", "sub", "as", "lookup", "has", "explain", "paths", "subscribe"]);

/** What an import or export stands for. */
export function targetOf(checker: ts.TypeChecker, symbol: ts.Symbol): ts.Symbol {
  return symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

export function declarationOf(checker: ts.TypeChecker, node: ts.Node): ts.Declaration | undefined {
  const symbol = ts.isShorthandPropertyAssignment(node.parent)
    ? checker.getShorthandAssignmentValueSymbol(node.parent)
    : checker.getSymbolAtLocation(node);
  return symbol && targetOf(checker, symbol).valueDeclaration;
}

/** What a method was taken from. They need no `this`, so it may have been destructured. */
function receiverOf(checker: ts.TypeChecker, callee: ts.Expression): ts.Node | undefined {
  if (ts.isPropertyAccessExpression(callee)) return callee.expression;
  const declaration = declarationOf(checker, callee);
  if (declaration && ts.isBindingElement(declaration)) return declaration.parent;
  const value = declaration && ts.isVariableDeclaration(declaration) && declaration.initializer;
  return value && ts.isPropertyAccessExpression(value) ? value.expression : undefined;
}

/** What `callee` is, whether it is called here or handed on. */
export function pathCall(types: KeyTypes, callee: ts.Expression): PathCall | undefined {
  const { checker } = types;
  const type = checker.getTypeAtLocation(callee).getNonNullableType();
  const declaration = type.getCallSignatures()[0]?.declaration;
  const name = declaration && ts.getNameOfDeclaration(declaration);
  if (!name || !ts.isIdentifier(name) || !METHODS.has(name.text)) return undefined;
  const { parent } = declaration;
  if (parent === types.generated) return { method: name.text, base: types.root };
  if (!ts.isInterfaceDeclaration(parent) || !types.valuesOf(checker.getTypeAtLocation(parent)))
    return undefined;
  const receiver = receiverOf(checker, callee);
  const table =
    receiver && types.valuesOf(checker.getTypeAtLocation(receiver).getNonNullableType());
  const base = table && types.held(table)[0]?.table;
  // Another folder's config.
  if (!base && table?.getProperties().length) return undefined;
  return { method: name.text, base };
}

/** The expressions that give a value, or the items of a list, here or in a constant. */
export function originsOf(checker: ts.TypeChecker, node: ts.Node, depth = 0): ts.Node[] {
  if (depth > 10) return [node];
  const within = (...nodes: ts.Node[]): ts.Node[] =>
    nodes.flatMap((each) => originsOf(checker, each, depth + 1));
  if (ts.isStringLiteralLike(node)) return [node];
  if (
    ts.isParenthesizedExpression(node) ||
    ts.isAsExpression(node) ||
    ts.isSatisfiesExpression(node) ||
    ts.isSpreadElement(node)
  )
    return within(node.expression);
  if (ts.isConditionalExpression(node)) return within(node.whenTrue, node.whenFalse);
  if (ts.isArrayLiteralExpression(node)) return within(...node.elements);
  const declaration = declarationOf(checker, node);
  const hasValue =
    declaration &&
    (ts.isVariableDeclaration(declaration) ||
      ts.isPropertyAssignment(declaration) ||
      ts.isEnumMember(declaration));
  return hasValue && declaration.initializer ? within(declaration.initializer) : [node];
}

/** The literals that an argument's text is written in. */
export function literalsOf(checker: ts.TypeChecker, node: ts.Node): ts.StringLiteralLike[] {
  return originsOf(checker, node).filter(ts.isStringLiteralLike);
}

/** The type that a literal must have, before a generic call narrows it to the literal itself. */
export function expectedType(checker: ts.TypeChecker, node: ts.Expression): ts.Type | undefined {
  const { parent } = node;
  if (!ts.isCallExpression(parent)) return checker.getContextualType(node);
  const declaration = checker.getResolvedSignature(parent)?.declaration;
  const parameter = declaration?.parameters[parent.arguments.indexOf(node)];
  return parameter && checker.getTypeAtLocation(parameter);
}

/** The key in `saveValue(definition, "server.port", 80)`, or in the app's own wrapper of it. */
export function savedPath(types: KeyTypes, call: ts.CallExpression): ts.Expression | undefined {
  const { checker, generated } = types;
  const [first, second] = call.arguments;
  if (!first || !second) return undefined;
  const module = checker.getSymbolAtLocation(generated);
  const definition = module && checker.tryGetMemberInModuleExports("definition", module);
  if (!definition || checker.getTypeAtLocation(first) !== checker.getTypeOfSymbol(definition))
    return undefined;
  const callee = checker.getResolvedSignature(call)?.declaration;
  const isPath = isConfolds(callee)
    ? ts.getNameOfDeclaration(callee)?.getText() === "saveValue"
    : literalsOf(checker, second).length;
  return isPath ? second : undefined;
}
