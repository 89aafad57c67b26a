import { ts } from "ts-morph";

// Escape analysis. A value escapes when it goes where its reads can no longer be followed by type.
// A table that escapes counts as a read of all its keys.
//
//   connect(values.database)                    escapes
//   const db: DbOptions = values.database       escapes: it takes on another type
//   const db = values.database; db.host         does not
//   if (values.tls) …                           does not

const { SyntaxKind } = ts;

/** Operators whose result is one of their operands. */
const LOGICAL_OPERATORS = [
  SyntaxKind.QuestionQuestionToken,
  SyntaxKind.BarBarToken,
  SyntaxKind.AmpersandAmpersandToken,
];
/** Operators that only test their operands. */
const TEST_OPERATORS = [
  SyntaxKind.EqualsEqualsToken,
  SyntaxKind.EqualsEqualsEqualsToken,
  SyntaxKind.ExclamationEqualsToken,
  SyntaxKind.ExclamationEqualsEqualsToken,
  SyntaxKind.InKeyword,
];
/** Parent nodes that use a value on the spot, and pass it to nothing. */
const LOCAL_USES = [
  SyntaxKind.PropertyAccessExpression,
  SyntaxKind.ExpressionStatement,
  SyntaxKind.IfStatement,
  SyntaxKind.WhileStatement,
  SyntaxKind.ForOfStatement,
  SyntaxKind.PrefixUnaryExpression,
  SyntaxKind.TypeOfExpression,
];

/**
 * Whether a node gets a value from elsewhere: `db`, `values.db`, `values["db"]`, `get("db")` or
 * `await …`. A name that is being declared, a property's name and a name in a type do not.
 */
export function isValueReference(node: ts.Node): boolean {
  if (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node)) return true;
  if (ts.isCallExpression(node) || ts.isAwaitExpression(node)) return true;
  if (!ts.isIdentifier(node)) return false;
  const parent = node.parent as ts.Node & { name?: ts.Node; propertyName?: ts.Node };
  if (ts.isShorthandPropertyAssignment(parent)) return true;
  const isInType = ts.isTypeNode(parent) || ts.isQualifiedName(parent);
  return parent.name !== node && parent.propertyName !== node && !isInType;
}

/** Whether a node makes a new value that may hold a config: `{ config }`, `() => config`. */
export function isAllocation(node: ts.Node): boolean {
  return (
    ts.isObjectLiteralExpression(node) ||
    ts.isArrayLiteralExpression(node) ||
    ts.isNewExpression(node) ||
    ts.isArrowFunction(node) ||
    ts.isFunctionExpression(node)
  );
}

/** Whether a node's value may become its parent's value, as in `(x)`, `x!` and `x ?? y`. */
function flowsToParent(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isConditionalExpression(parent)) return parent.condition !== node;
  if (ts.isBinaryExpression(parent)) {
    const { kind } = parent.operatorToken;
    // In `tls && …`, a table is truthy, so it is never the result.
    const isGuard = kind === SyntaxKind.AmpersandAmpersandToken && parent.left === node;
    return LOGICAL_OPERATORS.includes(kind) && !isGuard;
  }
  return (
    ts.isParenthesizedExpression(parent) ||
    ts.isNonNullExpression(parent) ||
    ts.isSatisfiesExpression(parent) ||
    ts.isAwaitExpression(parent)
  );
}

/** The largest expression that a node's value flows to: the argument, in `connect(db ?? other)`. */
export function outermostExpression(node: ts.Expression): ts.Expression {
  return flowsToParent(node) ? outermostExpression(node.parent as ts.Expression) : node;
}

/** Whether a value escapes at this use of it. */
export function escapes(checker: ts.TypeChecker, value: ts.Expression): boolean {
  const node = outermostExpression(value);
  const { parent } = node;
  // The value is the condition, since a branch would have flowed further.
  if (ts.isConditionalExpression(parent)) return false;
  if (ts.isBinaryExpression(parent))
    return ![...LOGICAL_OPERATORS, ...TEST_OPERATORS].includes(parent.operatorToken.kind);
  // `export =` escapes. `export default` is judged like other exports, by whether it is imported.
  if (ts.isExportAssignment(parent)) return !!parent.isExportEquals;
  // `values[name]` may read any key.
  if (ts.isElementAccessExpression(parent))
    return !checker.getTypeAtLocation(parent.argumentExpression).isLiteral();
  const isInitializer =
    ts.isVariableDeclaration(parent) || ts.isPropertyDeclaration(parent) || ts.isParameter(parent);
  if (!isInitializer) return !LOCAL_USES.includes(parent.kind);
  // A variable keeps the value's type, unless it is annotated with another.
  const type = checker.getTypeAtLocation(node).getNonNullableType();
  return !!parent.type && checker.getTypeAtLocation(parent.type).getNonNullableType() !== type;
}
