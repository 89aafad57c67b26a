import {
  createAliases,
  describeAlias,
  error,
  formatPath,
  parsePath,
  startsWith,
  warning,
} from "../../runtime/core/internal.js";
import type { Alias, Issue, Path, Scope } from "../../runtime/core/internal.js";
import type { Node, TableNode } from "../../runtime/formats/read/node.js";
import { placeOfNode, type FileLayer } from "../../runtime/layers/document.js";
import { invalidTag } from "../tags/comment.js";
import { oldPathsIn } from "../tags/shape-tags.js";
import { keyAt, keysBelow, samplePath, tagsNamed, type Key } from "./key.js";

/** Every `@alias`. Inside a list or map, the old path starts at the item. */
export function collectAliases(root: Key, issues: Issue[]): Alias[] {
  const aliases = new Map<string, Alias>();
  for (const key of keysBelow(root)) {
    for (const tag of tagsNamed(key, "alias")) {
      const start = key.scope.lastIndexOf(null) + 1;
      const to = key.scope.slice(start) as string[];
      for (const from of oldPathsIn(tag.argument).map(parsePath)) {
        if (!from?.length || !to.length || from.some((step) => typeof step === "number")) {
          issues.push(invalidTag(tag, "takes the old path of a key."));
        } else if (startsWith(to, from) || startsWith(from, to)) {
          issues.push(invalidTag(tag, "cannot name the key itself, or a table above or below it."));
        } else {
          const alias: Alias = [key.scope.slice(0, start), from, to];
          aliases.set(JSON.stringify(alias), alias);
          const sibling = [...samplePath(key.scope).slice(0, -1), ...from];
          if (to.length > 1 && keyAt(root, sibling)) {
            const hint = `If ${formatPath(sibling)} is the old name, write: @alias ${formatPath([...to.slice(0, -1), ...from])}`;
            const problem = "takes a whole path, so it does not name the key beside this one.";
            issues.push({ ...invalidTag(tag, problem, { hint }), severity: "warning" });
          }
        }
      }
    }
  }
  return [...aliases.values()];
}

/** Parsed files are cached and share nodes, so a table is copied before its first change. */
const copies = new WeakSet<TableNode>();

function editable(table: TableNode): TableNode {
  const result = copies.has(table) ? table : { ...table, fields: new Map(table.fields) };
  copies.add(result);
  return result;
}

function without(table: TableNode, [name, ...rest]: Path): TableNode {
  const result = editable(table);
  const child = rest.length
    ? without(table.fields.get(name as string) as TableNode, rest)
    : undefined;
  if (child?.fields.size) result.fields.set(name as string, child);
  else result.fields.delete(name as string);
  return result;
}

/** Undefined if the place is taken. */
function withNode(table: TableNode, [name, ...rest]: Path, node: Node): TableNode | undefined {
  const { line, column } = node;
  const present = table.fields.get(name as string);
  if (present && (!rest.length || present.kind !== "table")) return undefined;
  const parent = present ?? {
    kind: "table",
    line,
    column,
    fields: new Map(),
  };
  const child = rest.length ? withNode(parent, rest, node) : node;
  const result = child && editable(table);
  if (child) result?.fields.set(name as string, child);
  return result;
}

function withinScope(
  node: Node,
  scope: Scope,
  path: Path,
  change: (table: TableNode, path: Path) => Node,
): Node {
  const step = scope[path.length];
  if (step === undefined) return node.kind === "table" ? change(node, path) : node;
  const visit = (child: Node, at: string | number): Node =>
    step === null || step === at ? withinScope(child, scope, [...path, at], change) : child;
  if (node.kind === "list") return { ...node, items: node.items.map(visit) };
  if (node.kind === "scalar") return node;
  return {
    ...node,
    fields: new Map([...node.fields].map(([name, child]) => [name, visit(child, name)])),
  };
}

/** Moves what a layer sets under an old name to the new one. */
export function renameAliases(layer: FileLayer, aliases: readonly Alias[], issues: Issue[]): void {
  for (const [scope, from, to] of aliases) {
    layer.root = withinScope(layer.root, scope, [], (table, base) => {
      const node = from.reduce<Node | undefined>(
        (at, step) => (at?.kind === "table" ? at.fields.get(step as string) : undefined),
        table,
      );
      if (!node) return table;
      const [old, now] = [
        [...base, ...from],
        [...base, ...to],
      ];
      const place = { ...placeOfNode(layer.file, node), key: formatPath(old) };
      const moved = withNode(without(table, from), to, node);
      if (moved) issues.push(warning("deprecated", describeAlias(old, now), place));
      else {
        const message = `${place.key} is an old name of ${formatPath(now)}, which this file sets too.`;
        issues.push(error("duplicate-key", message, { ...place, hint: "Keep only the new name." }));
      }
      return moved ?? table;
    }) as TableNode;
  }
  const renames = createAliases(aliases);
  layer.unset = layer.unset.map((unset) => ({
    ...unset,
    path: renames.redirect(unset.path, (message) =>
      issues.push(warning("deprecated", message, placeOfNode(layer.file, unset))),
    ),
  }));
}
