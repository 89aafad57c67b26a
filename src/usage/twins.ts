import { ts } from "ts-morph";
import type { KeyTypes, Member } from "./key-types.js";

const MAX_DEPTH = 12;

/** The node of which this value is one item, branch or result among others. */
function junctionOf({ parent }: ts.Node): ts.Node | undefined {
  if (ts.isReturnStatement(parent)) return ts.findAncestor(parent, ts.isFunctionLike);
  const joins =
    ts.isArrayLiteralExpression(parent) ||
    ts.isConditionalExpression(parent) ||
    ts.isBinaryExpression(parent);
  return joins ? parent : undefined;
}

/**
 * Of objects that look alike and meet in a list, a choice or a function's results, the compiler keeps one type.
 * These are the properties of the others that match one of `setters`, and so may set its key too.
 */
export function twinsOf(
  { checker }: KeyTypes,
  setters: ReadonlyMap<ts.Node, Member>,
  values: ts.Expression[],
): Map<ts.Node, Member> {
  const twins = new Map<ts.Node, Member>();
  const compare = (types: ts.Type[], depth: number): void => {
    const objects = [...new Set(types)].filter(({ flags }) => flags & ts.TypeFlags.Object);
    if (objects.length < 2 || depth > MAX_DEPTH) return;
    compare(
      objects.flatMap((type) => type.getNumberIndexType() ?? []),
      depth + 1,
    );
    const written = objects
      .flatMap((type) => type.getProperties())
      .filter(({ valueDeclaration: node }) => node && ts.isObjectLiteralExpression(node.parent));
    for (const alike of grouped(written, ({ name }) => name)) {
      const nodes = alike.map(({ valueDeclaration }) => valueDeclaration as ts.Node);
      const member = nodes.map((node) => setters.get(node)).find(Boolean);
      for (const node of nodes) if (member && !setters.has(node)) twins.set(node, member);
      compare(
        alike.map((symbol) => checker.getTypeOfSymbol(symbol)),
        depth + 1,
      );
    }
  };
  for (const peers of grouped(values.filter(junctionOf), junctionOf))
    compare(
      peers.map((node) => checker.getTypeAtLocation(node)),
      0,
    );
  return twins;
}

function grouped<Item>(items: Item[], keyOf: (item: Item) => unknown): Iterable<Item[]> {
  const groups = new Map<unknown, Item[]>();
  for (const item of items)
    if (!groups.get(keyOf(item))?.push(item)) groups.set(keyOf(item), [item]);
  return groups.values();
}
