// The one reader of which keys a CEL expression names. The build, saves, `--public` and `rename`
// all ask it, so they agree.
import type { ASTNode } from "@marcbachmann/cel-js";
import { once, type Scope } from "../core/internal.js";
import { createEnvironment } from "./environment.js";

/** A stretch of the expression, as offsets. */
interface Span {
  start: number;
  end: number;
}

/** `config.a.b`, `self.c` or a loop variable's `item.d`. */
export interface CelReference extends Span {
  /** The key that its first word stands for. */
  base: Scope;
  /** Each `.name` or `[index]`. The name is null for a position, or a key that is computed. */
  steps: (Span & { name: string | null })[];
}

export interface CelReading {
  references: CelReference[];
  /** Names that may be keys, but stand outside any reference: `"port" in x`, or `f(x).port`. */
  otherNames: string[];
}

/** The key that each variable stands for. */
type Bindings = ReadonlyMap<string, Scope | undefined>;

/** The macros whose first argument names each item, as in `hosts.all(host, host.port > 0)`. */
const LOOPS = ["all", "exists", "exists_one", "map", "filter"];

/** The path of the key that a reference reads. */
export function referencedScope({ base, steps }: CelReference): Scope {
  return [...base, ...steps.map(({ name }) => name)];
}

function literalText(node: ASTNode | string): string | undefined {
  if (typeof node === "string") return node;
  return node.op === "value" && typeof node.args === "string" ? node.args : undefined;
}

/** Notes all that `node` names. Returns the reference that the node itself is, if it is one. */
function visit(node: ASTNode, bindings: Bindings, found: CelReading): CelReference | undefined {
  if (node.op === "id") {
    const base = bindings.get(node.args);
    if (!base) return undefined;
    found.references.push({ base, steps: [], start: node.start, end: node.end });
    return found.references.at(-1);
  }
  if (node.op === "." || node.op === "[]") {
    const [table, index] = node.args;
    const reference = visit(table, bindings, found);
    const name = literalText(index);
    if (reference) {
      // In `(config.a).b`, the step starts after the bracket.
      const start = table.end + node.input.slice(table.end, node.end).search(/\s*[.[]/);
      reference.steps.push({ name: name ?? null, start, end: node.end });
      reference.end = node.end;
    } else if (name !== undefined) found.otherNames.push(name);
    if (typeof index !== "string") visit(index, bindings, found);
    return reference;
  }
  let inner = bindings;
  let operands: unknown = node.op === "value" ? [] : node.args;
  if (node.op === "in") found.otherNames.push(literalText(node.args[0]) ?? "");
  if (node.op === "rcall" && LOOPS.includes(node.args[0])) {
    const [, list, [variable, ...body]] = node.args;
    const items = visit(list, bindings, found);
    const scope = items && [...referencedScope(items), null];
    if (variable?.op === "id") inner = new Map(bindings).set(variable.args, scope);
    operands = body;
  }
  // Operands stand in lists, and a map's in pairs, beside a function's name.
  for (const operand of [operands].flat(2))
    if (typeof operand === "object") visit(operand as ASTNode, inner, found);
  return undefined;
}

const environment = once(createEnvironment);

/** What a valid expression names, when it is a rule of the key `self`. */
export function readCel(expression: string, self: Scope): CelReading {
  const found: CelReading = { references: [], otherNames: [] };
  const bindings = new Map([
    ["config", []],
    ["self", self],
  ]);
  visit(environment().parse(expression).ast, bindings, found);
  return found;
}
