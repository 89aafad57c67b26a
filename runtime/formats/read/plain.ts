// Converts between nodes and plain data.

import { configError, isTable, MAX_DEPTH, MAX_VALUES } from "../../core/internal.js";
import type { ConfigError, IssueCode } from "../../core/internal.js";
import type { IssueText } from "./file-text.js";
import type { Node, ScalarNode } from "./node.js";
import { TOO_DEEP, TOO_MANY } from "./scan.js";

/** Ordinary objects and arrays, in which `__proto__` is a key like any other. */
export function toPlain(node: Node): unknown {
  if (node.kind === "scalar") return node.value;
  if (node.kind === "list") return node.items.map(toPlain);
  return Object.fromEntries(Array.from(node.fields, ([name, field]) => [name, toPlain(field)]));
}

interface PlainOptions {
  /** Named in issues. */
  file?: string | undefined;
  /** Marks text as taking the type of its key. */
  untyped?: boolean | undefined;
}

/**
 * Nodes for plain data, all on line 1. A `Date` becomes ISO text, and `undefined` keys are left
 * out.
 */
export function fromPlain(data: unknown, { file, untyped }: PlainOptions = {}): Node {
  const position = { line: 1, column: 1 };
  // The top level does not count as a value.
  let count = -1;

  const refuse = (code: IssueCode, { message, hint }: IssueText): ConfigError =>
    configError(code, message, { file, hint });

  const convert = (value: unknown, depth: number, key: string): Node => {
    if (depth > MAX_DEPTH) throw refuse("limit", TOO_DEEP);
    if (++count > MAX_VALUES) throw refuse("limit", TOO_MANY);
    if (Array.isArray(value)) {
      const items = Array.from(value, (item) => convert(item, depth + 1, key));
      return { kind: "list", items, ...position };
    }
    if (value instanceof Map || isTable(value)) {
      const entries: Iterable<[unknown, unknown]> =
        value instanceof Map ? value : Object.entries(value);
      const fields = new Map<string, Node>();
      for (const [name, field] of entries) {
        if (field !== undefined) fields.set(String(name), convert(field, depth + 1, String(name)));
      }
      return { kind: "table", fields, ...position };
    }
    if (untyped && typeof value === "string")
      return { kind: "scalar", value, untyped, ...position };
    const scalar = toScalarValue(value);
    if (scalar !== undefined) return { kind: "scalar", value: scalar, ...position };
    throw refuse("invalid-type", {
      message: `${depth ? `The value under ${JSON.stringify(key)}` : "The top level"} is not plain data.`,
      hint: "Give only objects, arrays, text, numbers, booleans, valid dates and null.",
    });
  };
  return convert(data, 0, "");
}

function toScalarValue(value: unknown): ScalarNode["value"] | undefined {
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? undefined : value.toISOString();
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  const isScalar =
    typeof value === "string" || typeof value === "number" || typeof value === "boolean";
  return isScalar || value === null ? value : undefined;
}
