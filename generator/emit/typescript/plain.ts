// The constants of a plain output, which holds one environment's values and no runtime.

import { extendPath, isDate, isList, isTable, own } from "../../../runtime/core/internal.js";
import type { Table } from "../../../runtime/core/internal.js";
import type { RedactedKey } from "../../model/redacted-key.js";
import type { RedactedModel } from "../../model/redacted.js";
import type { Constant } from "./declarations.js";
import { propertyName, stringLiteral } from "./syntax.js";
import { docsOf } from "./types.js";

/** Reserved words, the file's other exports, and the globals that it or CommonJS relies on. */
const TAKEN_NAMES = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval
  export extends false finally for function if implements import in instanceof interface let new null
  package private protected public return static super switch this throw true try typeof var void while
  with yield
  confold environment keys values
  BigInt Date Infinity NaN Object Symbol undefined globalThis
  exports module require __dirname __filename __esModule __proto__ then`.split(/\s+/),
);

/** Whether a top-level key gets an export of its own. */
export function hasOwnExport(name: string): boolean {
  return propertyName(name) === name && !TAKEN_NAMES.has(name);
}

/**
 * An object with these members. A blank line parts them, since git sees a conflict when two
 * branches change neighbouring lines.
 */
function objectOf(members: string[], separator = ",\n\n"): string {
  return members.length ? `{\n${members.join(separator)} }` : "{}";
}

function member(name: string, value: string): string {
  // Written any other way, this name would set the object's prototype.
  return name === "__proto__" ? `["__proto__"]: ${value}` : `${propertyName(name)}: ${value}`;
}

function valueLiteral(value: unknown): string {
  if (typeof value === "string") return stringLiteral(value);
  // A literal such as `1n` does not compile for a target below ES2020.
  if (typeof value === "bigint") return `/* @__PURE__ */ BigInt("${value}")`;
  if (isDate(value)) return `/* @__PURE__ */ new Date("${value.toISOString()}")`;
  if (isList(value)) return `[${value.map(valueLiteral).join(", ")}]`;
  if (isTable(value))
    return objectOf(
      Object.entries(value).map(([name, child]) => member(name, valueLiteral(child))),
    );
  // Prettier would drop the plus sign of an exponent.
  return Object.is(value, -0) ? "-0" : String(value).replace("e+", "e");
}

/** The constants of a table's keys. As text, a table's constant is its path. */
function keysLiteral(table: RedactedKey, prefix: string): string {
  const members = [...(table.fields ?? [])].map(([name, key]) => {
    const path = extendPath(prefix, name);
    return member(name, key.fields ? keysLiteral(key, path) : stringLiteral(path));
  });
  const toPath = prefix ? [`[Symbol.toPrimitive]: () => ${stringLiteral(prefix)}`] : [];
  return objectOf([...toPath, ...members], ",\n");
}

/** Each top-level key is a constant of its own, so that a bundle holds only those in use. */
export function plainConstants({ root, environments }: RedactedModel, values: Table): Constant[] {
  const ownExports = [...(root.fields ?? [])]
    .filter(([name]) => hasOwnExport(name))
    .map(([name, key]) => ({
      name,
      docs: docsOf(key),
      type: `Config[${stringLiteral(name)}]`,
      value: valueLiteral(own(values, name)),
    }));
  const members = Object.entries(values).map(([name, value]) =>
    hasOwnExport(name) ? name : member(name, valueLiteral(value)),
  );
  const areAllExported = Object.keys(values).every(hasOwnExport);
  return [
    {
      name: "environment",
      docs: "The environment that these values are of.",
      type: "Environment",
      value: stringLiteral(environments[0]?.name ?? ""),
    },
    ...ownExports,
    {
      name: "values",
      docs: "All the values.",
      type: "Config",
      value: objectOf(members, areAllExported ? ",\n" : undefined),
    },
    { name: "keys", docs: "The path of each key.", type: "Keys", value: keysLiteral(root, "") },
  ];
}
