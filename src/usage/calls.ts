import { ts } from "ts-morph";
import type { RedactedKey } from "../../generator/model/redacted-key.js";
import { declarationOf, isDeclaredByConfold, literalsOf } from "./compiler.js";
import type { KeyTypes } from "./key-types.js";

// Recognises the calls that take a key's path, such as `get("server.port")`.

/** The generated `get`, or a method of a config, of a `sub` view or of what `watch` returns. */
export interface PathFunction {
  name: string;
  /**
   * The table that the path starts from: the root, or `server` in `sub("server").get("port")`.
   * Undefined if the types do not tell.
   */
  base: RedactedKey | undefined;
}

const PATH_FUNCTIONS = [
  "get",
  "copy",
  "sub",
  "as",
  "lookup",
  "has",
  "explain",
  "paths",
  "subscribe",
];

/**
 * The object that a method was taken from. The methods need no `this`, so all of these are calls
 * on `config`: `config.get(…)`, and `get(…)` after `const { get } = config` or
 * `const get = config.get`.
 */
function receiverOf(checker: ts.TypeChecker, callee: ts.Expression): ts.Node | undefined {
  if (ts.isPropertyAccessExpression(callee)) return callee.expression;
  const declaration = declarationOf(checker, callee);
  if (declaration && ts.isBindingElement(declaration)) return declaration.parent;
  const value = declaration && ts.isVariableDeclaration(declaration) && declaration.initializer;
  return value && ts.isPropertyAccessExpression(value) ? value.expression : undefined;
}

/** The path function that an expression is, if any. It goes by type, so its name may be any. */
export function pathFunctionOf(types: KeyTypes, node: ts.Expression): PathFunction | undefined {
  const signature = types.typeOf(node).getNonNullableType().getCallSignatures()[0];
  const declaration = signature?.declaration;
  const name = declaration && ts.getNameOfDeclaration(declaration);
  if (!name || !ts.isIdentifier(name) || !PATH_FUNCTIONS.includes(name.text)) return undefined;
  const { parent } = declaration;
  if (types.generated.has(parent)) return { name: name.text, base: types.root };
  if (!ts.isInterfaceDeclaration(parent) || !types.valuesOf(types.typeOf(parent))) return undefined;

  const receiver = receiverOf(types.checker, node);
  const values = receiver && types.valuesOf(types.typeOf(receiver).getNonNullableType());
  const base = values && types.tableOf(values);
  // Values that have properties, but none of our keys, belong to another folder's config.
  if (!base && values?.getProperties().length) return undefined;
  return { name: name.text, base };
}

/**
 * The path argument of `saveValue(definition, "server.port", 80)`. A function of the app that takes
 * the definition and then a string is taken to be a wrapper of `saveValue`.
 */
export function savedPathOf(types: KeyTypes, call: ts.CallExpression): ts.Expression | undefined {
  const { checker } = types;
  const [first, second] = call.arguments;
  if (!first || !second) return undefined;
  const definitions = types
    .generatedExports("definition")
    .map((each) => checker.getTypeOfSymbol(each));
  if (!definitions.includes(types.typeOf(first))) return undefined;
  const callee = checker.getResolvedSignature(call)?.declaration;
  const isPath = isDeclaredByConfold(callee)
    ? ts.getNameOfDeclaration(callee)?.getText() === "saveValue"
    : literalsOf(checker, second).length > 0;
  return isPath ? second : undefined;
}
