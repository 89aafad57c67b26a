import type { ASTNode } from "@marcbachmann/cel-js";
import type { Path } from "../core/internal.js";
import { createEnvironment } from "./environment.js";

/** The path of `config.a["b"]`; undefined for any other expression. */
function configPath(node: ASTNode): Path | undefined {
  if (node.op === "id") return node.args === "config" ? [] : undefined;
  if (node.op !== "." && node.op !== "[]") return undefined;
  const [table, index] = node.args;
  const step = typeof index === "string" ? index : index.op === "value" && index.args;
  const above = configPath(table);
  return above && typeof step === "string" ? [...above, step] : undefined;
}

function readsIn(part: unknown): Path[] {
  if (Array.isArray(part)) return part.flatMap(readsIn);
  const node = part as ASTNode | null;
  if (!node?.op) return [];
  const path = configPath(node);
  return path ? [path] : readsIn(node.args);
}

/** The keys that an expression reads through `config`. One that is chosen at load counts as its whole table. */
export function celReads(expression: string): Path[] {
  return readsIn(createEnvironment().parse(expression).ast);
}
