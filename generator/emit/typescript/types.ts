import { extendPath, isDate, type TypeName } from "../../../runtime/core/internal.js";
import type { RedactedKey } from "../../model/redacted-key.js";
import type { Embedded } from "../../model/redacted.js";
import { commentText, dataLiteral, propertyName, stringLiteral, TypeNames } from "./syntax.js";

export interface Property {
  name: string;
  type: string;
  optional?: boolean;
  docs?: string | undefined;
}

export interface Interface {
  name: string;
  properties: Property[];
}

const NUMBERS: readonly TypeName[] = ["int", "duration", "bytes"];
const UNITS: Partial<Record<TypeName, string>> = {
  duration: "In milliseconds.",
  bytes: "In bytes.",
};

function docsOf(key: RedactedKey): string | undefined {
  const { docs, deprecated, types } = key.shape;
  const lines = [
    docs && commentText(docs),
    ...types.map((type) => UNITS[type]),
    ...key.examples.map((example) => `@example ${commentText(example)}`),
    deprecated && `@deprecated ${commentText(deprecated.text)}`.trim(),
  ];
  return lines.filter(Boolean).join("\n") || undefined;
}

/** The TypeScript view of the keys: an interface for each table, and a type for each path. */
export class TypePrinter {
  /** `Config` first. */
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

  typeOf(key: RedactedKey): string {
    const type = this.types.get(key) ?? [...new Set(this.members(key))].join(" | ");
    this.types.set(key, type);
    return type;
  }

  /** Each path that `get` takes. Below a table that may be absent, a value may be too. */
  paths(table = this.root, prefix = "", mayBeAbsent = false): Property[] {
    return [...(table.fields ?? [])].flatMap(([name, key]) => {
      const path = extendPath(prefix, name);
      const isOptional = mayBeAbsent || !!key.shape.optional;
      const type = this.typeOf(key) + (isOptional ? " | undefined" : "");
      return [
        { name: stringLiteral(path), type },
        ...this.paths(key, path, isOptional || key.shape.types.length > 1),
      ];
    });
  }

  /** The members of the `keys` constant. */
  constants(table = this.root, prefix = ""): Property[] {
    return [...(table.fields ?? [])].map(([name, key]) => {
      const path = extendPath(prefix, name);
      const members = this.constants(key, path).map(
        ({ name: member, type, docs }) =>
          `${docs ? `/** ${docs.replaceAll("\n", "\n * ")} */\n` : ""}readonly ${member}: ${type};`,
      );
      const literal = stringLiteral(path);
      const type = key.fields
        ? `confold.TableKey<${literal}> & {\n${members.join("\n")}\n}`
        : literal;
      return { name: propertyName(name), type, docs: docsOf(key) };
    });
  }

  private members(key: RedactedKey): string[] {
    const { types } = key.shape;
    const isLiteral = (choice: unknown): boolean => !isDate(choice);
    const choices = key.choices ?? this.enumTypes.get(key);
    if (choices?.every(isLiteral))
      return [...choices.map(dataLiteral), ...types.filter((type) => type === "null")];
    return types.map((type) => {
      if (type === "table") return this.declare(key);
      if (type === "map")
        return `Readonly<Record<string, ${this.typeOf(key.entry as RedactedKey)}>>`;
      if (type !== "list")
        return NUMBERS.includes(type) ? "number" : type === "date" ? "Date" : type;
      const item = this.typeOf(key.item as RedactedKey);
      return /^\w+$/.test(item) ? `readonly ${item}[]` : `readonly (${item})[]`;
    });
  }

  private declare({ scope, fields = new Map<string, RedactedKey>() }: RedactedKey): string {
    const words = scope.filter((step) => step !== null);
    const name = scope.length
      ? this.names.take(words, scope.at(-1) === null ? "Item" : "Config")
      : "Config";
    const declaration: Interface = { name, properties: [] };
    this.interfaces.push(declaration);
    for (const [field, key] of fields) {
      declaration.properties.push({
        name: propertyName(field),
        type: this.typeOf(key),
        optional: !!key.shape.optional,
        docs: docsOf(key),
      });
    }
    return name;
  }
}
