// `@alias old.path`: collects the tags, and moves what files set under an old name to the new one.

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
import { mapFields } from "../discover/variable-map.js";
import { invalidTag } from "../tags/comment.js";
import { oldPathsIn } from "../tags/shape-tags.js";
import { keyAt, keysBelow, samplePath, tagsNamed, type Key } from "./key.js";

/** Every `@alias`, once. Inside a list or map, the old and new paths start at the item. */
export function collectAliases(root: Key, issues: Issue[]): Alias[] {
  const aliases = new Map<string, Alias>();
  for (const key of keysBelow(root)) {
    for (const tag of tagsNamed(key, "alias")) {
      const itemDepth = key.scope.lastIndexOf(null) + 1;
      const to = key.scope.slice(itemDepth) as string[];
      for (const from of oldPathsIn(tag.argument).map(parsePath)) {
        if (!from?.length || !to.length || from.some((step) => typeof step === "number")) {
          issues.push(invalidTag(tag, "takes the old path of a key."));
        } else if (startsWith(to, from) || startsWith(from, to)) {
          issues.push(invalidTag(tag, "cannot name the key itself, or a table above or below it."));
        } else {
          const alias: Alias = [key.scope.slice(0, itemDepth), from, to];
          aliases.set(JSON.stringify(alias), alias);
          // `@alias old` on `db.new` names the top-level `old`. If `db.old` exists, that was
          // probably meant.
          const sibling = [...samplePath(key.scope).slice(0, -1), ...from];
          if (to.length === 1 || !keyAt(root, sibling)) continue;
          const wholePath = formatPath([...to.slice(0, -1), ...from]);
          const hint = `If ${formatPath(sibling)} is the old name, write: @alias ${wholePath}`;
          const problem = "takes a whole path, so it does not name the key beside this one.";
          issues.push({ ...invalidTag(tag, problem, { hint }), severity: "warning" });
        }
      }
    }
  }
  return [...aliases.values()];
}

/** Parsed files are cached and share nodes, so a table is copied before its first change. */
const copies = new WeakSet<TableNode>();

/** The table itself if it is one of this file's copies, and otherwise a new copy. */
function editable(table: TableNode): TableNode {
  const result = copies.has(table) ? table : { ...table, fields: new Map(table.fields) };
  copies.add(result);
  return result;
}

/** The node at a path of names. */
function nodeAt(node: Node | undefined, [name, ...rest]: Path): Node | undefined {
  if (name === undefined) return node;
  return node?.kind === "table" ? nodeAt(node.fields.get(name as string), rest) : undefined;
}

/** The table less the node at a path, which must exist. A table that this empties goes too. */
function withoutNode(table: TableNode, path: Path): TableNode {
  const [name, ...rest] = path as [string, ...string[]];
  const result = editable(table);
  const child = rest.length ? withoutNode(table.fields.get(name) as TableNode, rest) : undefined;
  if (child?.fields.size) result.fields.set(name, child);
  else result.fields.delete(name);
  return result;
}

/** The table with `node` added at a path. Undefined if another value is in the way. */
function withNode(table: TableNode, path: Path, node: Node): TableNode | undefined {
  const [name, ...rest] = path as [string, ...string[]];
  const { line, column } = node;
  const existing = table.fields.get(name);
  if (existing && (!rest.length || existing.kind !== "table")) return undefined;
  const parent = existing ?? { kind: "table", line, column, fields: new Map() };
  const child = rest.length ? withNode(parent, rest, node) : node;
  if (!child) return undefined;
  const result = editable(table);
  result.fields.set(name, child);
  return result;
}

type TableChange = (table: TableNode, path: Path) => Node;

/** A copy of `node` in which `change` has replaced each table that `scope` matches. */
function changeTables(node: Node, scope: Scope, change: TableChange, path: Path = []): Node {
  const wanted = scope[path.length];
  if (wanted === undefined) return node.kind === "table" ? change(node, path) : node;
  const visit = (child: Node, step: string | number): Node =>
    wanted === null || wanted === step
      ? changeTables(child, scope, change, [...path, step])
      : child;
  if (node.kind === "list") return { ...node, items: node.items.map(visit) };
  return node.kind === "table" ? mapFields(node, visit) : node;
}

/** Moves what a layer sets or unsets under an old name to the new one, and warns of each use. */
export function renameAliases(layer: FileLayer, aliases: readonly Alias[], issues: Issue[]): void {
  for (const [scope, from, to] of aliases) {
    layer.root = changeTables(layer.root, scope, (table, tablePath) => {
      const node = nodeAt(table, from);
      if (!node) return table;
      const oldPath = [...tablePath, ...from];
      const newPath = [...tablePath, ...to];
      const place = { ...placeOfNode(layer.file, node), key: formatPath(oldPath) };
      const moved = withNode(withoutNode(table, from), to, node);
      if (moved) issues.push(warning("deprecated", describeAlias(oldPath, newPath), place));
      else {
        const message = `${place.key} is an old name of ${formatPath(newPath)}, which this file sets too.`;
        issues.push(error("duplicate-key", message, { ...place, hint: "Keep only the new name." }));
      }
      return moved ?? table;
    }) as TableNode;
  }
  const renames = createAliases(aliases);
  layer.unset = layer.unset.map((unset) => {
    const warn = (message: string): unknown =>
      issues.push(warning("deprecated", message, placeOfNode(layer.file, unset)));
    return { ...unset, path: renames.redirect(unset.path, warn) };
  });
}
