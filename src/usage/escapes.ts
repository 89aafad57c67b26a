import { ts } from "ts-morph";

const { SyntaxKind } = ts;

const CHOOSING = [
  SyntaxKind.QuestionQuestionToken,
  SyntaxKind.BarBarToken,
  SyntaxKind.AmpersandAmpersandToken,
];
const TESTING = [
  SyntaxKind.EqualsEqualsToken,
  SyntaxKind.EqualsEqualsEqualsToken,
  SyntaxKind.ExclamationEqualsToken,
  SyntaxKind.ExclamationEqualsEqualsToken,
  SyntaxKind.InKeyword,
];
/** Parents that look at a value, or name it, without handing it to anything. */
const KEEPING = [
  SyntaxKind.PropertyAccessExpression,
  SyntaxKind.ExpressionStatement,
  SyntaxKind.IfStatement,
  SyntaxKind.WhileStatement,
  SyntaxKind.ForOfStatement,
  SyntaxKind.PrefixUnaryExpression,
  SyntaxKind.TypeOfExpression,
];

/** Whether the node gives a value, and is not a name that is declared or a part of a type. */
export function isValue(node: ts.Node): boolean {
  if (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node)) return true;
  if (ts.isCallExpression(node) || ts.isAwaitExpression(node)) return true;
  if (!ts.isIdentifier(node)) return false;
  const parent = node.parent as ts.Node & { name?: ts.Node; propertyName?: ts.Node };
  if (ts.isShorthandPropertyAssignment(parent)) return true;
  const isInType = ts.isTypeNode(parent) || ts.isQualifiedName(parent);
  return parent.name !== node && parent.propertyName !== node && !isInType;
}

/** Whether the parent gives the node's value as its own. */
function passesThrough(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isConditionalExpression(parent)) return parent.condition !== node;
  if (ts.isBinaryExpression(parent)) {
    const { kind } = parent.operatorToken;
    const isGuard = kind === SyntaxKind.AmpersandAmpersandToken && parent.left === node;
    return CHOOSING.includes(kind) && !isGuard;
  }
  return (
    ts.isParenthesizedExpression(parent) ||
    ts.isNonNullExpression(parent) ||
    ts.isSatisfiesExpression(parent) ||
    ts.isAwaitExpression(parent)
  );
}

/** The largest expression that gives the node's value. */
export function outermost(node: ts.Expression): ts.Expression {
  return passesThrough(node) ? outermost(node.parent as ts.Expression) : node;
}

/** Whether the node makes a value that may hold others. */
export function isHolder(node: ts.Node): boolean {
  return (
    ts.isObjectLiteralExpression(node) ||
    ts.isArrayLiteralExpression(node) ||
    ts.isNewExpression(node) ||
    ts.isArrowFunction(node) ||
    ts.isFunctionExpression(node)
  );
}

/** Whether the value goes where its type no longer shows which of its keys are read. */
export function escapes(checker: ts.TypeChecker, value: ts.Expression): boolean {
  const node = outermost(value);
  const { parent } = node;
  if (ts.isConditionalExpression(parent)) return false;
  if (ts.isBinaryExpression(parent))
    return ![...CHOOSING, ...TESTING].includes(parent.operatorToken.kind);
  // An `export default` is judged with the other exports, by whether the app imports it.
  if (ts.isExportAssignment(parent)) return !!parent.isExportEquals;
  if (ts.isElementAccessExpression(parent))
    return !checker.getTypeAtLocation(parent.argumentExpression).isLiteral();
  if (
    ts.isVariableDeclaration(parent) ||
    ts.isPropertyDeclaration(parent) ||
    ts.isParameter(parent)
  ) {
    const own = checker.getTypeAtLocation(node).getNonNullableType();
    return !!parent.type && checker.getTypeAtLocation(parent.type).getNonNullableType() !== own;
  }
  return !KEEPING.includes(parent.kind);
}
