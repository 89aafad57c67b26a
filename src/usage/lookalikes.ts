import { ts } from "ts-morph";
import { addToGroup } from "../../runtime/core/internal.js";
import type { KeyProperty, KeyTypes } from "./key-types.js";

// Where objects of the same shape meet in a list, a conditional or a function's results, the
// compiler keeps the type of only one. So tracing by type finds just the first `port` here:
//
//   for (const server of [{ port: 1 }, { port: 2 }]) load({ overrides: { server } });
//
// This file finds the others, so that `confold rename` can warn of them.

/** How deep to compare. Types may be recursive. */
const MAX_DEPTH = 12;

/** The node where a value meets others: the list, conditional, operator or returning function. */
function joinPointOf({ parent }: ts.Node): ts.Node | undefined {
  if (ts.isReturnStatement(parent)) return ts.findAncestor(parent, ts.isFunctionLike);
  const isJoin =
    ts.isArrayLiteralExpression(parent) ||
    ts.isConditionalExpression(parent) ||
    ts.isBinaryExpression(parent);
  return isJoin ? parent : undefined;
}

function groupBy<Item>(items: Item[], keyOf: (item: Item) => unknown): Iterable<Item[]> {
  const groups = new Map<unknown, Item[]>();
  for (const item of items) addToGroup(groups, keyOf(item), item);
  return groups.values();
}

/**
 * The properties that match one of `setters` in an object that they meet, each with the key that it
 * may set too. `expressions` are all those of the app.
 */
export function findLookalikes(
  { checker }: KeyTypes,
  setters: ReadonlyMap<ts.Node, KeyProperty>,
  expressions: ts.Expression[],
): Map<ts.Node, KeyProperty> {
  const lookalikes = new Map<ts.Node, KeyProperty>();
  const compare = (types: ts.Type[], depth: number): void => {
    const objects = [...new Set(types)].filter(({ flags }) => flags & ts.TypeFlags.Object);
    if (objects.length < 2 || depth > MAX_DEPTH) return;
    const itemTypes = objects.map((type) => type.getNumberIndexType()).filter((type) => !!type);
    compare(itemTypes, depth + 1);
    const properties = objects
      .flatMap((type) => type.getProperties())
      .filter(({ valueDeclaration: node }) => node && ts.isObjectLiteralExpression(node.parent));
    for (const sameName of groupBy(properties, ({ name }) => name)) {
      const nodes = sameName.map(({ valueDeclaration }) => valueDeclaration as ts.Node);
      const member = nodes.map((node) => setters.get(node)).find(Boolean);
      for (const node of nodes) if (member && !setters.has(node)) lookalikes.set(node, member);
      const propertyTypes = sameName.map((symbol) => checker.getTypeOfSymbol(symbol));
      compare(propertyTypes, depth + 1);
    }
  };
  for (const joined of groupBy(expressions.filter(joinPointOf), joinPointOf)) {
    const types = joined.map((node) => checker.getTypeAtLocation(node));
    compare(types, 0);
  }
  return lookalikes;
}
