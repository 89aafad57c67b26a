// The TypeScript types of the keys.

import { extendPath, isDate, type TypeName } from "../../../runtime/core/internal.js";
import type { RedactedKey } from "../../model/redacted-key.js";
import type { Embedded } from "../../model/redacted.js";
import { choiceTypes } from "../describe.js";
import { commentText, propertyName, stringLiteral, TypeNames } from "./syntax.js";

export interface Property {
  name: string;
  type: string;
  optional?: boolean;
  docs?: string | undefined;
}

export interface Interface {
  name: string;
  docs?: string;
  properties: Property[];
}

/** The types that load as a plain number. */
const NUMBERS: readonly TypeName[] = ["int", "duration", "bytes"];
const UNITS: Partial<Record<TypeName, string>> = {
  duration: "In milliseconds.",
  bytes: "In bytes.",
};

/** The text of a key's JSDoc comment. */
export function docsOf(key: RedactedKey): string | undefined {
  const { docs, deprecated, types } = key.shape;
  const lines = [
    docs && commentText(docs),
    ...types.map((type) => UNITS[type]),
    ...key.examples.map((example) => `@example ${commentText(example)}`),
    deprecated && `@deprecated ${commentText(deprecated.text)}`.trim(),
  ];
  return lines.filter(Boolean).join("\n") || undefined;
}

/** A property of an inline object type, with its JSDoc. */
function printProperty({ name, type, docs }: Property): string {
  const comment = docs ? `/** ${docs.replaceAll("\n", "\n * ")} */\n` : "";
  return `${comment}readonly ${name}: ${type};`;
}

/** The TypeScript view of the keys: an interface for each table, and a type for each path. */
export class TypePrinter {
  /** An interface for each table, with the root's `Config` first. */
  readonly interfaces: Interface[] = [];
  private readonly names = new TypeNames();
  private readonly types = new Map<RedactedKey, string>();
  private readonly root: RedactedKey;
  private readonly enumTypes: Embedded["enumTypes"];

  constructor(root: RedactedKey, enumTypes: Embedded["enumTypes"] = new Map()) {
    this.enumTypes = enumTypes;
    this.root = root;
    this.typeOf(root);
  }

  /** A key's type as TypeScript. The first call for a table also declares its interface. */
  typeOf(key: RedactedKey): string {
    const type = this.types.get(key) ?? [...new Set(this.members(key))].join(" | ");
    this.types.set(key, type);
    return type;
  }

  /**
   * Each path that `get` takes, with its type. A value may be undefined if a table above it is
   * optional, or is not always a table.
   */
  paths(table = this.root, prefix = "", mayBeAbsent = false): Property[] {
    return [...(table.fields ?? [])].flatMap(([name, key]) => {
      const path = extendPath(prefix, name);
      const isOptional = mayBeAbsent || !!key.shape.optional;
      const type = this.typeOf(key) + (isOptional ? " | undefined" : "");
      const below = this.paths(key, path, isOptional || key.shape.types.length > 1);
      return [{ name: stringLiteral(path), type }, ...below];
    });
  }

  /** The properties of the `keys` constant. Each has its own path as a literal type. */
  constants(table = this.root, prefix = ""): Property[] {
    return [...(table.fields ?? [])].map(([name, key]) => {
      const path = extendPath(prefix, name);
      const members = this.constants(key, path).map(printProperty).join("\n");
      const literal = stringLiteral(path);
      const type = key.fields ? `confold.TableKey<${literal}> & {\n${members}\n}` : literal;
      return { name: propertyName(name), type, docs: docsOf(key) };
    });
  }

  /** The members of the union that is a key's type. */
  private members(key: RedactedKey): string[] {
    const { types } = key.shape;
    const choices = key.choices ?? this.enumTypes.get(key);
    // A date has no literal type.
    if (choices && !choices.some(isDate)) return choiceTypes(choices, types);
    return types.map((type) => {
      if (NUMBERS.includes(type)) return "number";
      if (type === "date") return "Date";
      if (type === "table") return this.declare(key);
      if (type !== "list" && type !== "map") return type;
      const element = this.typeOf((type === "list" ? key.item : key.entry) as RedactedKey);
      if (type === "map") return `Readonly<Record<string, ${element}>>`;
      return /^\w+$/.test(element) ? `readonly ${element}[]` : `readonly (${element})[]`;
    });
  }

  /**
   * Adds the interface of a table, and gives its name: `ServerConfig`, or `HostsItem` for an item.
   */
  private declare({ scope, fields }: RedactedKey): string {
    const words = scope.filter((step) => step !== null);
    const ending = scope.at(-1) === null ? "Item" : "Config";
    const name = scope.length ? this.names.take(words, ending) : "Config";
    // It is added before its properties are typed, so that it comes before the tables inside it.
    const properties: Property[] = [];
    this.interfaces.push({ name, properties });
    for (const [field, key] of fields ?? []) {
      const type = this.typeOf(key);
      const optional = !!key.shape.optional;
      properties.push({ name: propertyName(field), type, optional, docs: docsOf(key) });
    }
    return name;
  }
}
